package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// How much of one submission is shown.
const (
	fullFindings  = 10 // the others are brief
	advisoryShown = 5
)

func writeText(w io.Writer, r *Results, colour bool) error {
	p := printer{colour: colour}
	if len(r.Submissions) == 1 {
		p.submission(&r.Submissions[0])
		p.list(plainStyle, "About this run", r.Notes)
		return p.flush(w)
	}
	p.classTable(r)
	p.list(plainStyle, "About this run", r.Notes)
	for i := range r.Submissions {
		if s := &r.Submissions[i]; s.hasDetails() {
			p.line()
			p.WriteString(p.paint(faintStyle, strings.Repeat("─", 72)))
			p.submission(s)
		}
	}
	return p.flush(w)
}

// hasDetails reports whether there is more to say than a row of the class table.
func (s *Submission) hasDetails() bool {
	return s.Status == Error || s.Status == Late || slices.ContainsFunc(s.gradedItems(), Item.lost) ||
		len(s.Penalties)+len(s.Overrides)+len(s.Unbuilt)+len(s.costless())+len(s.Notes) > 0 || s.mixesAddSomething()
}

// mixesAddSomething reports whether a whole program fails in a way that the lost items do not explain.
func (s *Submission) mixesAddSomething() bool {
	return slices.ContainsFunc(s.Mixes, func(m Mix) bool { return m.Passed < m.Cases && !m.Explained })
}

func (s *Submission) style() lipgloss.Style {
	switch {
	case !s.scored():
		return badStyle
	case s.Status != Graded:
		return warnStyle
	case *s.Score >= s.Max:
		return goodStyle
	}
	return plainStyle
}

func (p *printer) classTable(r *Results) {
	rows := [][]string{slices.Concat([]string{"student", "status", "score"}, r.Assignment.Parts, []string{"penalties"})}
	for _, s := range r.Submissions {
		row := []string{clipEnd(s.Name, 40), string(s.Status), s.scoreText()}
		for _, name := range r.Assignment.Parts {
			text := "-"
			if part, ok := s.part(name); ok {
				text = pointsText(part.Score)
			}
			row = append(row, text)
		}
		var penalties []string
		for _, penalty := range s.Penalties {
			penalties = append(penalties, penalty.ID+" -"+pointsText(penalty.Points))
		}
		rows = append(rows, append(row, strings.Join(penalties, ", ")))
	}
	p.say(strongStyle, r.Assignment.heading()+": "+textfile.Counted(len(r.Submissions), "student"))
	p.line()
	p.table(rows, func(row int) lipgloss.Style {
		if row == 0 {
			return faintStyle
		}
		return r.Submissions[row-1].style()
	})
}

func (s *Submission) part(name string) (Part, bool) {
	i := slices.IndexFunc(s.Parts, func(p Part) bool { return p.Name == name })
	if i < 0 || !s.scored() {
		return Part{}, false
	}
	return s.Parts[i], true
}

// submission writes one student's report.
func (p *printer) submission(s *Submission) {
	p.overview(s)
	for i, f := range findings(s) {
		p.section(badStyle, "✗ "+f.heading(), func() { p.finding(f, i < fullFindings) })
	}
	p.closing(s)
}

// overview writes all that comes before the lost items.
func (p *printer) overview(s *Submission) {
	heading := s.Name + ": " + s.scoreText()
	if s.Status != Graded {
		heading += " (" + string(s.Status) + ")"
	}
	p.section(s.style(), heading, func() {
		for _, line := range s.standing() {
			p.say(warnStyle, line)
		}
		if s.Error != "" {
			p.block(s.Error, buildLogHeight)
		}
		if s.scored() {
			p.parts(s.Parts)
		}
		for _, it := range s.gradedItems() {
			if it.Pending {
				p.say(warnStyle, it.ID+" is "+it.casesText()+".")
			}
		}
	})
	for _, penalty := range s.Penalties {
		p.section(badStyle, "Penalty: "+penalty.ID+"  -"+pointsText(penalty.Points), func() {
			for _, reason := range penalty.Reasons {
				p.block(reason, messageHeight)
			}
		})
	}
	var decisions []string
	for _, o := range s.Overrides {
		decisions = append(decisions, o.sentence())
	}
	p.list(warnStyle, "From the instructor", decisions)
	p.buildLogs(s)
}

func (p *printer) buildLogs(s *Submission) {
	for _, u := range s.buildLogs() {
		p.section(badStyle, u.heading(), func() { p.block(u.Message, buildLogHeight) })
	}
}

func (p *printer) parts(parts []Part) {
	var rows [][]string
	for _, part := range parts {
		row := []string{"✓ " + part.Name, outOf(part.Score, part.Max)}
		if part.Score < part.Max {
			row[0] = "✗ " + part.Name
		}
		if part.Extra {
			row = append(row, "extra credit")
		}
		rows = append(rows, row)
	}
	p.table(rows, func(row int) lipgloss.Style { return passStyle(parts[row].Score >= parts[row].Max) })
}

func passStyle(passed bool) lipgloss.Style {
	if passed {
		return goodStyle
	}
	return badStyle
}

// closing writes all that comes after the lost items.
func (p *printer) closing(s *Submission) {
	if s.mixesAddSomething() {
		p.section(plainStyle, "Whole programs on each mix of stages", func() { p.mixes(s) })
	}
	if len(s.costless()) > 0 {
		p.section(plainStyle, "Advisory: "+textfile.Counted(len(s.costless()), "case")+" failed, at no cost", func() { p.advisory(s) })
	}
	p.list(plainStyle, "Notes", s.Notes)
}

func (p *printer) mixes(s *Submission) {
	names, _ := s.Mixes[0].columns()
	rows := [][]string{append(names, "passed")}
	for _, m := range s.Mixes {
		_, row := m.columns()
		row = append(row, fmt.Sprintf("%d/%d", m.Passed, m.Cases))
		if open := openFailures(m.Failures); len(open) > 0 && open[0].Case != "" {
			row = append(row, "fails "+open[0].Case)
		}
		rows = append(rows, row)
	}
	p.table(rows, func(row int) lipgloss.Style {
		if row == 0 {
			return faintStyle
		}
		return passStyle(s.Mixes[row-1].Passed == s.Mixes[row-1].Cases)
	})
}

func (p *printer) advisory(s *Submission) {
	open := openFailures(s.costless())
	for _, f := range open[:min(len(open), advisoryShown)] {
		name := cmp.Or(f.Case, clipEnd(oneLine(f.Program), briefWidth))
		p.say(plainStyle, "- "+name+": "+cmp.Or(f.Hint, s.withoutBuildLog(f).gist()))
	}
	if len(open) > advisoryShown {
		p.say(faintStyle, fmt.Sprintf("… and %d more", len(open)-advisoryShown))
	}
	p.hidden(s.costless(), "")
}
