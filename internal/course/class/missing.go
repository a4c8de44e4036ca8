package class

import (
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/course/overrides"
	"github.com/mousegrade/mousegrade/internal/course/review"
)

// judgeMissing flags whatever speaks against a 0 for a student without work.
func (e *enrolment) judgeMissing(m *member) {
	m.Row.Status = report.Missing
	m.notef("No submission was found for you.")
	p := m.person
	if m.decision(overrides.Extension, overrides.AcceptLate) != nil || p != nil && p.Extended && !p.Overdue {
		m.flagf(review.Lateness, "Has an extension and no submission yet.")
	}
	switch {
	case p == nil:
	case p.Draft:
		m.flagf(review.Draft, "The roster shows a draft or a reopened attempt, and the download has no files.")
	case p.HandedIn && !m.isFlagged(review.Match):
		m.flagf(review.Match, "The roster shows a submission that the download lacks. Is the download older?")
	}
}

// flagNamedByStrays finds the students without work whose name is on a file that is no submission, such as jdoe.pdf.
func (e *enrolment) flagNamedByStrays(x *matcher) {
	for _, stray := range e.download.Strays {
		name := path.Base(stray)
		named := x.findByFolder(strings.TrimSuffix(name, path.Ext(name))).people
		for _, m := range e.members {
			if m.Work == nil && slices.ContainsFunc(named, func(i int) bool { return m.person == &x.people[i] }) {
				m.flagf(review.Files, "May have handed in %s, which could not be taken as a submission.", stray)
			}
		}
	}
}
