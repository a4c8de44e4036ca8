package roster

import (
	"regexp"
	"slices"
	"strings"
)

// The systems whose exports are known, named as in a download.
const (
	Canvas      = "canvas"
	Moodle      = "moodle"
	Blackboard  = "blackboard"
	Brightspace = "brightspace"
	Gradescope  = "gradescope"
)

type role int

const (
	other role = iota
	fullName
	firstName
	lastName
	id
	login
	email
)

// roles maps squashed titles to what their columns hold.
var roles = func() map[string]role {
	m := map[string]role{}
	for r, titles := range map[role]string{
		fullName: "name names fullname student students studentname studentfullname sortablename displayname lastfirst " +
			"vollstandigername nomcomplet nombrecompleto nomecompleto volledigenaam nom nombre nome naam",
		firstName: "first firstname givenname givennames forename studentfirstname vorname prenom voornaam",
		lastName:  "last lastname surname familyname studentlastname nachname nomdefamille apellido apellidos cognome achternaam",
		id: "id sid studentid studentnumber studentno idnumber userid sisuserid canvasid orgdefinedid identifier uid " +
			"idnummer matrikelnummer",
		login: "login loginid sisloginid username user netid github githubusername githublogin benutzername anmeldename",
		email: "email mail emailaddress studentemail emailadresse courriel adressedecourriel correo direcciondecorreo",
	} {
		for title := range strings.FieldsSeq(titles) {
			m[title] = r
		}
	}
	return m
}()

// A Layout says what the columns of a roster hold.
type Layout struct {
	LMS string // empty for a plain table

	rows    [][]string
	titles  []string // squashed
	columns map[role][]int
}

// Describe recognises a table whose first row is its header.
func Describe(rows [][]string) Layout {
	l := Layout{rows: rows, columns: map[role][]int{}}
	for i, title := range rows[0] {
		l.titles = append(l.titles, squash(title))
		if r := roles[l.titles[i]]; r != other {
			l.columns[r] = append(l.columns[r], i)
		}
	}
	switch {
	case l.has("id") && l.has("section") && (l.has("sisloginid") || l.has("sisuserid") || l.hasTitle(canvasColumn)):
		l.LMS = Canvas
		l.putFirst(l.Find("ID"))
	case l.has("endoflineindicator") || l.has("orgdefinedid"):
		l.LMS = Brightspace
	case l.has("username") && (l.has("lastaccess") || l.has("availability")) || l.hasTitle(blackboardColumn):
		l.LMS = Blackboard
	case l.has("submissionid") && l.has("totalscore") || l.hasTitle(gradescopeLateness):
		l.LMS = Gradescope
	case l.isWorksheet():
		l.LMS = Moodle
		l.describeWorksheet()
	}
	return l
}

// putFirst makes a column the main id.
func (l Layout) putFirst(column int) {
	l.columns[id] = slices.Insert(slices.DeleteFunc(l.columns[id], func(i int) bool { return i == column }), 0, column)
}

// knownTitles counts the columns that identify a student, if rows[0] is a header.
func knownTitles(rows [][]string) int {
	n := 0
	for _, columns := range Describe(rows).columns {
		n += len(columns)
	}
	return n
}

func (l Layout) has(title string) bool { return slices.Contains(l.titles, title) }

func (l Layout) hasTitle(pattern *regexp.Regexp) bool {
	return slices.ContainsFunc(l.rows[0], pattern.MatchString)
}

// Find returns the first column with one of the titles, or -1. Letter case,
// spaces and punctuation do not count.
func (l Layout) Find(titles ...string) int {
	for _, title := range titles {
		if i := slices.Index(l.titles, squash(title)); i >= 0 {
			return i
		}
	}
	return -1
}

// Identity returns the columns that say who a student is, in the table's order.
func (l Layout) Identity() []int {
	var all []int
	for _, columns := range l.columns {
		all = append(all, columns...)
	}
	if l.LMS == Canvas {
		for i, title := range l.titles {
			if title == "section" || title == "integrationid" || title == "rootaccount" {
				all = append(all, i)
			}
		}
	}
	slices.Sort(all)
	return all
}

// values returns a row's cells that are in the columns of a role and not empty.
func (l Layout) values(row []string, r role) []string {
	var values []string
	for _, i := range l.columns[r] {
		if v := at(row, i); v != "" && v != "-" && !strings.EqualFold(v, "n/a") {
			values = append(values, v)
		}
	}
	return values
}

func (l Layout) value(row []string, r role) string { return at(l.values(row, r), 0) }
