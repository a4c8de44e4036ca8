package class

import (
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
