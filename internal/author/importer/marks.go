package importer

import (
	"regexp"
	"strings"
)

// A mark is a comment that says something of its test.
type mark struct {
	kind       markKind
	word       string // the name of a CHECK mark, or the dialect of an error
	value      string
	line       int // on which it stands, from 1
	errorLine  string
	start, end int // of the comment's text in the program
}

type markKind int

const (
	outputMark markKind = iota
	runTimeErrorMark
	compileErrorMark
	notATestMark
	checkMark
)

// isExpect reports whether the mark belongs to the convention of expect: comments.
func (m mark) isExpect() bool { return m.kind != notATestMark && m.kind != checkMark }

func (m mark) statesResult() bool { return m.isExpect() || strings.HasPrefix(m.word, "CHECK") }

const (
	// A blank can be a no-break space, as in a test that was copied from a handout.
	blank  = `[\t\p{Zs}]`
	opener = `(//+|#\||#=|#+|--\[\[|--+|;+|%+|/\*+|\(\*+|\{-|<!--) *`
	// CHECK and INPUT are plain enough to follow any punctuation, or to start a line within a block comment.
	anyOpener = `(^|^ *["']|["'] |[^\pL\pN\s\p{Zs}"'_]+|(?i:\bREM) ) *`
)

func markPattern(text string) *regexp.Regexp {
	return regexp.MustCompile(strings.ReplaceAll(text, " ", blank))
}

// In each pattern, the first group is what opens the comment. The first pattern that fits a line counts.
var markPatterns = []struct {
	kind    markKind
	pattern *regexp.Regexp
}{
	{notATestMark, markPattern(opener + `(?P<text>nontest\b(?P<value>.*))`)},
	{outputMark, markPattern(opener + `(?P<text>(?i:expect): ?(?P<value>.*))`)},
	{compileErrorMark, markPattern(opener + `(?P<text>\[(?:(?P<word>\w+) )?line (?P<line>\d+)\] (?P<value>Error.*))`)},
	{compileErrorMark, markPattern(opener + `(?P<text>(?P<value>Error(?: at .*)?:.*))`)},
	{runTimeErrorMark, markPattern(opener + `(?P<text>(?i:expect runtime error): (?P<value>.+))`)},
	{checkMark, markPattern(anyOpener + `(?P<text>(?P<word>(?:CHECK|INPUT)(?:[-_][A-Z0-9-]+)?|RUN): ?(?P<value>.*))`)},
}

// markWords is a quick first test, since most lines have no mark.
var markWords = []string{"xpect", "XPECT", "Error", "nontest", "CHECK", "INPUT", "RUN:"}

// closers end a comment that starts with their key. The last two rows serve lines within a block comment.
var closers = [][2]string{
	{"/*", "*/"}, {"(*", "*)"}, {"{-", "-}"}, {"<!--", "-->"}, {"#|", "|#"}, {"#=", "=#"}, {"--[[", "]]"},
	{"{", "}"}, {"(", ")"}, {"[", "]"}, {`"`, `"`}, {"", "*/"}, {"", "*)"},
}

// findMarks returns the marks of a program, at most one a line.
func findMarks(program string) (marks []mark) {
	offset, number := 0, 0
	for line := range strings.Lines(program) {
		number++
		if m, ok := markIn(strings.TrimSuffix(line, "\n")); ok {
			m.line, m.start, m.end = number, m.start+offset, m.end+offset
			marks = append(marks, m)
		}
		offset += len(line)
	}
	return marks
}

func markIn(line string) (mark, bool) {
	if !containsAny(line, markWords) {
		return mark{}, false
	}
	for _, p := range markPatterns {
		at := p.pattern.FindStringSubmatchIndex(line)
		if at == nil || isInString(line, at[2]) {
			continue
		}
		group := func(name string) string {
			i := 2 * p.pattern.SubexpIndex(name)
			if i < 0 || at[i] < 0 {
				return ""
			}
			return line[at[i]:at[i+1]]
		}
		value := beforeCloser(strings.TrimSpace(line[at[2]:at[3]]), group("value"))
		return mark{
			kind: p.kind, word: group("word"), value: value, errorLine: group("line"),
			start: len(line) - len(group("text")), end: len(line) - len(group("value")) + len(value),
		}, true
	}
	return mark{}, false
}

func containsAny(text string, words []string) bool {
	for _, word := range words {
		if strings.Contains(text, word) {
			return true
		}
	}
	return false
}

// isInString reports whether position i lies between a pair of double quotes.
func isInString(line string, i int) bool {
	return strings.Count(line[:i], `"`)%2 == 1 && strings.Count(line[i:], `"`)%2 == 1
}

// beforeCloser cuts off the end of a block comment.
func beforeCloser(opened, value string) string {
	for strings.HasSuffix(opened, "**") {
		opened = opened[:len(opened)-1]
	}
	for _, pair := range closers {
		starts := strings.HasSuffix(opened, pair[0]) && (pair[0] != "" || opened == "" || opened == "*")
		end := strings.Index(value, pair[1])
		if len(pair[1]) == 1 { // the text itself may hold a bracket or a quote
			end = strings.LastIndex(value, pair[1])
		}
		if starts && end >= 0 {
			return strings.TrimRight(value[:end], " \t")
		}
	}
	return value
}

// withoutMarks takes the results out of a program, which a submission could
// otherwise just print. The comments stay, and so do the numbers of the lines.
func withoutMarks(program string, marks []mark) string {
	var b strings.Builder
	done := 0
	for _, m := range marks {
		if m.statesResult() {
			b.WriteString(program[done:m.start] + "...")
			done = m.end
		}
	}
	return b.String() + program[done:]
}
