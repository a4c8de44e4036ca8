package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/internal/files/dates"
)

// A Record is what the export of one assignment says about a student's submission.
type Record struct {
	HandedIn  bool
	Draft     bool      // the files were uploaded, and never submitted
	Submitted time.Time // zero if it is not given or cannot be read
	Local     bool      // Submitted is a wall-clock reading, held as UTC

	Due      time.Time // the student's own due time on the wall clock, if it is given
	Extended bool      // the student has more time than the class
	Overdue  bool      // nothing was handed in, and the student's time has run out

	OnTime  bool          // the LMS judged it so
	Late    bool          // the LMS marked it so
	LateBy  time.Duration // 0 if the mark does not say
	Unclear string        // a status that may be a late mark in an unknown language
}

// timeIn reads a date and time in a column. It returns the zero Stamp if it cannot.
func (l Layout) timeIn(row []string, column int) dates.Stamp {
	order, known := l.orders[column]
	if !known {
		var texts []string
		for _, other := range l.rows {
			texts = append(texts, at(other, column))
		}
		order = dates.OrderOf(texts)
		l.orders[column] = order
	}
	stamp, err := dates.Parse(at(row, column), order)
	if err != nil {
		return dates.Stamp{}
	}
	return stamp
}

func (l Layout) gradescopeRecord(row []string) (r Record) {
	column := l.Find("Submission Time")
	r.HandedIn = at(row, column) != "" || at(row, l.Find("Submission ID")) != ""
	if stamp := l.timeIn(row, column); stamp.Unit != dates.Day && stamp.Unit != 0 {
		r.Submitted, r.Local = stamp.Wall, true
		if zone, err := time.Parse("Z0700", strings.ReplaceAll(stamp.Rest, ":", "")); err == nil {
			_, offset := zone.Zone()
			r.Submitted, r.Local = stamp.Wall.Add(-time.Duration(offset)*time.Second).In(time.FixedZone("", offset)), false
		}
	}
	lateness := at(row, l.Find("Lateness (H:M:S)"))
	r.Late, r.LateBy = strings.ContainsAny(lateness, "123456789"), clockSpan(lateness)
	r.OnTime = r.HandedIn && !r.Late && strings.Contains(lateness, "0")
	return r
}

// clockSpan reads H:M:S, or the fraction of a day that a spreadsheet makes of it. Otherwise it returns 0.
func clockSpan(text string) time.Duration {
	if days, ok := ParseNumber(text); ok && days < 1000 {
		return time.Duration(days * float64(dates.Day)).Round(time.Second)
	}
	parts := append(strings.Split(text, ":"), "0")
	if len(parts) < 3 {
		return 0
	}
	span, _ := time.ParseDuration(parts[0] + "h" + parts[1] + "m" + parts[2] + "s")
	return span
}

// freeDaysTitles are the usual titles of a column of free late days.
var freeDaysTitles = []string{"Free late days", "Late days left", "Late days remaining", "Late days", "Slip days", "Grace days"}

// ReadFreeDays gives each person the number in the column with this title, or
// with one of the usual titles if it is empty. It returns the column's title,
// which is empty if there is no such column. Its errors start with a line number.
func (r *Roster) ReadFreeDays(title string) (string, error) {
	const mostDays = 365
	titles, column := freeDaysTitles, -1
	if title != "" {
		titles = []string{title}
	}
	names := slices.Clone(r.Rows[0])
	for _, c := range r.GradeColumns() {
		names[c.Index] = c.Name
	}
	for i := 0; i < len(titles) && column < 0; i++ {
		column = slices.IndexFunc(names, func(name string) bool { return SameWords(name, titles[i]) })
	}
	if column = cmp.Or(column+1, r.Find(titles...)+1) - 1; column < 0 {
		return "", nil
	}
	for i := range r.People {
		p := &r.People[i]
		text := cmp.Or(at(r.values(r.Rows[p.Row], column), 0), "0")
		days, ok := ParseNumber(text)
		if p.FreeDays = int(min(days, mostDays)); !ok || float64(p.FreeDays) != days {
			return "", fmt.Errorf("%d: %s is not a whole number of free late days from 0 to %d", p.Line, strconv.Quote(text), mostDays)
		}
	}
	return r.Rows[0][column], nil
}
