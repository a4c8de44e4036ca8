package roster

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/mousegrade/mousegrade/internal/files/dates"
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
	group // the last, and the only one that does not identify a student
)

// roles maps squashed titles to what their columns hold.
var roles = sync.OnceValue(func() map[string]role {
	m := map[string]role{}
	for r, titles := range map[role]string{
		fullName: "name names fullname student students studentname studentfullname sortablename displayname lastfirst " +
			"vollstandigername nomcomplet nombrecompleto nomecompleto volledigenaam nom nombre nome naam",
		firstName: "first firstname givenname givennames forename studentfirstname vorname prenom voornaam",
		lastName:  "last lastname surname familyname studentlastname nachname nomdefamille apellido apellidos cognome achternaam",
		id: "id sid studentid studentnumber studentno idnumber userid sisuserid canvasid orgdefinedid identifier uid " +
			"canvasuserid idnummer matrikelnummer iddeestudiante iddelestudiante iddealumno",
		login: "login loginid sisloginid username user netid github githubusername githublogin benutzername anmeldename " +
			"nombredeusuario nomdutilisateur nomedeusuario nomeutente gebruikersnaam",
		group: "group groupname team teamname gruppe groupe grupo gruppo groep",
		email: "email mail emailaddress studentemail emailadresse courriel adressedecourriel correo direcciondecorreo",
	} {
		for title := range strings.FieldsSeq(titles) {
			m[title] = r
		}
	}
	return m
})

// A Layout says what the columns of a roster hold.
type Layout struct {
	LMS string // empty for a plain table

	rows    [][]string
	titles  []string // squashed
	columns map[role][]int
	orders  map[int]dates.Order // of each column of dates that was read
}

// Describe recognises a table whose first row is its header.
func Describe(rows [][]string) Layout {
	l := Layout{rows: rows, columns: map[role][]int{}, orders: map[int]dates.Order{}}
	for i, title := range rows[0] {
		l.titles = append(l.titles, squash(title))
		if r := roles()[l.titles[i]]; r != other {
			l.columns[r] = append(l.columns[r], i)
		}
	}
	switch {
	case l.has("id") && l.has("section") && (l.has("sisloginid") || l.has("sisuserid") || l.hasTitle(canvasColumn())):
		l.LMS = Canvas
		l.putFirst(l.Find("ID"))
	case l.has("endoflineindicator") || l.has("orgdefinedid"):
		l.LMS = Brightspace
	case l.has("username") && (l.has("lastaccess") || l.has("availability")) || l.hasTitle(blackboardColumn()):
		l.LMS = Blackboard
		l.describeGradeCenter()
	case l.has("submissionid") && l.has("totalscore") || l.hasTitle(gradescopeLateness()):
		l.LMS = Gradescope
	case l.isWorksheet():
		l.LMS = Moodle
		l.describeWorksheet()
	case l.has("canvasuserid"):
		l.putFirst(l.Find("canvas_user_id"))
	}
	return l
}

// System names the LMS whose ids the table has. Canvas's export of a group set
// has Canvas's ids, although grades cannot be imported with it.
func (l Layout) System() string {
	if l.LMS == "" && l.has("canvasuserid") {
		return Canvas
	}
	return l.LMS
}

// HasGroups reports whether the table has a column of groups.
func (l Layout) HasGroups() bool { return len(l.columns[group]) > 0 }

// describeGradeCenter knows Blackboard's first columns by their places, since their titles are translated.
func (l Layout) describeGradeCenter() {
	places := []role{lastName, firstName, login, id}
	if l.columns[login] != nil || slices.IndexFunc(l.rows[0], blackboardColumn().MatchString) < len(places) {
		return
	}
	for r := range l.columns {
		l.columns[r] = slices.DeleteFunc(l.columns[r], func(i int) bool { return i < len(places) })
	}
	for i, r := range places {
		l.columns[r] = slices.Insert(l.columns[r], 0, i)
	}
}

// putFirst makes a column the main id.
func (l Layout) putFirst(column int) {
	l.columns[id] = slices.Insert(slices.DeleteFunc(l.columns[id], func(i int) bool { return i == column }), 0, column)
}

// knownTitles counts the columns that identify a student, if rows[0] is a header.
func knownTitles(rows [][]string) int {
	return len(Describe(rows).Identity())
}

func (l Layout) has(title string) bool { return slices.Contains(l.titles, title) }

func (l Layout) hasTitle(title *regexp.Regexp) bool {
	return slices.ContainsFunc(l.rows[0], title.MatchString)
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
	for r := range group {
		all = append(all, l.columns[r]...)
	}
	if l.LMS == Canvas {
		for i, title := range l.titles {
			if title == "section" || title == "integrationid" || title == "rootaccount" {
				all = append(all, i)
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// values returns a row's cells in the given columns, without those that are empty.
func (l Layout) values(row []string, columns ...int) []string {
	var values []string
	for _, i := range columns {
		if v := at(row, i); v != "" && v != "-" && !strings.EqualFold(v, "n/a") {
			values = append(values, v)
		}
	}
	return values
}

func (l Layout) value(row []string, r role) string { return at(l.values(row, l.columns[r]...), 0) }
