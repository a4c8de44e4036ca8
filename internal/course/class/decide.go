package class

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/course/overrides"
	"github.com/mousegrade/mousegrade/internal/course/review"
	"github.com/mousegrade/mousegrade/internal/course/roster"
)

// A directory finds members by what is known of them so far.
type directory struct {
	*roster.Index
	members []*member
	rows    map[string]*member
}

func (e *enrolment) directory() directory {
	d := directory{members: slices.Clone(e.members), rows: map[string]*member{}}
	var people []roster.Person
	for _, m := range d.members {
		p := roster.Person{Name: m.claim.Name, IDs: []string{m.claim.ID}, Logins: []string{m.claim.Login, m.claim.Email}}
		if q := m.person; q != nil {
			p.IDs, p.Logins, p.Email = append(p.IDs, q.IDs...), append(p.Logins, q.Logins...), q.Email
		}
		p.Name = m.name()
		people = append(people, p)
		d.rows[strings.ToLower(m.Row.Name)] = m
	}
	d.Index = roster.NewIndex(people)
	return d
}

// name is the best that is known of the member's own name.
func (m *member) name() string {
	switch {
	case m.person != nil && m.person.Name != "":
		return m.person.Name
	case m.claim.Name != "":
		return m.claim.Name
	}
	return m.Row.Name
}

func (d directory) pick(positions []int) []*member {
	var members []*member
	for _, i := range positions {
		members = append(members, d.members[i])
	}
	return members
}

// student finds whom a key of the overrides file means. Row names are unique, so they come first.
func (d directory) student(key string) []*member {
	if m := d.rows[strings.ToLower(key)]; m != nil {
		return []*member{m}
	}
	return d.pick(d.ByKey(key))
}

// attach gives a member the decisions under one key. It returns nil if they are
// about somebody else than the one submission that is being graded.
func (e *enrolment) attach(d directory, s *overrides.Student) (*member, error) {
	found := d.student(s.Key)
	switch {
	case len(found) == 0 && !e.download.Class:
		return nil, nil
	case len(found) == 0:
		hint := ""
		if near := d.pick(d.Resembling(roster.Words(s.Key))); len(near) > 0 {
			hint = ", such as " + rowNames(near)
		}
		return nil, s.Errorf("no student is known as %q; use a name from the results%s", s.Key, hint)
	case len(found) > 1:
		return nil, s.Errorf("%q could be any of %s; use one of these names", s.Key, rowNames(found))
	case found[0].decided != nil:
		return nil, s.Errorf("%q and %q are the same student; join their entries", s.Key, found[0].decided.Key)
	}
	found[0].decided = s
	return found[0], nil
}

// attachToGroup gives the decisions under one key to the members of the group that it names, if it names one.
func (e *enrolment) attachToGroup(s *overrides.Student) (found bool, err error) {
	var first *member
	for _, m := range e.members {
		if m.Row.Group == "" || !roster.SameWords(m.Row.Group, s.Key) && (m.Work == nil || !strings.EqualFold(m.Work.Name, s.Key)) {
			continue
		}
		if first = cmp.Or(first, m); first.Row.Group != m.Row.Group {
			return false, s.Errorf("%q could be the group %q or %q; use the students' names", s.Key, first.Row.Group, m.Row.Group)
		}
		if m.ofGroup != nil {
			return false, s.Errorf("%q and %q are the same group; join their entries", s.Key, m.ofGroup.Key)
		}
		m.ofGroup = s
	}
	return first != nil, nil
}

// decisions lists the student's own, and those of their group on other subjects.
func (m *member) decisions() []overrides.Decision {
	var all []overrides.Decision
	for _, s := range []*overrides.Student{m.decided, m.ofGroup} {
		for i := 0; s != nil && i < len(s.Decisions); i++ {
			if !slices.ContainsFunc(all, func(d overrides.Decision) bool { return d.Subject() == s.Decisions[i].Subject() }) {
				all = append(all, s.Decisions[i])
			}
		}
	}
	return all
}

// decision returns the first decision of one of the kinds, or nil.
func (m *member) decision(kinds ...overrides.Kind) *overrides.Decision {
	return decision(&overrides.Student{Decisions: m.decisions()}, kinds...)
}

func decision(s *overrides.Student, kinds ...overrides.Kind) *overrides.Decision {
	for i := 0; s != nil && i < len(s.Decisions); i++ {
		if slices.Contains(kinds, s.Decisions[i].Kind) {
			return &s.Decisions[i]
		}
	}
	return nil
}

// nobody is the match that keeps a submission off the roster.
const nobody = "nobody"

func (e *enrolment) matchesByInstructor(x *matcher) (map[*member]finding, error) {
	findings, owners := map[*member]finding{}, map[int]*member{}
	submitters := e.directory()
	for i := range e.decisions {
		d := decision(&e.decisions[i], overrides.Match)
		if d == nil {
			continue
		}
		m, err := e.attach(submitters, &e.decisions[i])
		if err != nil {
			return nil, err
		} else if m == nil {
			continue
		}
		people := x.ByKey(d.Value)
		switch {
		case strings.EqualFold(d.Value, nobody):
			people = nil
		case len(people) == 0:
			return nil, d.Errorf("nobody on the roster is known as %q; use an id, a login, an email address or a full name", d.Value)
		case len(people) > 1:
			return nil, d.Errorf("%q could be any of %s; use an id, a login or an email address",
				d.Value, some(len(people), func(i int) string { return x.people[people[i]].String() }))
		case owners[people[0]] != nil:
			return nil, d.Errorf("%s is already matched with %s; give one of them `match: %s`", x.people[people[0]], owners[people[0]].Row.Name, nobody)
		default:
			owners[people[0]] = m
		}
		findings[m] = finding{people, byInstructor}
	}
	return findings, nil
}

func (e *enrolment) applyOverrides() error {
	if len(e.decisions) == 0 {
		return nil
	}
	everyone, ignored := e.directory(), 0
	for i := range e.decisions {
		s := &e.decisions[i]
		if slices.ContainsFunc(e.members, func(m *member) bool { return m.decided == s }) {
			continue
		}
		if len(everyone.student(s.Key)) == 0 {
			if found, err := e.attachToGroup(s); err != nil {
				return err
			} else if found {
				continue
			}
		}
		if m, err := e.attach(everyone, s); err != nil {
			return err
		} else if m == nil {
			ignored++
		}
	}
	if ignored > 0 {
		e.notef("Of the %d students in the overrides file, %d are not this submission's, and were ignored.", len(e.decisions), ignored)
	}
	for _, m := range e.members {
		for _, d := range m.decisions() {
			e.apply(m, d)
		}
	}
	e.flagUnequalPartners()
	return e.applyCommands()
}

// applyCommands changes the work, so it shows in the rows of all who share that.
func (e *enrolment) applyCommands() error {
	given := map[*intake.Submission]*overrides.Decision{}
	for _, m := range e.members {
		d := m.decision(overrides.Commands)
		if d == nil || m.Work == nil {
			continue
		}
		if earlier := given[m.Work]; earlier != nil && earlier.Manifest != d.Manifest {
			return d.Errorf("%s shares work for which another entry gives other commands; keep one", m.Row.Name)
		}
		given[m.Work], m.Work.Manifest = d, d.Manifest
	}
	for _, m := range e.members {
		if d := given[m.Work]; d != nil {
			m.Row.Overrides = append(m.Row.Overrides, report.Override{Kind: "commands", Change: d.Value, Reason: d.Reason})
		}
	}
	return nil
}

// apply carries out a decision on points or doubts, and records it for the reports. judgeTimes carries out those on lateness.
func (e *enrolment) apply(m *member, d overrides.Decision) {
	o := report.Override{Reason: d.Reason}
	switch {
	case m.Work == nil && slices.Contains([]overrides.Kind{overrides.Score, overrides.Waive, overrides.DaysLate, overrides.Commands}, d.Kind):
		m.flagf(review.Override, "The override of %s has no effect, as there is no submission.", d.Subject())
		return
	case d.Kind == overrides.Release:
		m.Row.Released = append(m.Row.Released, d.Value) // students see neither flags nor their release
		return
	case d.Kind == overrides.Commands:
		return
	case d.Kind == overrides.DaysLate:
		o.Kind, o.Change = "lateness", "days late set to "+d.Value
	case d.Kind == overrides.Match && e.roster == nil:
		m.flagf(review.Override, "The match in the overrides file has no effect without --roster.")
		return
	case d.Kind == overrides.Extension:
		o.Kind, o.Change = "extension", "due "+d.Value
	case d.Kind == overrides.AcceptLate:
		o.Kind, o.Change = "extension", "late work accepted"
	case d.Kind == overrides.Waive:
		o.Kind, o.Change = "waiver", fmt.Sprintf("penalty %s waived", d.Value)
		m.Adjust.Waived = append(m.Adjust.Waived, d.Value)
	case d.Kind == overrides.Score:
		o.Kind, o.Change = "score", fmt.Sprintf("%s set to %s", d.Value, overrides.Decimal(d.Points))
		if m.Adjust.Scores == nil {
			m.Adjust.Scores = map[string]*big.Rat{}
		}
		m.Adjust.Scores[d.Value] = d.Points
	case d.Kind == overrides.Comment:
		o.Kind, o.Change = "comment", d.Value
	case m.person == nil:
		o.Kind, o.Change = "match", "matched with nobody on the roster"
	default:
		o.Kind, o.Change = "match", "matched with "+m.person.String()
	}
	m.Row.Overrides = append(m.Row.Overrides, o)
}

// flagUnequalPartners catches a decision that was meant for a whole group.
func (e *enrolment) flagUnequalPartners() {
	for _, m := range e.members {
		if m.Work == nil || decision(m.decided, overrides.Extension, overrides.AcceptLate, overrides.DaysLate, overrides.Waive, overrides.Score) == nil {
			continue
		}
		for _, partner := range e.members {
			if partner.Work == m.Work && partner.decided == nil {
				partner.flagf(review.Override, "Shares the work of %s, whose overrides do not apply to this row.", m.Row.Name)
			}
		}
	}
}
