package class

import (
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/course/intake"
)

const plain = "Name,ID,Login\nJane Doe,1001,jdoe\nRichard Q. Roe,1002,rroe\nZoë Müstermann,1003,zoe\n"

func saved(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func export(name string) string { return filepath.Join("..", "roster", "testdata", name) }

func decided(t *testing.T, students ...string) string {
	return saved(t, "o.yaml", "format: 1\nstudents:\n  "+strings.Join(students, "\n  ")+"\n")
}

func work(name string, students ...intake.Student) intake.Submission {
	return intake.Submission{Name: name, Students: students}
}

func classOf(lms string, works ...intake.Submission) *intake.Download {
	return &intake.Download{LMS: lms, Class: true, Submissions: works}
}

// check compares rows written as "name status #roster-row =work !flag".
func check(t *testing.T, d *intake.Download, o Options, want ...string) *List {
	t.Helper()
	l, err := Enrol(d, o)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, e := range l.Entries {
		row := e.Row.Name + " " + string(e.Row.Status)
		if e.Row.Student.RosterRow > 0 {
			row += fmt.Sprintf(" #%d", e.Row.Student.RosterRow)
		}
		if e.Work != nil && e.Work.Name != e.Row.Name {
			row += " =" + e.Work.Name
		}
		for _, f := range e.Row.Review {
			row += " !" + f.Kind
		}
		got = append(got, row)
		for _, other := range l.Entries {
			notes := strings.Join(e.Row.Notes, " ")
			if name := other.Row.Student.Name; other.Row.Name != e.Row.Name && (len(other.Row.Name) > 3 && strings.Contains(notes, other.Row.Name) || name != "" && strings.Contains(notes, name)) {
				t.Errorf("the notes of %s name another student: %s", e.Row.Name, notes)
			}
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n\t%s\nwant\n\t%s", strings.Join(got, "\n\t"), strings.Join(want, "\n\t"))
	}
	return l
}

func TestFolderNames(t *testing.T) {
	o := Options{Roster: saved(t, "r.csv", plain)}
	for folder, row := range map[string]int{
		"doe-jane": 1, "doejane": 1, "Jane_Doe": 1, "JDOE": 1, "01001": 1, "mouse-jdoe": 1, "jdoe_hw3": 1, "hw3-jane-doe": 1,
		"roe-richard": 2, "mustermann-zoe": 3, "muestermann-zoe": 3,
		"jane": 0, "sample-zoe": 0, "mary-jane-doe": 0, "jdoe-rroe": 0, "stranger": 0,
	} {
		l, err := Enrol(classOf("", work(folder)), o)
		if err != nil {
			t.Fatal(err)
		}
		e := l.Entries[slices.IndexFunc(l.Entries, func(e Entry) bool { return e.Work != nil })]
		if e.Row.Student.RosterRow != row || (len(e.Row.Review) > 0) != (row == 0) {
			t.Errorf("%s: matched row %d, want %d; flags %v", folder, e.Row.Student.RosterRow, row, e.Row.Review)
		}
	}
	check(t, classOf("", work("mouse-zoe"), work("mouse-doe-jane"), work("mouse-stranger")), o,
		"mouse-doe-jane graded #1", "mouse-stranger graded !roster-match", "mouse-zoe graded #3", "roe-richard-q missing #2")
}

func TestAmbiguityIsFlaggedAndCanBeSettled(t *testing.T) {
	o := Options{Roster: saved(t, "r.csv", plain+"Jane Doe,1004,jdoe2\n")}
	d := classOf("brightspace", work("doe-jane", intake.Student{Name: "Jane Doe"}), work("z", intake.Student{Login: "zoe"}))
	check(t, d, o, "doe-jane graded !roster-match", "doe-jane-jdoe missing #1 !roster-match", "doe-jane-jdoe2 missing #4 !roster-match",
		"roe-richard-q missing #2", "z graded #3")
	o.Overrides = decided(t, "Jane Doe: [{match: 1004, reason: r}]")
	check(t, d, o, "doe-jane graded #4", "doe-jane-jdoe missing #1", "roe-richard-q missing #2", "z graded #3")
}

func TestTwoSubmissionsForOneStudent(t *testing.T) {
	o := Options{Roster: saved(t, "r.csv", "Name,Login\nJane Doe,jdoe\n")}
	d := classOf("", work("doe-jane"), work("jdoe"))
	check(t, d, o, "doe-jane graded !roster-match", "doe-jane-jdoe missing #1 !roster-match", "jdoe graded !roster-match")
	o.Overrides = decided(t, "doe-jane: [{match: nobody, reason: r}]")
	check(t, d, o, "doe-jane graded", "jdoe graded #1")
}

func TestIDs(t *testing.T) {
	// In one LMS the id decides, even against a name, which may then be a group's.
	d := classOf("canvas", work("a", intake.Student{Name: "newnamejane", ID: "101"}), work("b", intake.Student{Name: "vanroerichard", ID: "70003"}))
	check(t, d, Options{Roster: export("canvas.csv")},
		"a graded #3", "b graded !roster-match", "mustermann-zoe missing #4 !group", "van-roe-richard missing #5 !roster-match !group")
	d = classOf("moodle", work("group-1", intake.Student{Name: "Group 1", ID: "103"}), work("j", intake.Student{Name: "Jane Doe", ID: "101"}))
	check(t, d, Options{Roster: export("moodle-de.csv")},
		"group-1 graded !roster-match", "j graded #1", "mustermann-zoe missing #2 !roster-match", "roe-richard-van missing #3 !roster-match")
	// Moodle's 1002 is not the registrar's 1002.
	d = classOf("moodle", work("a", intake.Student{Name: "Jane Doe", ID: "1002"}))
	l := check(t, d, Options{Roster: saved(t, "r.csv", plain)}, "a graded #1", "mustermann-zoe missing #3", "roe-richard-q missing #2")
	if mine, other := l.Entries[0].Row.Student.ID, l.Entries[2].Row.Student.ID; mine != "1002" || other != "" {
		t.Errorf("ids for the import are %q and %q", mine, other)
	}
}

func TestTheWrongRosterExportsNoZeros(t *testing.T) {
	l := check(t, classOf("", work("stranger")), Options{Roster: saved(t, "r.csv", "Name\nAux\n")},
		"aux-student missing #1 !roster-match", "stranger graded !roster-match")
	if len(l.Notes) != 1 {
		t.Errorf("notes: %q", l.Notes)
	}
}

func TestOverridesReachTheirStudent(t *testing.T) {
	o := Options{Roster: saved(t, "r.csv", plain), Items: map[string]*big.Rat{"a": big.NewRat(1, 1)}, Penalties: []string{"names"},
		Overrides: decided(t, "1001: [{item: a, score: 0.25, reason: why}, {waive: names, reason: r}, {comment: Neat, reason: r}]",
			"zoe: [{waive: names, reason: r}]")}
	e := check(t, classOf("", work("jdoe")), o, "jdoe graded #1", "mustermann-zoe missing #3 !override", "roe-richard-q missing #2").Entries[0]
	if got := fmt.Sprint(e.Adjust, e.Row.Overrides); got != "{map[a:1/4] [names]} [{score a set to 0.25 why} {waiver penalty names waived r} {comment Neat r}]" {
		t.Error(got)
	}
	l := check(t, &intake.Download{Submissions: []intake.Submission{work("jdoe")}}, o, "jdoe graded #1")
	if len(l.Notes) != 1 || len(l.Entries[0].Row.Overrides) != 3 {
		t.Errorf("one submission: %+v", l)
	}
}

func TestWrongCalls(t *testing.T) {
	const note = ": [{comment: c, reason: r}]"
	for want, o := range map[string]Options{
		`o.yaml:3: no student is known as "jane"`:     {Overrides: decided(t, "jane"+note)},
		`o.yaml:3: "Jane Doe" could be any of`:        {Overrides: decided(t, "Jane Doe"+note)},
		`o.yaml:4: "jdoe" and "1001" are the same`:    {Overrides: decided(t, "1001"+note, "jdoe"+note)},
		`o.yaml:3: nobody on the roster is known as`:  {Overrides: decided(t, "jdoe: [{match: x, reason: r}]")},
		`o.yaml:4: Jane Doe (jdoe) is already`:        {Overrides: decided(t, "jdoe: [{match: jdoe, reason: r}]", "zoe: [{match: 1001, reason: r}]")},
		`o.yaml:3: "2026-10-05" needs a time zone`:    {Overrides: decided(t, "jdoe: [{extension: 2026-10-05, reason: r}]")},
		`o.yaml:3: the extension ends before --due`:   {Overrides: decided(t, "jdoe: [{extension: 2025-10-05, reason: r}]"), Due: "2026-10-02 Z"},
		`--due: "2026-10-02 23:59" needs a time zone`: {Due: "2026-10-02 23:59"},
		`--column "Essay" is not a grade column`:      {Roster: export("canvas.csv"), Column: "Essay"},
	} {
		if o.Roster == "" {
			o.Roster = saved(t, "r.csv", plain+"Jane Doe,1004,jdoe2\n")
		}
		if _, err := Enrol(classOf("", work("jdoe"), work("zoe")), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestShardsSplitAClassStably(t *testing.T) {
	d := classOf("gradescope")
	for i := range 100 {
		d.Submissions = append(d.Submissions, work(fmt.Sprint("s", i), intake.Student{ID: fmt.Sprint(i)}, intake.Student{ID: fmt.Sprint("p", i)}))
	}
	homes := func(d *intake.Download) map[string]int {
		l, err := Enrol(d, Options{})
		if err != nil {
			t.Fatal(err)
		}
		home := map[string]int{}
		for index := 1; index <= 4; index++ {
			share := l.Shard(index, 4)
			if len(share) < len(l.Entries)/8 {
				t.Errorf("shard %d has only %d", index, len(share))
			}
			for _, e := range share {
				home[e.Row.Name] += index
			}
		}
		return home
	}
	all := homes(d)
	for i := range 100 {
		if own, partner := all[fmt.Sprint("s", i)], all[fmt.Sprint("p", i)]; own != partner || own < 1 || own > 4 {
			t.Errorf("pair %d is in shards %d and %d", i, own, partner)
		}
	}
	delete(all, "s0")
	delete(all, "p0")
	if !reflect.DeepEqual(all, homes(classOf("gradescope", d.Submissions[1:]...))) {
		t.Error("students moved when another left")
	}
}

func TestParseShard(t *testing.T) {
	if index, count, err := ParseShard("02/8"); index != 2 || count != 8 || err != nil {
		t.Error(index, count, err)
	}
	for _, bad := range []string{"", "2", "0/4", "5/4", "-1/4", "1/0", "1/2/3", "1/10001"} {
		if _, _, err := ParseShard(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func BenchmarkEnrol(b *testing.B) {
	for _, n := range []int{100, 1000} {
		d, list := classOf(""), "Name,Login\n"
		for i := range n {
			d.Submissions = append(d.Submissions, signed(fmt.Sprint("mouse-u", i), "Jane Doe", strings.Repeat("val x = 1 // one\n", 500)))
			list += fmt.Sprintf("Given%d Family%d,u%d\n", i, i, i+n/10)
		}
		o := Options{Roster: saved(b, "r.csv", list), Pairs: true}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if _, err := Enrol(d, o); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
