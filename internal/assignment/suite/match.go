package suite

import (
	"fmt"
	"math"
	"regexp"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// An expectation is a text that a case expects, with the way to compare it.
type expectation struct {
	name    string // of its file in the script
	present bool
	text    string

	mode      string // a value of -match
	tolerance float64
	only      *regexp.Regexp

	pattern *regexp.Regexp // for the mode "pattern"
	invalid error          // why the text is no pattern
}

func (e *expectation) set(text string) {
	e.text, e.present = text, true
	if e.mode == "pattern" {
		e.pattern, e.invalid = compilePattern(text)
	}
}

func compilePattern(text string) (*regexp.Regexp, error) {
	return regexp.Compile("(?m)" + strings.TrimRight(text, "\n"))
}

// matches holds for any output if the file is not there.
func (e expectation) matches(output string) bool {
	output = e.picked(strings.ReplaceAll(output, "\r\n", "\n"))
	switch {
	case !e.present:
		return true
	case e.mode == "pattern":
		return e.pattern != nil && e.pattern.MatchString(output)
	}
	want, normalise := e.picked(e.text), normalisers[e.mode]
	if e.tolerance > 0 {
		output = snapNumbers(output, want, e.tolerance)
	}
	return normalise(output) == normalise(want)
}

// isLiteral reports whether the text is the whole of a right output, and all of it is judged.
func (e expectation) isLiteral() bool { return e.present && e.mode != "pattern" && e.only == nil }

// picked returns the pieces of text that the setting "only" looks for, one a line.
// If its expression has groups, they are the pieces.
func (e expectation) picked(text string) string {
	if e.only == nil {
		return text
	}
	var b strings.Builder
	for _, m := range e.only.FindAllStringSubmatch(text, -1) {
		b.WriteString(strings.Join(m[min(1, len(m)-1):], " ") + "\n")
	}
	return b.String()
}

var matchModes = []string{"exact", "lines", "spacing", "nospace", "words", "outline", "unordered", "pattern"}

// normalisers remove what each value of -match ignores.
var normalisers = map[string]func(string) string{
	"exact":     func(s string) string { return strings.TrimRight(s, "\n") },
	"lines":     tidyLines,
	"spacing":   func(s string) string { return strings.Join(strings.Fields(s), " ") },
	"nospace":   withoutSpace,
	"words":     wordsOf,
	"outline":   outlineOf,
	"unordered": func(s string) string { return strings.Join(slices.Sorted(strings.SplitSeq(tidyLines(s), "\n")), "\n") },
}

var (
	word   = regexp.MustCompile(`-?\d+(?:\.\d+)?\b|[\pL\pN_]+`)
	number = regexp.MustCompile(`[-+]?(?:\b\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`)
	colour = regexp.MustCompile("\x1b\\[[0-9;:?]*[A-Za-z]|\x1b\\(B")
)

func withoutSpace(s string) string { return strings.Join(strings.Fields(s), "") }

func wordsOf(s string) string { return strings.Join(word.FindAllString(s, -1), " ") }

// outlineOf gives the words of each line with its level of nesting, however wide a level is.
func outlineOf(s string) string {
	var b strings.Builder
	var open []int // the indentation of each line above that is less deep
	for line := range strings.Lines(s) {
		at := word.FindStringIndex(line)
		if at == nil {
			continue
		}
		indent := utf8.RuneCountInString(line[:at[0]])
		for len(open) > 0 && open[len(open)-1] >= indent {
			open = open[:len(open)-1]
		}
		fmt.Fprintln(&b, len(open), wordsOf(line))
		open = append(open, indent)
	}
	return b.String()
}

// tidyLines drops blank lines, and blanks at the end of a line.
func tidyLines(s string) string {
	var kept []string
	for line := range strings.Lines(s) {
		if line = strings.TrimRight(line, " \t\r\n"); line != "" {
			kept = append(kept, line)
		}
	}
	return strings.Join(kept, "\n")
}

// snapNumbers writes each number of output as the one in the same place in want, if
// they differ by at most tolerance, or by that share of an expected number above 1.
func snapNumbers(output, want string, tolerance float64) string {
	expected := number.FindAllString(want, -1)
	return number.ReplaceAllStringFunc(output, func(text string) string {
		if len(expected) == 0 {
			return text
		}
		model := expected[0]
		expected = expected[1:]
		a, errA := strconv.ParseFloat(text, 64)
		b, errB := strconv.ParseFloat(model, 64)
		const rounding = 1 + 1e-9 // so that 1.1 is within 0.1 of 1
		if errA == nil && errB == nil && math.Abs(a-b) <= rounding*tolerance*max(1, math.Abs(b)) {
			return model
		}
		return text
	})
}

// example makes up a text that the pattern matches, for a proof that has no right
// output to show. "…" stands where any text will do.
func example(pattern *regexp.Regexp) (string, bool) {
	tree, err := syntax.Parse(pattern.String(), syntax.Perl)
	if err != nil {
		return "", false
	}
	text := exampleOf(tree)
	return text, pattern.MatchString(text)
}

func exampleOf(re *syntax.Regexp) string {
	switch re.Op {
	case syntax.OpLiteral:
		if re.Flags&syntax.FoldCase != 0 {
			return strings.ToLower(string(re.Rune))
		}
		return string(re.Rune)
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return "…"
	case syntax.OpCharClass:
		return exampleIn(re.Rune)
	case syntax.OpCapture, syntax.OpPlus, syntax.OpAlternate:
		return exampleOf(re.Sub[0])
	case syntax.OpRepeat:
		return strings.Repeat(exampleOf(re.Sub[0]), re.Min)
	case syntax.OpStar:
		if re.Sub[0].Op == syntax.OpAnyChar || re.Sub[0].Op == syntax.OpAnyCharNotNL {
			return "…"
		}
	case syntax.OpConcat:
		var b strings.Builder
		for _, sub := range re.Sub {
			b.WriteString(exampleOf(sub))
		}
		return b.String()
	}
	return ""
}

// exampleIn picks the plainest character from a class, which is a list of ranges.
func exampleIn(ranges []rune) string {
	for _, c := range "…x1X " {
		for r := range slices.Chunk(ranges, 2) {
			if r[0] <= c && c <= r[1] {
				return string(c)
			}
		}
	}
	return string(ranges[:min(1, len(ranges))])
}
