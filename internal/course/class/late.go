package class

import (
	"time"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/course/overrides"
)

// A receipt is what is known of when work came in.
type receipt struct {
	at      time.Time // zero if unknown
	local   bool
	marked  bool // the LMS says late
	unclear string
}

// receiptOf joins the download's word with the roster's, for the student who handed the work in.
func (e *enrolment) receiptOf(m *member) receipt {
	r := receipt{at: m.Work.Submitted, local: m.Work.Local, marked: m.Work.Late}
	p := m.person
	if p == nil || e.download.LMS != "" && e.download.LMS != e.roster.LMS {
		return r
	}
	if r.at.IsZero() {
		r.at, r.local = p.Submitted, p.Local
	} else if !p.Submitted.IsZero() && p.Submitted.Sub(r.at).Abs() > time.Minute {
		return r // the export is of another assignment or attempt
	}
	r.marked, r.unclear = r.marked || p.Late, p.Unclear
	return r
}

func (e *enrolment) judgeTimes() error {
	receipts, untimed := map[*intake.Submission]receipt{}, 0
	for _, m := range e.members {
		if m.handedIn {
			if receipts[m.Work] = e.receiptOf(m); receipts[m.Work].at.IsZero() {
				untimed++
			}
		}
	}
	if e.due != nil && untimed > 0 {
		e.notef("--due could not be judged for %d of %d submissions, as the download gives no time for them. Only the LMS's own late mark counts there.",
			untimed, len(receipts))
	}
	for _, m := range e.members {
		extension, err := e.extensionOf(m)
		if err != nil {
			return err
		}
		if m.Work != nil {
			e.judge(m, receipts[m.Work], extension)
			continue
		}
		m.Row.Status = report.Missing
		m.notef("No submission was found for you.")
		if decision(m.decided, overrides.Extension, overrides.AcceptLate) != nil {
			m.flagf(flagLate, "Has an extension and no submission yet.")
		}
	}
	return nil
}

func (e *enrolment) extensionOf(m *member) (*deadline, error) {
	d := decision(m.decided, overrides.Extension)
	if d == nil {
		return nil, nil
	}
	var zone *time.Location
	if e.due != nil {
		zone = e.due.at.Location()
	}
	extension, err := parseDeadline(d.Value, zone)
	if err != nil {
		return nil, d.Errorf("%v", err)
	}
	if e.due != nil && extension.at.Before(e.due.at.Truncate(time.Minute)) {
		return nil, d.Errorf("the extension ends before --due, which is %s; check its date", e.due)
	}
	return extension, nil
}

func (e *enrolment) judge(m *member, r receipt, extension *deadline) {
	due, course := e.due, e.due
	if extension != nil {
		due = extension
	}
	if course == nil {
		course = extension
	}
	timed := due != nil && !r.at.IsZero()
	if timed && r.local {
		r.at = inZone(r.at, course.at.Location())
	}
	m.Row.Status, m.Row.Submitted = report.Graded, portable(r.at)
	switch {
	case decision(m.decided, overrides.AcceptLate) != nil:
	case timed && due.missedBy(r.at):
		m.Row.Status = report.Late
		m.notef("Handed in at %s, and due at %s.", &deadline{at: r.at.In(due.at.Location())}, due)
	case timed && extension != nil:
	case r.marked:
		m.Row.Status = report.Late
		m.notef("The course site marked this submission late.")
		if extension != nil {
			m.flagf(flagLate, "Has an extension, but the download gives no time to judge it by. If the work came in time, use `accept-late: true`.")
		} else if timed {
			m.flagf(flagLate, "The LMS marked it late, although it came before --due. To accept it, use `accept-late: true`.")
		}
	case r.unclear != "" && !timed:
		m.flagf(flagLate, "Counted as on time, but its status may say that it is late: %q.", r.unclear)
	}
}

// portable keeps only the offset, which is all that survives in stored results.
func portable(t time.Time) time.Time {
	if _, offset := t.Zone(); offset != 0 {
		return t.In(time.FixedZone("", offset))
	}
	return t.UTC()
}
