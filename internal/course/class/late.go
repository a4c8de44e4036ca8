package class

import (
	"cmp"
	"fmt"
	"time"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/course/overrides"
	"github.com/mousegrade/mousegrade/internal/course/review"
	"github.com/mousegrade/mousegrade/internal/course/roster"
	"github.com/mousegrade/mousegrade/internal/files/dates"
)

// Three sources can say when work was due. An override outranks the LMS's own
// dates and marks, and those outrank --due.

// A LatePolicy is the part of a rubric's policy that decides how many days late work is.
type LatePolicy struct {
	Grace      time.Duration
	FreeDays   string // title of the roster's column; empty for the usual titles
	CountsDays bool   // the cost depends on the number of days
}

// A receipt is what the download and the roster say about when work came in.
type receipt struct {
	roster.Record
	otherAttempt bool // the roster's record has another time than the download, and was not used
}

// A delay is how late work is. The zero value is on time.
type delay struct {
	late  bool
	by    time.Duration // 0 if that is not known
	note  string        // for the student
	doubt string        // for the instructor, if the delay costs anything
}

const acceptIt = "To accept it, use `accept-late: true`."

func (e *enrolment) loadFreeDays() error {
	if e.Late == nil || e.roster == nil {
		return nil
	}
	title, err := e.roster.ReadFreeDays(e.Late.FreeDays)
	switch {
	case err != nil:
		return fmt.Errorf("%s:%w", cmp.Or(e.Roster, e.Groups), err)
	case title == "" && e.Late.FreeDays != "":
		return fmt.Errorf("%s: the rubric takes free late days from the column %q, which is not there", cmp.Or(e.Roster, e.Groups), e.Late.FreeDays)
	case title != "" && e.Late.FreeDays == "":
		e.notef("The roster's column %q was read as the free late days that each student has left.", title)
	}
	return nil
}

// receiptOf joins the download with the roster's record of a student.
func (e *enrolment) receiptOf(work *intake.Submission, p *roster.Person) receipt {
	var r receipt
	if p != nil && (e.download.LMS == "" || e.download.LMS == e.roster.LMS) {
		r.Record = p.Record
	}
	if !work.Submitted.IsZero() {
		if !r.Submitted.IsZero() && !sameMoment(work.Submitted, r.Submitted, work.Local != r.Local) {
			r = receipt{otherAttempt: true}
		}
		r.Submitted, r.Local = work.Submitted, work.Local
	}
	r.Late = r.Late || work.Late
	return r
}

// sameMoment allows a minute's difference. With anyZone, it also allows the offset of a time zone.
func sameMoment(a, b time.Time, anyZone bool) bool {
	gap := a.Sub(b).Abs()
	if anyZone && gap < 15*time.Hour {
		gap = (gap - gap.Round(15*time.Minute)).Abs()
	}
	return gap <= time.Minute
}

func (e *enrolment) judgeTimes() error {
	receipts, untimed := map[*intake.Submission]receipt{}, 0
	for _, m := range e.members {
		if m.handedIn {
			receipts[m.Work] = e.receiptOf(m.Work, m.person)
			if receipts[m.Work].Submitted.IsZero() {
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
		switch {
		case err != nil:
			return err
		case m.Work == nil:
			e.judgeMissing(m)
		case m.person != nil && m.person.HandedIn: // each member of a group can have a due time of their own
			e.judge(m, e.receiptOf(m.Work, m.person), extension)
		default:
			e.judge(m, receipts[m.Work], extension)
		}
	}
	if e.outranked > 0 {
		e.notef("The LMS's own dates put %d of the rows on time, although their work came after --due.", e.outranked)
	}
	return nil
}

func (e *enrolment) extensionOf(m *member) (*deadline, error) {
	d := m.decision(overrides.Extension)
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
	var own *deadline
	if !r.Due.IsZero() {
		own = &deadline{at: r.Due, span: time.Minute, zoneless: true}
	}
	if course := cmp.Or(e.due, extension); course != nil {
		if r.Local && !r.Submitted.IsZero() {
			r.Submitted = inZone(r.Submitted, course.at.Location())
		}
		if own != nil {
			own.at, own.zoneless = inZone(own.at, course.at.Location()), false
		}
	}
	m.Row.Status, m.Row.Submitted = report.Graded, portable(r.Submitted)
	if r.Draft {
		m.flagf(review.Draft, "The LMS shows this work as a draft or a reopened attempt, not as submitted.")
	}
	switch given := m.decision(overrides.AcceptLate, overrides.DaysLate); {
	case given != nil:
		e.countDays(m, given.Days)
	case extension != nil && !r.Submitted.IsZero() && !r.OnTime:
		if own != nil && own.at.After(extension.at) {
			extension = own
		}
		e.charge(m, extension.delayOf(r.Submitted))
	case r.Late:
		e.charge(m, e.markedDelay(m, r, cmp.Or(own, e.due), extension != nil))
	case r.OnTime:
		if e.due.delayOf(r.Submitted).late {
			e.outranked++
		}
	default:
		e.judgeByTime(m, r, own)
	}
}

// markedDelay is for work that the LMS marked late.
func (e *enrolment) markedDelay(m *member, r receipt, due *deadline, extended bool) delay {
	d := delay{late: true, by: r.LateBy, note: "The course site marked this submission late."}
	if timed := due.delayOf(r.Submitted); d.by == 0 && timed.late {
		d = timed
	}
	switch {
	case extended:
		d.doubt = "Has an extension, but the download gives no time to judge it by. " + acceptIt
	case e.due != nil && !r.Submitted.IsZero() && !e.due.delayOf(r.Submitted).late:
		d.doubt = "The LMS marked it late, although it came before --due. " + acceptIt
	case m.person != nil && m.person.Extended && !r.Extended:
		d.doubt = "Has an extension in the LMS, but shares work that is marked late. " + acceptIt
	}
	return d
}

// judgeByTime is for work that the LMS marked neither late nor on time.
func (e *enrolment) judgeByTime(m *member, r receipt, own *deadline) {
	d := cmp.Or(own, e.due).delayOf(r.Submitted)
	switch {
	case d.late && r.otherAttempt:
		d.doubt = "The roster has another time for this submission than the download, so an extension could not be checked. Export both again."
	case d.late && own == nil && m.person != nil && m.person.Extended:
		d.doubt = "Came after --due, but has an extension in the LMS. " + acceptIt
	case d.late:
	case r.Unclear != "":
		m.flagf(review.Lateness, "Counted as on time, but its status may say that it is late: %q.", r.Unclear)
	case e.due != nil && r.Submitted.IsZero() && (r.HandedIn || e.download.LMS == roster.Brightspace):
		m.flagf(review.Lateness, "Counted as on time, but the time at which it came could not be read.")
	}
	e.charge(m, d)
}

// charge applies the grace and the free days to a delay.
func (e *enrolment) charge(m *member, d delay) {
	policy := cmp.Or(e.Late, &LatePolicy{})
	if !d.late {
		return
	}
	m.notef("%s", d.note)
	if d.by > 0 && d.by <= policy.Grace {
		m.notef("That is within the grace period, and costs nothing.")
		return
	}
	e.countDays(m, max(1, int((d.by+dates.Day-1)/dates.Day)))
	switch {
	case d.doubt != "" && m.Row.Status == report.Late:
		m.flagf(review.Lateness, "%s", d.doubt)
	case d.by == 0 && (policy.Grace > 0 || policy.CountsDays || m.Row.FreeDays > 0):
		m.flagf(review.Lateness, "Counted as one day late, as the LMS does not say how late it is. Give `days-late:` or `accept-late: true`.")
	case policy.FreeDays != "" && e.roster == nil:
		m.flagf(review.Lateness, "May have free late days. Give the roster that has them as --roster.")
	}
}

// countDays makes a row late by the days that its free days do not cover.
func (e *enrolment) countDays(m *member, days int) {
	if m.person != nil && min(days, m.person.FreeDays) > 0 {
		m.Row.FreeDays = min(days, m.person.FreeDays)
		m.notef("Free late days used: %d of %d.", m.Row.FreeDays, m.person.FreeDays)
	}
	if days -= m.Row.FreeDays; days > 0 {
		m.Row.Status = report.Late
	}
	if e.Late != nil {
		m.Row.DaysLate = days
	}
}

// portable keeps only the offset, which is all that survives in stored results.
func portable(t time.Time) time.Time {
	if _, offset := t.Zone(); offset != 0 {
		return t.In(time.FixedZone("", offset))
	}
	return t.UTC()
}
