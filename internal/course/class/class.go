// Package class decides who gets a row, for whose work, and whether it was on
// time. It joins a download, a roster and the instructor's overrides.
//
// [Enrol] makes a row for each submission and matches it with the roster. The
// students who are left get the work of their group or partner, or are missing.
// It then applies the overrides, judges lateness, and reads the points given by hand.
//
// It never guesses in silence. Where the sources disagree or say too little, it
// flags the row, and the flag keeps the grade out of the gradebook; see package review.
package class

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/big"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/course/names"
	"github.com/mousegrade/mousegrade/internal/course/overrides"
	"github.com/mousegrade/mousegrade/internal/course/review"
	"github.com/mousegrade/mousegrade/internal/course/roster"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// Options say how to enrol a class. The zero value works.
type Options struct {
	Roster, Column, Overrides string   // file paths, and the grade column's title
	Groups                    string   // a file of students and their groups
	Sheets                    []string // files or folders of points given by hand
	CodePage                  string   // of the tables that are not Unicode; it is guessed if this is empty

	Due   string       // as the user typed it, with a time zone
	Pairs bool         // a partner named in the files' headers who handed in nothing gets the same grade
	Names names.Finder // reads those headers

	Items     map[string]*big.Rat // each item's maximum, to validate overrides
	Penalties []string
	ByHand    []string    // the items that a person scores
	Late      *LatePolicy // nil without one
}

// An Entry is one student, ready to be graded.
type Entry struct {
	Row    report.Submission  // Name, Student, Submitted, Status, Notes, Overrides and Review are filled in
	Work   *intake.Submission // nil if missing; partners share one
	Shared bool               // a partner handed Work in
	Adjust overrides.Adjustments
	Hand   map[string]*big.Rat // points given by hand, by item id
}

// A List is a class.
type List struct {
	Entries  []Entry        // sorted by Row.Name
	Roster   *report.Roster // without Rows if only a column was named
	Notes    []string
	Released []string // the doubts that hold back nobody's grade
}

// A member is an entry in the making.
type member struct {
	Entry
	claim    intake.Student     // who the download says this is
	person   *roster.Person     // who the roster says this is
	handedIn bool               // rather than sharing another's work
	decided  *overrides.Student // the decisions under this student's key
	ofGroup  *overrides.Student // those under the key of their group
	typedAt  map[string]string  // where each of the points in Hand stands
}

func (m *member) isFlagged(kind string) bool {
	return slices.ContainsFunc(m.Row.Review, func(f report.Flag) bool { return f.Kind == kind })
}

func (m *member) flagf(kind, format string, args ...any) {
	m.Row.Review = append(m.Row.Review, report.Flag{Kind: kind, Detail: fmt.Sprintf(format, args...)})
}

// notef tells the student something, so it must not name another.
func (m *member) notef(format string, args ...any) {
	m.Row.Notes = append(m.Row.Notes, fmt.Sprintf(format, args...))
}

type enrolment struct {
	Options
	download  *intake.Download
	roster    *roster.Roster // nil without one
	due       *deadline      // nil without one
	decisions []overrides.Student
	released  []string
	outranked int // rows that are on time by the LMS's dates, and not by --due
	members   []*member
	taken     map[string]bool // row names, in lower case
	headers   map[*intake.Submission]header
	notes     []string
}

func (e *enrolment) notef(format string, args ...any) {
	e.notes = append(e.notes, fmt.Sprintf(format, args...))
}

// Enrol gives a row to every submission and to every student on the roster.
// An error is a wrong call; doubts become flags.
func Enrol(d *intake.Download, o Options) (*List, error) {
	e := &enrolment{Options: o, download: d, taken: map[string]bool{}, headers: map[*intake.Submission]header{}}
	if err := e.load(); err != nil {
		return nil, err
	}
	e.addSubmitters()
	e.noteUploads()
	if err := e.matchRoster(); err != nil {
		return nil, err
	}
	if d.Class {
		e.findPartners()
		e.flagIdentical()
		e.flagPossibleMoodleGroups()
	}
	if err := e.applyOverrides(); err != nil {
		return nil, err
	}
	if err := e.judgeTimes(); err != nil {
		return nil, err
	}
	if err := e.readHandPoints(); err != nil {
		return nil, err
	}
	return e.list(), nil
}

func (e *enrolment) load() (err error) {
	if e.Due != "" {
		if e.due, err = parseDeadline(e.Due, nil); err != nil {
			return fmt.Errorf("--due: %w", err)
		}
	}
	if _, err := textfile.DecodeAs(nil, cmp.Or(e.CodePage, textfile.Western)); err != nil {
		return fmt.Errorf("--encoding: %w", err)
	}
	if e.Roster != "" {
		if e.roster, err = e.readList("roster", e.Roster); err != nil {
			return err
		}
		if e.Column != "" {
			// A wrong title is better told now than after the grading.
			if _, err := e.roster.Choose(e.Column); err != nil {
				return fmt.Errorf("%s: %w", e.Roster, err)
			}
		}
	}
	for _, load := range []func() error{e.loadGroups, e.loadFreeDays, e.loadOverrides} {
		if err := load(); err != nil {
			return err
		}
	}
	return nil
}

func (e *enrolment) readList(what, path string) (*roster.Roster, error) {
	list, err := roster.Read(path, e.CodePage, e.entryNames()...)
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return nil, fmt.Errorf("cannot read the %s: %w", what, err)
	}
	if err == nil && e.download.Class { // the report of one submission may go to its student, and these name others
		e.notes = append(e.notes, list.Notes...)
	}
	return list, err
}

func (e *enrolment) loadOverrides() error {
	if e.Overrides == "" {
		return nil
	}
	file, err := overrides.Read(e.Overrides, overrides.Rubric{Items: e.Items, Penalties: e.Penalties})
	if err == nil {
		e.decisions, e.released = file.Students, file.Released
	}
	return err
}

// addSubmitters adds a row for each submission, then for the rest of each group.
func (e *enrolment) addSubmitters() {
	seen := map[string]*member{}
	for i := range e.download.Submissions {
		work := &e.download.Submissions[i]
		m := &member{Entry: Entry{Work: work}, handedIn: true}
		if len(work.Students) > 0 {
			m.claim = work.Students[0]
		}
		m.Row.Name = work.Name
		e.taken[strings.ToLower(work.Name)] = true
		e.members = append(e.members, m)
		seen[claimKey(m.claim)] = m
	}
	for _, first := range slices.Clone(e.members) {
		for i, s := range first.Work.Students {
			key := claimKey(s)
			if earlier := seen[key]; i > 0 && earlier == nil && key != "" {
				seen[key] = e.add(roster.Person{Name: s.Name, IDs: []string{s.ID}, Logins: []string{s.Login}, Email: s.Email}, false)
				seen[key].Work, seen[key].claim = first.Work, s
				seen[key].notef("This is the submission of your group.")
			} else if earlier != nil && earlier.Work != first.Work && i > 0 {
				earlier.flagf(review.Partner, "Is also in the group of %s, and keeps the grade of %s.", first.Work.Name, earlier.Work.Name)
			}
		}
	}
}

func claimKey(s intake.Student) string {
	return strings.ToLower(cmp.Or(s.Email, s.ID, s.Login, s.Name))
}

// student prefers the roster's spelling, and the download's id.
func (e *enrolment) student(m *member) report.Student {
	s := report.Student{Name: m.claim.Name, ID: m.claim.ID, Login: m.claim.Login, Email: m.claim.Email}
	p := m.person
	if p == nil {
		return s
	}
	s.Name, s.Login, s.Email, s.RosterRow = cmp.Or(p.Name, s.Name), cmp.Or(s.Login, p.Login()), cmp.Or(s.Email, p.Email), p.Row
	// Canvas and Moodle import by this id, where one from elsewhere could be another student's.
	if lms := e.download.LMS; lms == e.roster.System() || lms != roster.Canvas && lms != roster.Moodle {
		s.ID = cmp.Or(s.ID, p.ID())
	}
	return s
}

func (e *enrolment) list() *List {
	l := &List{Notes: e.notes, Released: e.released}
	if e.roster != nil {
		l.Roster = &report.Roster{LMS: e.roster.LMS, Separator: e.roster.Separator, Rows: e.roster.Rows, Column: e.Column, CodePage: e.roster.CodePage}
	} else if e.Column != "" {
		l.Roster = &report.Roster{Column: e.Column}
	}
	for _, m := range e.members {
		m.Row.Student, m.Shared = e.student(m), m.Work != nil && !m.handedIn
		l.Entries = append(l.Entries, m.Entry)
	}
	slices.SortFunc(l.Entries, func(a, b Entry) int { return strings.Compare(a.Row.Name, b.Row.Name) })
	return l
}
