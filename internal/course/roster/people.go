package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

// A Person is a student. Any field can be empty.
type Person struct {
	Name   string   // given names first
	Family string   // the end of Name, if the roster sets the family name apart
	IDs    []string // the LMS's own comes first
	Logins []string
	Email  string
	Group  string

	Row  int // index in Roster.Rows
	Line int

	FreeDays int // late days that cost nothing
	Record
}

// ID returns the main id.
func (p Person) ID() string { return at(p.IDs, 0) }

// Login returns the main login.
func (p Person) Login() string { return at(p.Logins, 0) }

// String tells the person apart from a namesake.
func (p Person) String() string {
	key := cmp.Or(p.Login(), p.ID(), p.Email, fmt.Sprintf("line %d", p.Line))
	if p.Name == "" {
		return key
	}
	return p.Name + " (" + key + ")"
}

var (
	gradescopeLateness = pattern.Lazy(`(?i)^lateness \(h:m:s\)$`)

	textGuard  = pattern.Lazy(`^(?:="(.*)"|'(.*))$`)
	wholeFloat = pattern.Lazy(`^(\d+)[.,]0{1,2}$`)
	grouped    = pattern.Lazy(`^\d{1,3}([,. '’]\d{3})+$`)
	garbled    = pattern.Lazy(`Ã[\x{a1}-\x{bf}]`) // UTF-8 read as Windows-1252
	nonDigit   = pattern.Lazy(`\D`)
	scientific = pattern.Lazy(`^\d([.,]\d+)?[eE]\+\d+$`)
	footer     = pattern.Lazy(`(?i)^(#\s|(grand )?totals?\b|sum$|count\b|average\b|mean$|points possible$|(notes?|source):|(generated|exported|printed)\b|page \d|end of |\(?\d+ (students|rows|records))`)
)

// restoreID undoes what a spreadsheet does to a number that is not a quantity.
func restoreID(s string) string {
	s = wholeFloat().ReplaceAllString(textGuard().ReplaceAllString(norm.NFKC.String(s), "$1$2"), "$1")
	if grouped().MatchString(s) {
		return nonDigit().ReplaceAllString(s, "")
	}
	return s
}

func (r *Roster) findPeople() error {
	seen, groups := map[string]Person{}, spellings{}
	for i := 1; i < len(r.Rows); i++ {
		row, line := r.Rows[i], r.Lines[i]
		for _, c := range slices.Concat(r.columns[id], r.columns[login]) {
			if row[c] = restoreID(row[c]); scientific().MatchString(row[c]) {
				return fmt.Errorf("%d: a spreadsheet has rounded the id to %s; export the roster again, or format the column as text", line, row[c])
			}
		}
		p := r.person(row)
		p.Row, p.Line, p.Group = i, line, groups.first(p.Group)
		if r.isFixture(p, row) {
			continue
		}
		if garbled().MatchString(p.Name) {
			r.Notes = append(r.Notes, fmt.Sprintf("Line %d of the roster mixes encodings, so the name reads %q; retype it and save as CSV UTF-8.", line, p.Name))
		}
		key := cmp.Or(idKey(p.ID()), strings.ToLower(cmp.Or(p.Login(), p.Email)))
		first, again := seen[key]
		switch {
		case squash(key+p.Name) == "", isFooter(p, row):
			r.Notes = append(r.Notes, fmt.Sprintf("Line %d of the roster names no student, and was left out.", line))
		case !again || key == "":
			seen[key] = p
			r.People = append(r.People, p)
		case squash(first.Name) == squash(p.Name) && first.Group != p.Group:
			return fmt.Errorf("%d: %s is in the group %q here, and in %q on line %d; keep one", line, p, p.Group, first.Group, first.Line)
		case squash(first.Name) != squash(p.Name): // with the same name, it is one student in two sections
			return fmt.Errorf("%d: %s and %s on line %d cannot be told apart; give each an id of their own", line, p, first, first.Line)
		}
	}
	if len(r.People) == 0 {
		return fmt.Errorf("%d: there is no student below the header", r.Lines[0])
	}
	if r.LMS == Moodle {
		r.compareRecords()
	}
	return nil
}

// spellings gives a group one name, however its members' rows have it typed.
type spellings map[string]string

func (s spellings) first(name string) string {
	key := strings.TrimSuffix(strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(name)), " ")), ".")
	s[key] = cmp.Or(s[key], name)
	return s[key]
}

func isFooter(p Person, row []string) bool {
	first := row[slices.IndexFunc(row, func(c string) bool { return c != "" })]
	hasKey := strings.Contains(p.Email, "@") || p.Name != "" && p.Name != first && p.ID() != first && p.ID() != ""
	return footer().MatchString(first) && !hasKey && (p.Login() == "" || p.Login() == first)
}

// isFixture reports whether the LMS put the row there for something other than a student.
func (l Layout) isFixture(p Person, row []string) bool {
	switch l.LMS {
	case Canvas: // the posting policy and Points Possible have no id
		return at(row, l.Find("ID")) == "" || squash(p.Name) == "teststudent" && at(row, l.Find("SIS User ID")) == ""
	case Blackboard:
		return strings.HasSuffix(p.Login(), "_previewuser")
	}
	return false
}

func (l Layout) person(row []string) Person {
	p := Person{IDs: l.values(row, l.columns[id]...), Logins: l.values(row, l.columns[login]...), Email: l.value(row, email), Group: l.value(row, group)}
	p.Name, p.Family = l.name(row)
	switch l.LMS {
	case Brightspace:
		for _, keys := range [][]string{p.IDs, p.Logins} {
			for i := range keys {
				keys[i] = strings.TrimPrefix(keys[i], "#")
			}
		}
	case Moodle:
		if number := l.Participant(row); number != "" {
			p.IDs[0] = number
		}
		p.Record = l.worksheetRecord(row)
	case Gradescope:
		p.Record = l.gradescopeRecord(row)
	}
	return p
}

func (l Layout) name(row []string) (name, family string) {
	full, given, family := l.value(row, fullName), l.value(row, firstName), l.value(row, lastName)
	switch {
	case full == "", given != "" && family != "":
	case given != "" && !strings.Contains(full, given): // "Name" beside "First name" is the family name
		family = full
	case family != "" && !strings.Contains(full, family):
		given = full
	default:
		var found bool
		if family, given, found = strings.Cut(full, ","); !found {
			given, family = full, ""
		}
	}
	return strings.Join(strings.Fields(given+" "+family), " "), strings.Join(strings.Fields(family), " ")
}
