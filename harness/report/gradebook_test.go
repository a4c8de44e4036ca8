package report

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/course/roster"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

func gradebook(r *Results) (name string, data []byte, notes []string) {
	x := newExport(r)
	return x.name, x.data, append(x.notes, x.closing...)
}

// bookOf has Jane graded, Zoë in error and Richard missing.
func bookOf(t *testing.T, lms, file string) *Results {
	t.Helper()
	r := &Results{LMS: lms, Assignment: Assignment{Name: "mouse", Title: "Mouse", Max: 100}, Submissions: []Submission{
		{Name: "doe-jane", Status: Graded, Score: new(89.5), Student: Student{Name: "Jane Doe", ID: "101"}},
		{Name: "mustermann-zoe", Status: Error, Student: Student{ID: "102"}},
		{Name: "van-roe-richard", Status: Missing, Score: new(0.0)},
	}}
	if file != "" {
		list, err := roster.Read(filepath.Join("..", "..", "internal", "course", "roster", "testdata", file), "")
		if err != nil {
			t.Fatal(err)
		}
		r.Roster = &Roster{LMS: list.LMS, Separator: list.Separator, Rows: list.Rows}
		for i, p := range list.People {
			r.Submissions[i].Student.RosterRow = p.Row
		}
	}
	return r
}

func TestGradebookFiles(t *testing.T) {
	const canvasAlone = "Student,ID,SIS User ID,SIS Login ID,Section,Mouse\nPoints Possible,,,,,100\nJane Doe,101,,,,89.5\n"
	for _, c := range []struct{ lms, roster, name, want string }{
		{"canvas", "", "import-canvas.csv", canvasAlone},
		{"canvas", "plain.csv", "import-canvas.csv", canvasAlone},
		{"gradescope", "canvas.csv", "import-canvas.csv", `Student,ID,SIS User ID,SIS Login ID,Section,Mouse (501)
Points Possible,,,,,100.00
"Doe, Jane",101,0070001,jdoe,Section A,89.5
"van Roe, Richard",103,0070003,rroe,Section B,0
`},
		{"moodle", "", "import-moodle.csv", "Identifier,Full name,Grade,Last modified (grade)\nParticipant 101,Jane Doe,89.5,-\n"},
		{"moodle", "moodle.csv", "import-moodle.csv", `Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be changed,Last modified (submission),Last modified (grade)
Participant 101,Jane Doe,jdoe@example.edu,Submitted for grading,89.5,100.00,Yes,"Friday, 2 October 2026, 9:26 PM",-
Participant 103,Richard van Roe,rroe@example.edu,No submission - Assignment is overdue by: 3 days,0,100.00,Yes,-,-
`},
		{"moodle", "moodle-unknown.csv", "import-moodle.csv", `Tunniste,Koko nimi,Osoite,Tila,Arvosana,Enintään,Muutettavissa,Muokattu (palautus),Muokattu (arvosana)
Osallistuja 101,Jane Doe,jdoe@example.edu,Palautettu,"89,5","100,00",Kyllä,2.10.2026,-
Osallistuja 103,Richard van Roe,rroe@example.edu,Ei palautusta,0,"100,00",Kyllä,-,-
`},
		{"blackboard", "blackboard.xls", "import-blackboard.txt",
			"\"Last Name\"\t\"First Name\"\t\"Username\"\t\"Student ID\"\t\"Mouse [Total Pts: 100 Score] |72\"\n" +
				"\"Doe\"\t\"Jane\"\t\"jdoe\"\t\"101\"\t\"89.5\"\n\"van Roe\"\t\"Richard\"\t\"rroe\"\t\"103\"\t\"0\"\n"},
		{"brightspace", "brightspace.csv", "import-brightspace.csv", `OrgDefinedId,Username,Last Name,First Name,Email,Mouse Points Grade <Numeric MaxPoints:100 Weight:20>,End-of-Line Indicator
#101,#jdoe,Doe,Jane,jdoe@example.edu,89.5,#
#103,#rroe,van Roe,Richard,rroe@example.edu,0,#
`},
		{"brightspace", "plain.csv", "import-brightspace.csv", "Username,Mouse Points Grade,End-of-Line Indicator\njdoe,89.5,#\nrroe,0,#\n"},
		{"", "plain-excel.csv", "import-roster.csv", `LAST NAME;first_name;ID;E-Mail;Mouse
Doe;Jane;101;jdoe@example.edu;89,5
Müstermann;Zoë;102;zmus@example.edu;
van Roe;Richard;103;rroe@example.edu;0
Total: 3;;;;
`},
	} {
		name, data, notes := gradebook(bookOf(t, c.lms, c.roster))
		if got := textfile.Decode(data); name != c.name || got != c.want {
			t.Errorf("%s with %q: got %s %q:\n%s\nwant %s:\n%s", c.lms, c.roster, name, notes, got, c.name, c.want)
		}
		if !slices.Contains(notes, "  mustermann-zoe: grading failed") {
			t.Errorf("%s with %q: notes are %q", c.lms, c.roster, notes)
		}
	}
}

func TestGradebookNeedsARoster(t *testing.T) {
	for _, lms := range []string{"blackboard", "brightspace", "gradescope"} {
		if name, _, notes := gradebook(bookOf(t, lms, "")); name != "" || len(notes) == 0 || !strings.Contains(notes[0], "--roster") {
			t.Errorf("%s: got %q, %q", lms, name, notes)
		}
	}
}

func TestGradebookTakesCare(t *testing.T) {
	const mouse, jane, zoe, richard = 6, 3, 4, 5
	for name, c := range map[string]struct {
		change        func(r *Results)
		has, hasNot   string
		noteMentioned string
	}{
		"late":    {func(r *Results) { s := &r.Submissions[0]; s.Status, s.OnTime, s.Score = Late, s.Score, new(0.0) }, "Section A,0\n", "89.5", ""},
		"flagged": {func(r *Results) { r.Submissions[2].Review = []Flag{{Kind: "roster-match"}} }, "jdoe", "rroe", "[release: roster-match]"},
		"graded":  {func(r *Results) { r.Roster.Rows[richard][mouse] = "70" }, "jdoe", "rroe", "already graded"},
		"late, but graded": {func(r *Results) {
			s := &r.Submissions[0]
			s.Status, s.Score, r.Roster.Rows[jane][mouse] = Late, new(0.0), "70"
		}, "rroe", "jdoe", "late, but already graded"},
		"a zero again": {func(r *Results) { r.Roster.Rows[richard][mouse] = "0.00" }, "Section B,0\n", "zmus", "1 of 3 rows"},
		"excused":      {func(r *Results) { r.Roster.Rows[jane][mouse] = "EX" }, "rroe", "jdoe", "excused"},
		"formula":      {func(r *Results) { r.Roster.Rows[jane][0] = "=1+1" }, "\n'=1+1,", "\n=", ""},
		"nobody":       {func(r *Results) { r.Submissions[0].Student.RosterRow = 0 }, "rroe", "89.5", "not found"},
		"chosen":       {func(r *Results) { r.Roster.Column = "quiz" }, "Quiz 1 (500)", "Mouse", "out of 10.00"},
		"in use":       {func(r *Results) { r.Roster.Rows[0][mouse] = "Mouse essay (501)" }, "", "Student", "--column"},
		"twice":        {func(r *Results) { r.Roster.Rows[0][mouse-1] = "Mouse (500)" }, "", "Student", "--column"},
		"free": {func(r *Results) { r.Roster.Rows[0][mouse], r.Roster.Rows[zoe][mouse] = "Project 2: Mouse (501)", "" },
			"Project 2", "Quiz", "fills the column"},
	} {
		r := bookOf(t, "canvas", "canvas.csv")
		c.change(r)
		_, data, notes := gradebook(r)
		if text := string(data); !strings.Contains(text, c.has) || strings.Contains(text, c.hasNot) || !strings.Contains(strings.Join(notes, "\n"), c.noteMentioned) {
			t.Errorf("%s: got %q and\n%s", name, notes, text)
		}
	}
}
