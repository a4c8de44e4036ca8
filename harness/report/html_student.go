package report

import (
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

// How much a student's page holds.
const (
	otherProofs  = 5    // of a finding, besides the smallest
	pageAdvisory = 20   // cases
	sourceHeight = 5000 // lines of a file
)

// A studentView is all that a student's page can show. It is filled field by
// field, so that what is meant for the instructor never reaches the template.
type studentView struct {
	Title, Name, Score, Max, Error string
	Status                         Status
	Standing, Decisions, Notes     []string
	Parts                          []Part
	Penalties                      []Penalty
	Unbuilt                        []buildView
	Findings                       []findingView
	Items                          []itemView
	Mixes                          []mixView
	Advisory                       casesView
	Sources                        []sourceView
}

type buildView struct{ Heading, Message string }

type findingView struct {
	Anchor, Heading, Cause, Remark string
	Items                          []string
	Proof                          *proofView
	Costs                          []costView // if several items share the cause
	Others                         casesView
}

// A costView is one item of a finding, with its own smallest failure.
type costView struct {
	ID, Program string
	Proof       *proofView
}

// A casesView is a list of failures, each folded to a line.
type casesView struct {
	Shown        []*proofView
	More, Hidden int
	Hints        []string // of the hidden cases
}

type itemView struct {
	ID, Score, Cases, Anchor string
	Lost                     bool
}

type mixView struct {
	Mix
	Names, Suppliers []string
	Proof            *proofView
}

type sourceView struct {
	Name  string
	Lines []sourceLine
	More  int
}

type sourceLine struct {
	Anchor, Text string // only a line that a failure names has an anchor
}

// writeStudentPage is given one redacted submission, and so knows of no other.
func writeStudentPage(w io.Writer, a Assignment, s *Submission) error {
	s = forPage(s)
	v := &studentView{
		Title: printable(a.heading()), Name: s.Name, Status: s.Status, Max: pointsText(s.Max),
		Error: pageText(s.Error), Standing: s.standing(), Notes: s.Notes, Penalties: s.Penalties,
	}
	if s.scored() {
		v.Score, v.Parts = pointsText(*s.Score), s.Parts
	}
	for _, source := range s.Sources {
		v.Sources = append(v.Sources, newSourceView(source))
	}
	for _, o := range s.Overrides {
		v.Decisions = append(v.Decisions, o.sentence())
	}
	for _, u := range s.buildLogs() {
		v.Unbuilt = append(v.Unbuilt, buildView{u.heading(), pageText(u.Message)})
	}
	v.addItems(s)
	for _, m := range s.Mixes {
		if !s.mixesAddSomething() {
			break
		}
		mix := mixView{Mix: m}
		mix.Names, mix.Suppliers = m.columns()
		if open := openFailures(m.Failures); len(open) > 0 {
			mix.Proof = v.proof(s, open[0])
		}
		v.Mixes = append(v.Mixes, mix)
	}
	v.Advisory = v.cases(s, s.costless(), pageAdvisory)
	return pages().ExecuteTemplate(w, "student.html", v)
}

func (v *studentView) addItems(s *Submission) {
	anchors := map[string]string{}
	for i, f := range findings(s) {
		view := findingView{Anchor: fmt.Sprint("lost-", i+1), Heading: f.heading(), Items: f.ids()}
		others := f.failures()
		if len(others) == 0 {
			view.Remark = f.items[0].unprovedText()
		}
		if f.proof != nil {
			view.Cause, view.Proof = f.proof.Cause, v.proof(s, *f.proof)
			others = without(others, *f.proof)
		}
		if len(f.items) > 1 && !f.unbuilt() {
			for _, it := range f.items {
				own := *s.proof(it)
				view.Costs = append(view.Costs, costView{it.ID, own.programAndInput(), v.proof(s, own)})
				others = without(others, own)
			}
		}
		view.Others = v.cases(s, others, otherProofs)
		v.Findings = append(v.Findings, view)
		for _, id := range view.Items {
			anchors[id] = view.Anchor
		}
	}
	for _, it := range s.gradedItems() {
		v.Items = append(v.Items, itemView{it.ID, it.scoreText(), it.casesText(), anchors[it.ID], it.lost()})
	}
}

func without(failures []Failure, shown Failure) []Failure {
	return slices.DeleteFunc(failures, func(f Failure) bool {
		return !f.Hidden && f.Case == shown.Case && f.Program == shown.Program
	})
}

func (v *studentView) cases(s *Submission, failures []Failure, most int) casesView {
	open := openFailures(failures)
	view := casesView{More: max(0, len(open)-most)}
	view.Hidden, view.Hints = hiddenFailures(failures)
	for _, f := range open[:min(most, len(open))] {
		view.Shown = append(view.Shown, v.proof(s, f))
	}
	return view
}

// proof links a failure to the line of source that it names.
func (v *studentView) proof(s *Submission, f Failure) *proofView {
	proof := newProofView(s.withoutBuildLog(f))
	i := slices.IndexFunc(v.Sources, func(source sourceView) bool { return source.Name == f.File })
	if i < 0 {
		i = slices.IndexFunc(v.Sources, func(source sourceView) bool {
			return strings.EqualFold(path.Base(source.Name), path.Base(f.File))
		})
	}
	if i >= 0 && f.Line > 0 && f.Line <= len(v.Sources[i].Lines) {
		proof.Link = fmt.Sprintf("file-%d-line-%d", i+1, f.Line)
		v.Sources[i].Lines[f.Line-1].Anchor = proof.Link
	}
	return proof
}

func newSourceView(source Source) sourceView {
	view := sourceView{Name: source.Name}
	for line := range strings.Lines(source.Text) {
		if len(view.Lines) == sourceHeight {
			view.More++
			continue
		}
		view.Lines = append(view.Lines, sourceLine{Text: clipEnd(strings.TrimSuffix(line, "\n"), 1000)})
	}
	return view
}
