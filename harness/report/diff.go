package report

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sergi/go-diff/diffmatchpatch"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// The bounds of a diff. They limit its work as well as its size, so it needs no
// time-out, which would make a report depend on the machine's load.
const (
	diffWindow  = 300 // lines compared on each side, from the first difference
	diffContext = 2   // equal lines beside a change
	diffRun     = 5   // lines of one removal or addition
	diffHeight  = 12  // lines after which no further change is begun
	diffMargin  = 36  // characters on each side of the first difference in a line
)

// A diffKind says where a line of a diff is from. The pages use it as a class name.
type diffKind string

const (
	inBoth     diffKind = "same"
	inExpected diffKind = "expected"
	inActual   diffKind = "actual"
	leftOut    diffKind = "gap"
)

// A diffLine is ready to show. Marked is set on the first differing lines only,
// where it is the stretch that differs.
type diffLine struct {
	Kind                  diffKind
	Before, Marked, After string
}

// Sign is the line's mark in the margin.
func (l diffLine) Sign() string {
	return map[diffKind]string{inBoth: " ", inExpected: "-", inActual: "+", leftOut: " "}[l.Kind]
}

// diffTexts compares two texts around their first difference.
func diffTexts(expected, actual string) []diffLine {
	ends := strings.HasSuffix(expected, "\n") || strings.HasSuffix(actual, "\n")
	want, got := linesOf(expected, ends), linesOf(actual, ends)
	first := commonStart(want, got)
	var lines []diffLine
	from := max(0, first-diffContext)
	if from > 0 {
		lines = append(lines, diffLine{Kind: leftOut, Before: "… " + textfile.Counted(from, "equal line")})
	}
	lines = append(lines, wholeLines(inBoth, want[from:first], diffContext)...)
	lines = append(lines, changes(want[first:], got[first:])...)
	if expected == "" && actual != "" {
		lines = slices.Insert(lines, 0, diffLine{Kind: inExpected, Before: "(nothing at all)"})
	} else if actual == "" && expected != "" {
		lines = append(lines, diffLine{Kind: inActual, Before: "(nothing at all)"})
	}
	return lines
}

// linesOf splits text. Without ends, only an empty line keeps its line end, so
// that the last line of one text can equal an inner line of the other.
func linesOf(text string, ends bool) []string {
	var lines []string
	for line := range strings.Lines(text) {
		if !ends && line != "\n" {
			line = strings.TrimSuffix(line, "\n")
		}
		lines = append(lines, line)
	}
	return lines
}

// changes shows two lists of lines that differ in their first.
func changes(want, got []string) []diffLine {
	runs := lineRuns(want[:min(len(want), diffWindow)], got[:min(len(got), diffWindow)])
	var lines []diffLine
	for i, run := range runs {
		answers := i > 0 && run.kind == inActual && runs[i-1].kind == inExpected
		switch {
		case run.kind != inBoth && len(lines) >= diffHeight && !answers:
			return append(lines, diffLine{Kind: leftOut, Before: "… and further differences"})
		case run.kind != inBoth:
			lines = append(lines, wholeLines(run.kind, run.lines, diffRun)...)
		case i == len(runs)-1 || len(run.lines) > 2*diffContext:
			lines = append(lines, wholeLines(inBoth, run.lines, diffContext)...)
		default:
			lines = append(lines, wholeLines(inBoth, run.lines, len(run.lines))...)
		}
		if i == 1 && answers && !isRemark(want[0]) && !isRemark(got[0]) {
			added := slices.IndexFunc(lines, func(l diffLine) bool { return l.Kind == inActual })
			lines[0], lines[added] = markedPair(want[0], got[0])
		}
	}
	return lines
}

type lineRun struct {
	kind  diffKind
	lines []string
}

// lineRuns has go-diff compare lines, each standing in as one character.
func lineRuns(want, got []string) []lineRun {
	var distinct []string
	encode := func(lines []string) []rune {
		codes := make([]rune, len(lines))
		for i, line := range lines {
			code := slices.Index(distinct, line)
			if code < 0 {
				code, distinct = len(distinct), append(distinct, line)
			}
			codes[i] = rune(code)
		}
		return codes
	}
	kinds := map[diffmatchpatch.Operation]diffKind{
		diffmatchpatch.DiffEqual: inBoth, diffmatchpatch.DiffDelete: inExpected, diffmatchpatch.DiffInsert: inActual,
	}
	differ := diffmatchpatch.New()
	differ.DiffTimeout = 0
	var runs []lineRun
	for _, d := range differ.DiffMainRunes(encode(want), encode(got), false) {
		run := lineRun{kind: kinds[d.Type]}
		for _, code := range d.Text {
			run.lines = append(run.lines, distinct[code])
		}
		if len(run.lines) > 0 {
			runs = append(runs, run)
		}
	}
	return runs
}

// isRemark knows the grader's words in place of a result, such as "⟨did not finish⟩".
var isRemark = regexp.MustCompile(`^⟨[a-z]+( [a-z]+){1,5}⟩$`).MatchString

func wholeLines(kind diffKind, texts []string, most int) []diffLine {
	var lines []diffLine
	for _, text := range texts[:min(most, len(texts))] {
		if !isRemark(text) {
			text = visible(clipEnd(text, 2*diffMargin))
		}
		lines = append(lines, diffLine{Kind: kind, Before: text})
	}
	if len(texts) > most {
		lines = append(lines, diffLine{Kind: leftOut, Before: fmt.Sprintf("… more %s lines", map[diffKind]string{
			inBoth: "equal", inExpected: "expected", inActual: "actual"}[kind])})
	}
	return lines
}

// markedPair centres two differing lines on their first difference.
func markedPair(want, got string) (diffLine, diffLine) {
	start := commonStart([]byte(want), []byte(got))
	for start > 0 && start < len(want) && !utf8.RuneStart(want[start]) {
		start--
	}
	differ := diffmatchpatch.New()
	tail := []rune(want[start:])
	suffix := string(tail[len(tail)-differ.DiffCommonSuffix(want[start:], got[start:]):])
	mark := func(kind diffKind, text string) diffLine {
		middle := text[start : len(text)-len(suffix)]
		line := diffLine{Kind: kind, Before: visible(clipStart(text[:start], diffMargin)), Marked: visible(clipEnd(middle, diffMargin))}
		if room := diffMargin - utf8.RuneCountInString(middle); room >= 0 {
			line.After = visible(clipEnd(suffix, room))
		}
		return line
	}
	return mark(inExpected, want), mark(inActual, got)
}

// commonStart counts the leading elements that a and b share.
func commonStart[T comparable](a, b []T) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
