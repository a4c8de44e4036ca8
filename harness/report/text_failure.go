package report

import (
	"cmp"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// How many lines of each kind of text are shown.
const (
	programHeight  = 20
	messageHeight  = 8
	buildLogHeight = 30
	briefWidth     = 70 // characters, for text that gets one line
)

// caretFrom is the column from which a difference is hard to spot unaided.
const caretFrom = 4

func (p *printer) failure(f Failure) {
	if f.Hidden {
		p.hidden([]Failure{f}, "")
		return
	}
	if f.Program != "" {
		p.field("program", plainStyle, excerpt(f.Program, programHeight)...)
	} else if f.Expected != "" || f.Actual != "" {
		p.field("program", faintStyle, "(empty)")
	}
	if f.Given != "" {
		p.field("given", plainStyle, excerpt(f.Given, programHeight)...)
	}
	if f.Input != "" {
		p.field("input", plainStyle, visible(clipEnd(f.Input, 4*briefWidth)))
	}
	p.diff(f)
	if f.Message != "" {
		p.field("problem", warnStyle, bothEnds(f.Message)...)
	}
	if f.place() != "" {
		p.field("at", strongStyle, f.place())
	}
	if f.Uses != "" {
		p.field("uses", plainStyle, f.Uses+", which fails too; fix that first")
	}
	if f.Hint != "" {
		p.field("hint", hintStyle, excerpt(f.Hint, messageHeight)...)
	}
	p.replay(f)
}

// bothEnds keeps the first and the last lines of a long message, since a traceback ends with its cause.
func bothEnds(message string) []string {
	const half = messageHeight / 2
	lines := strings.Split(strings.TrimRight(message, "\n"), "\n")
	if len(lines) > messageHeight+1 {
		lines = slices.Concat(lines[:half], []string{"… " + textfile.Counted(len(lines)-2*half, "more line")}, lines[len(lines)-half:])
	}
	return excerpt(strings.Join(lines, "\n"), len(lines))
}

// replay never clips, as half a command is of no use.
func (p *printer) replay(f Failure) {
	if f.Replay != "" {
		p.field("replay", plainStyle, strings.Split(f.Replay, "\n")...)
	}
}

func (p *printer) diff(f Failure) {
	lines := diffTexts(f.Expected, f.Actual)
	if len(lines) == 0 {
		return
	}
	margin := padded("", labelWidth)
	if f.Expected == f.Actual && !f.Cut {
		p.field("result", faintStyle, "as expected:")
	} else {
		p.line(p.paint(faintStyle, padded("diff", labelWidth)), p.paint(goodStyle, "- expected"), "  ", p.paint(badStyle, "+ actual"))
	}
	styles := map[diffKind]lipgloss.Style{inBoth: plainStyle, inExpected: goodStyle, inActual: badStyle, leftOut: faintStyle}
	pointed := false
	for _, l := range lines {
		style := styles[l.Kind]
		p.line(margin, p.paint(style, l.Sign()+" "+l.Before), p.paint(style.Reverse(true), l.Marked), p.paint(style, l.After))
		// Without colour, a caret finds the difference in a long line.
		pointed = pointed || l.Marked != ""
		if pointed && l.Kind == inActual {
			if width := lipgloss.Width(l.Before); width >= caretFrom {
				p.line(margin, padded("", 2+width), p.paint(style, "^"))
			}
			pointed = false
		}
	}
}

// hidden tells how many hidden cases are among failures, and their hints apart
// from one that was just given.
func (p *printer) hidden(failures []Failure, given string) {
	n, hints := hiddenFailures(failures)
	if n > 0 {
		p.field("hidden", plainStyle, textfile.Counted(n, "hidden case")+" failed")
	}
	hints = slices.DeleteFunc(hints, func(hint string) bool { return hint == given })
	for _, hint := range hints[:min(len(hints), 3)] {
		p.field("hint", hintStyle, excerpt(hint, messageHeight)...)
	}
}

// brief is a failure's program and outcome in two lines.
func (p *printer) brief(f Failure) {
	p.field("program", plainStyle, f.programLine())
	p.field("problem", plainStyle, f.gist())
}

// gist says in one line what went wrong.
func (f Failure) gist() string {
	if f.Hidden {
		return "a hidden case failed"
	}
	if f.Message != "" {
		first, _, _ := strings.Cut(f.Message, "\n")
		return clipEnd(oneLine(first), 2*briefWidth)
	}
	sides := map[diffKind]string{}
	for _, l := range diffTexts(f.Expected, f.Actual) {
		if l.Kind == inBoth && sides[inExpected]+sides[inActual] != "" {
			// The change has ended: a side that lacks a line has this one in its place.
			sides[inExpected], sides[inActual] = cmp.Or(sides[inExpected], l.Before), cmp.Or(sides[inActual], l.Before)
		}
		sides[l.Kind] = cmp.Or(sides[l.Kind], l.Before+l.Marked+l.After)
	}
	return "expected " + cmp.Or(sides[inExpected], "no more") + ", got " + cmp.Or(sides[inActual], "no more")
}

// finding writes a finding in full, or briefly.
func (p *printer) finding(f *finding, full bool) {
	if len(f.items) > 1 {
		if f.proof.Cause != f.proof.Message {
			p.field("cause", plainStyle, f.proof.Cause)
		}
		p.field("costs", plainStyle, f.costs()...)
	}
	all, given := f.failures(), ""
	switch {
	case len(all) == 0:
		p.say(plainStyle, f.items[0].unprovedText())
	case f.proof != nil && full:
		p.failure(*f.proof)
		given = f.proof.Hint
		if more := len(openFailures(all)) - 1; more > 0 {
			p.field("also", faintStyle, append([]string{textfile.Counted(more, "other case") + " failed"}, f.otherCauses()...)...)
		}
	case f.proof != nil:
		p.brief(*f.proof)
		p.replay(*f.proof)
	}
	p.hidden(all, given)
}

// costs gives each item with its own plainest failing program, and what came of that
// if it was a wrong result.
func (f *finding) costs() []string {
	if f.unbuilt() {
		return wrapped(f.ids(), briefWidth)
	}
	width := len(slices.MaxFunc(f.ids(), func(a, b string) int { return len(a) - len(b) }))
	var lines []string
	for _, it := range f.items {
		own := openFailures(it.Failures)[0]
		line := padded(it.ID, width+2) + own.programAndInput()
		if own.Message == "" && own.Case != f.proof.Case {
			line += "  (" + clipEnd(own.gist(), briefWidth) + ")"
		}
		lines = append(lines, line)
	}
	return lines
}

// otherCauses names the plainest program for each further hint, since an item can
// hide a second bug. Failures that have the finding's own cause add nothing.
func (f *finding) otherCauses() (lines []string) {
	const most = 3
	seen := []string{"", f.proof.Hint}
	for _, it := range f.items {
		open := openFailures(it.Failures)
		for _, other := range open {
			if other.Cause != open[0].Cause && !slices.Contains(seen, other.Hint) && len(lines) < most && !f.stops && !f.unbuilt() {
				seen = append(seen, other.Hint)
				lines = append(lines, other.programLine()+"  ("+oneLine(other.Hint)+")")
			}
		}
	}
	return lines
}

func (f Failure) programLine() string {
	return clipEnd(oneLine(strings.TrimSuffix(f.Program, "\n")), briefWidth)
}

// programAndInput tells apart the cases that run one program on several inputs.
func (f Failure) programAndInput() string {
	if f.Input == "" {
		return f.programLine()
	}
	return f.programLine() + "  with input " + clipEnd(oneLine(strings.Join(strings.Fields(f.Input), " ")), briefWidth)
}
