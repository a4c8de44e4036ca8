package class

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/internal/course/intake"
)

func TestParseDeadline(t *testing.T) {
	for text, want := range map[string]string{ // the first late moment, or the error
		"2026-10-02 23:59 America/Denver":    "2026-10-03T06:00:00Z",
		"2026-12-02 11:59 pm America/Denver": "2026-12-03T07:00:00Z",
		"2026-10-02 America/Denver":          "2026-10-03T06:00:00Z",
		"2026-10-02T23:59:00-06:00":          "2026-10-03T05:59:01Z",
		"2 Oct 2026 11:59 pm America/Denver": "2026-10-03T06:00:00Z",
		"2.10.2026 23:59 Europe/Oslo":        "2026-10-02T22:00:00Z",
		"2026-10-02T12:00Z":                  "2026-10-02T12:01:00Z",
		"2026-10-02 12:00 UTC+0530":          "2026-10-02T06:31:00Z",
		"2026-10-02 23:59":                   "needs a time zone",
		"2026-10-02 23:59 EST":               "needs a time zone",
		"2026-10-02 23:59 Local":             "needs a time zone",
		"2026-10-02 23:59 Mars/Olympus":      "needs a time zone",
		"10/02/2026 23:59 Z":                 "cannot read",
		"2026-02-30 23:59 Z":                 "no such date",
		"2026-11-01 01:30 America/Denver":    "the clocks change",
		"2026-03-08 02:30 America/Denver":    "the clocks change",
	} {
		d, err := parseDeadline(text, nil)
		if err == nil && d.at.Add(d.span).UTC().Format(time.RFC3339) != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want %s", text, d, err, want)
		}
	}
}

func TestLateness(t *testing.T) {
	oct := func(day, hour, minute, second int) time.Time {
		return time.Date(2026, 10, day, hour, minute, second, 0, time.UTC)
	}
	d := classOf("",
		intake.Submission{Name: "a", Submitted: oct(3, 5, 59, 59)},
		intake.Submission{Name: "b", Submitted: oct(3, 6, 0, 0)},
		intake.Submission{Name: "c", Submitted: oct(3, 0, 0, 0), Local: true},
		intake.Submission{Name: "d", Late: true},
		intake.Submission{Name: "e", Submitted: oct(1, 0, 0, 0), Late: true},
		intake.Submission{Name: "f", Submitted: oct(9, 0, 0, 0)},
	)
	check(t, d, Options{}, "a graded", "b graded", "c graded", "d late", "e late", "f graded")
	o := Options{Due: "2026-10-02 23:59 America/Denver"}
	l := check(t, d, o, "a graded", "b late", "c late", "d late", "e late !lateness", "f late")
	if got := l.Entries[2].Row.Submitted.Format(time.RFC3339); got != "2026-10-03T00:00:00-06:00" {
		t.Errorf("the local time became %s", got)
	}
	if len(l.Notes) != 1 || !strings.Contains(l.Notes[0], "could not be judged for 1 of 6") {
		t.Errorf("notes: %q", l.Notes)
	}
	const extended = ": [{extension: 2026-10-04, reason: r}]"
	o.Overrides = decided(t, "b: [{accept-late: true, reason: r}]", "c"+extended, "d"+extended, "e"+extended, "f"+extended)
	check(t, d, o, "a graded", "b graded", "c graded", "d late !lateness", "e graded", "f late")
}

func TestMoodleWorksheetCarriesLateness(t *testing.T) {
	d := classOf("moodle", work("j", intake.Student{ID: "101"}), work("z", intake.Student{ID: "102"}))
	const absent = "roe-richard-van missing #3"
	check(t, d, Options{Roster: export("moodle-de.csv")}, "j graded #1", absent, "z late #2")
	check(t, d, Options{Roster: export("moodle-unknown.csv")}, "j graded #1", absent, "z graded #2 !lateness")
	check(t, d, Options{Roster: export("moodle.csv"), Due: "2026-10-02 21:00 Europe/Oslo"}, "j graded #1", absent, "z late #2")
	check(t, classOf("moodle", d.Submissions[0]), Options{Roster: export("moodle.csv")}, "j graded #1", "mustermann-zoe missing #2 !roster-match", absent)
}

// worksheet has a row for each "status|due date|last modified", for the students a, b, c and so on.
func worksheet(t *testing.T, rows ...string) (*intake.Download, string) {
	d, text := classOf("moodle"), "Identifier|Full name|Status|Due date|Last modified (submission)|Grade|Maximum grade|Last modified (grade)\n"
	for i, row := range rows {
		name := string(rune('a' + i))
		text += fmt.Sprintf("Participant %d|%s|%s||100|-\n", i+1, strings.Repeat(name, 3), row)
		if !strings.HasSuffix(row, "|-") {
			d.Submissions = append(d.Submissions, work(name, intake.Student{ID: fmt.Sprint(i + 1)}))
		}
	}
	return d, saved(t, "w.csv", text)
}

func TestMoodlesOwnDatesOutrankDue(t *testing.T) {
	const class, longer = "Monday, 9 November 2026, 5:00 PM", "Thursday, 12 November 2026, 5:00 PM"
	d, sheet := worksheet(t,
		"Submitted for grading - Extension granted until: "+longer+"|"+class+"|Wednesday, 11 November 2026, 8:00 AM",
		"Submitted for grading|"+longer+"|11.11.2026 08:00",
		"Submitted for grading - 1 day 2 hours late - Extension granted until: "+longer+"|"+class+"|Friday, 13 November 2026, 7:00 PM",
		"Draft (not submitted)|"+class+"|2026-11-01 08:00",
		"No submission - Extension granted until: "+longer+"|"+class+"|-",
		"No submission|"+longer+"|-",
		"No submission - Assignment is overdue by: 2 days - Extension granted until: "+longer+"|"+class+"|-",
		"No submission - Assignment is overdue by: 5 days|"+class+"|-",
		"Submitted for grading|"+class+"|2026-11-09 17:01",
	)
	l := check(t, d, Options{Roster: sheet, Due: "2026-11-09 17:00 Europe/Oslo", Late: &LatePolicy{CountsDays: true}},
		"a graded #1", "b graded #2", "c late #3", "d graded #4 !draft", "eee-5 missing #5 !lateness", "fff-6 missing #6 !lateness",
		"ggg-7 missing #7", "hhh-8 missing #8", "i late #9")
	if days := l.Entries[2].Row.DaysLate; days != 2 || !strings.Contains(fmt.Sprint(l.Notes), "put 2 of the rows on time") {
		t.Errorf("%d days late, with the notes %q", days, l.Notes)
	}
}

func TestDueCountsWhereMoodleHasNoDueTime(t *testing.T) {
	d, sheet := worksheet(t, "Submitted for grading||2026-11-09 17:01", "Submitted for grading||2026-11-09 17:00", "Submitted for grading||03/04/2026 10:00")
	check(t, d, Options{Roster: sheet, Due: "2026-11-09 17:00 Europe/Oslo"}, "a late #1", "b graded #2", "c graded #3 !lateness")
}

func TestGradescopesLatenessOutranksDue(t *testing.T) {
	at := time.Date(2026, 11, 11, 8, 0, 0, 0, time.UTC)
	d := classOf("gradescope")
	for _, id := range []string{"1", "2", "3", "4"} {
		d.Submissions = append(d.Submissions, intake.Submission{Name: "s" + id, Students: []intake.Student{{ID: id}}, Submitted: at})
	}
	l := check(t, d, Options{Due: "2026-11-09 17:00 Z", Late: &LatePolicy{CountsDays: true}, Roster: saved(t, "g.csv",
		"SID,Total Score,Submission ID,Submission Time,Lateness (H:M:S)\n1,,7,2026-11-11 01:00:00 -0700,00:00:00\n"+
			"2,,8,2026-11-11 01:00:00 -0700,03:00:00\n3,,9,2026-11-01 01:00:00 -0700,00:00:00\n4,,6,11/11/2026 1:00,0:00:00\n")},
		"s1 graded #1", "s2 late #2", "s3 late #3 !lateness", "s4 graded #4")
	if days := l.Entries[1].Row.DaysLate; days != 1 {
		t.Errorf("3 hours after a personal due time count as %d days", days)
	}
}

func TestDaysLate(t *testing.T) {
	o := Options{Due: "2026-10-02 23:59 Z", Late: &LatePolicy{Grace: 15 * time.Minute, CountsDays: true}}
	for _, c := range []struct{ at, free, want string }{
		{"10-03 00:14:59", "", "graded 0 0"},
		{"10-03 00:15:00", "", "late 1 0"},
		{"10-03 23:59:59", "0", "late 1 0"},
		{"10-04 00:00:00", "-", "late 2 0"},
		{"10-04 00:00:00", "1", "late 1 1"},
		{"10-04 00:00:00", "3.0", "graded 0 2"},
	} {
		at, _ := time.Parse(time.DateTime, "2026-"+c.at)
		o.Roster = saved(t, "r.csv", "Login,Late days left\na,"+c.free+"\n")
		l, err := Enrol(classOf("", intake.Submission{Name: "a", Submitted: at}), o)
		if err != nil {
			t.Fatal(err)
		}
		if row := l.Entries[0].Row; fmt.Sprint(row.Status, " ", row.DaysLate, row.FreeDays) != c.want || row.Review != nil {
			t.Errorf("%+v: got %+v", c, row)
		}
	}
}

func TestAMarkWithoutATime(t *testing.T) {
	d := classOf("canvas", intake.Submission{Name: "a", Late: true})
	check(t, d, Options{Late: &LatePolicy{}}, "a late")
	check(t, d, Options{Late: &LatePolicy{Grace: time.Minute}}, "a late !lateness")
	check(t, d, Options{Late: &LatePolicy{FreeDays: "Tokens"}}, "a late !lateness")
	o := Options{Late: &LatePolicy{CountsDays: true}}
	check(t, d, o, "a late !lateness")
	o.Overrides = decided(t, "a: [{days-late: 3, reason: r}]")
	if days := check(t, d, o, "a late").Entries[0].Row.DaysLate; days != 3 {
		t.Errorf("%d days late", days)
	}
}

func TestBadFreeDays(t *testing.T) {
	for text, want := range map[string]string{
		"Login,Tokens\na,1.5\n": `r.csv:2: "1.5" is not a whole number of free late days`,
		"Login,Days\na,1\n":     `from the column "Tokens", which is not there`,
	} {
		_, err := Enrol(classOf("", work("a")), Options{Roster: saved(t, "r.csv", text), Late: &LatePolicy{FreeDays: "Tokens"}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
