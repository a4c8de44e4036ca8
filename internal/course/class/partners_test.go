package class

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/course/intake"
)

func signed(folder, authors, code string) intake.Submission {
	text := "// Student(s) Name(s): " + authors + "\n" + code
	return intake.Submission{Name: folder, Files: []intake.File{{Name: "A.scala", Text: text, Expected: true}}}
}

func TestPairs(t *testing.T) {
	const zoe = "mustermann-zoe missing #3"
	both := signed("jdoe", "Jane Doe and Richard Roe", "val a = 1 // thanks to Zoë Müstermann")
	both.Late = true
	o := Options{Roster: saved(t, "r.csv", plain)}
	check(t, classOf("", both), o, "jdoe late #1", zoe, "roe-richard-q missing #2 !partner")
	o.Pairs = true
	check(t, classOf("", both), o, "jdoe late #1", zoe, "roe-richard-q late #2 =jdoe")
	check(t, classOf("", both, signed("rroe", "Richard Roe", "val b = 2")), o, "jdoe late #1", zoe, "rroe graded #2")
	check(t, classOf("", both, signed("zoe", "Zoë Müstermann, Richard Roe", "val b = 2")), o,
		"jdoe late #1", "roe-richard-q missing #2 !partner", "zoe graded #3")
	check(t, classOf("", signed("jdoe", "Jane Doe and Rick Roe", "")), o, "jdoe graded #1 !partner", zoe, "roe-richard-q missing #2 !partner")
	check(t, classOf("", signed("jdoe", "Jane Doe\tRichard Roe", "")), o, "jdoe graded #1", zoe, "roe-richard-q missing #2 !partner")
	o.Overrides = decided(t, "jdoe: [{accept-late: true, reason: r}]")
	check(t, classOf("", both), o, "jdoe graded #1", zoe, "roe-richard-q late #2 =jdoe !override")
}

func TestPairsWithoutARoster(t *testing.T) {
	d := classOf("", signed("doe-jane", "Jane Doe, Richard Roe", "a"), signed("zm", "Zoë Müstermann", "b"))
	check(t, d, Options{}, "doe-jane graded", "zm graded")
	check(t, d, Options{Pairs: true}, "doe-jane graded", "roe-richard graded =doe-jane !partner", "zm graded")
}

func TestGroupMembersGetRows(t *testing.T) {
	jane, richard, zoe := intake.Student{Email: "jdoe@example.edu"}, intake.Student{Name: "Richard Roe", ID: "103"}, intake.Student{ID: "102"}
	check(t, classOf("gradescope", work("j", jane, richard, zoe), work("z", zoe)), Options{Roster: export("gradescope.csv")},
		"j graded #1", "roe-richard graded #3 =j", "z late #2 !partner")
}

func TestIdentical(t *testing.T) {
	const pair = "Jane Doe, Richard Roe"
	check(t, classOf("", signed("a", "Jane Doe", "val a = 1"), signed("b", "Richard Roe", "val  a=1\n"), signed("c", "Jane Doe", "val a = 2"), work("d"), work("e")),
		Options{}, "a graded !identical", "b graded !identical", "c graded", "d graded", "e graded")
	check(t, classOf("", signed("doe-jane", pair, "x"), signed("roe-richard", pair, "x")), Options{}, "doe-jane graded", "roe-richard graded")

	beside := func(folder, code string) intake.Submission {
		s := signed(folder, "", "run: main.py")
		s.Files = append(s.Files, intake.File{Name: "main.py", Text: code})
		return s
	}
	one, another := strings.Repeat("print(1)\n", 20), strings.Repeat("print(2)\n", 20)
	check(t, classOf("", beside("a", one), beside("b", another), beside("c", one)), Options{}, "a graded !identical", "b graded", "c graded !identical")
	check(t, classOf("", beside("a", "x"), beside("b", "y")), Options{}, "a graded !identical", "b graded !identical")

	d := classOf("")
	for i := range 200 {
		d.Submissions = append(d.Submissions, signed(fmt.Sprint("s", i), "", "???"))
	}
	l, err := Enrol(d, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := l.Entries[1].Row.Review[0].Detail; got != "The same files, apart from names and white space, as s0, s2, s3, s4 and 195 more." {
		t.Error(got)
	}
}
