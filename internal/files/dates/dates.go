// Package dates reads dates and times as people, spreadsheets and course sites write them.
package dates

import (
	"cmp"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/text/unicode/norm"
)

// The errors of Parse.
var (
	ErrSyntax     = errors.New("not a date")
	ErrImpossible = errors.New("no such date or time")
	ErrAmbiguous  = errors.New("the day and the month could be either way round")
)

// An Order says how to read a date such as 03/04/2026.
type Order int

// The orders. With Unknown, only a date that has one reading is accepted.
const (
	Unknown Order = iota
	DayFirst
	MonthFirst
)

// A Stamp is a date, with a time of day if one was written.
type Stamp struct {
	Wall time.Time     // what a clock shows, held as UTC
	Unit time.Duration // how exact it is: a day, a minute or a second
	Rest string        // what follows, such as a time zone
}

// Day is the Unit of a date without a time.
const Day = 24 * time.Hour

// LastMinute is Wall, but 23:59 for a date without a time.
func (s Stamp) LastMinute() time.Time {
	if s.Unit == Day {
		return s.Wall.Add(Day - time.Minute)
	}
	return s.Wall
}

type patterns struct {
	dates         []*regexp.Regexp
	clock, serial *regexp.Regexp
}

var syntax = sync.OnceValue(func() (p patterns) {
	const weekday, ordinal = `(?i)^(?:[\pL-]+\.?,? )?`, `(?:st|nd|rd|th|er|\.)?`
	for _, date := range []string{
		`(?P<y>\d{4})[-/.年년] ?(?P<m>\d\d?)[-/.月월] ?(?P<d>\d\d?)[日일.]?`,
		`(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)`,
		`(?P<d>\d\d?)\. ?(?P<m>\d\d?)\. ?(?P<y>\d{4}|\d\d)\b`,
		`(?P<either>\d\d?)[-/](?P<m>\d\d?)[-/](?P<y>\d{4}|\d\d)\b`,
		`(?P<d>\d\d?)` + ordinal + `[ -]?(?:de |of )?(?P<m>\pL+)\.?,?[ -]?(?:de )?(?P<y>\d{4}|\d\d)\b`,
		`(?P<m>\pL+)\.? (?P<d>\d\d?)` + ordinal + `,? (?P<y>\d{4})\b`,
	} {
		p.dates = append(p.dates, regexp.MustCompile(weekday+date))
	}
	p.clock = regexp.MustCompile(`(?i)^(?:T|,? (?:at |um |à )?)(\d\d?)(?:[:.h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?)?(?: ?([ap])\.? ?m\b\.?)?`)
	p.serial = regexp.MustCompile(`^[3-6]\d{4}([.,]\d+)?$`)
	return p
})

// Parse reads the date at the start of text. Months can be named in English,
// German, French, Spanish, Portuguese, Italian or Dutch.
func Parse(text string, order Order) (Stamp, error) {
	text = strings.Join(strings.Fields(norm.NFKC.String(text)), " ")
	if syntax().serial.MatchString(text) {
		days, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64) // the pattern admits only numbers
		s := Stamp{Wall: FromSerial(days), Unit: time.Second}
		if !strings.ContainsAny(text, ".,") {
			s.Unit = Day
		}
		return s, nil
	}
	for _, pattern := range syntax().dates {
		m := pattern.FindStringSubmatch(text)
		if m == nil {
			continue
		}
		field := func(name string) string {
			if i := pattern.SubexpIndex(name); i > 0 {
				return m[i]
			}
			return ""
		}
		year, month, day := number(field("y")), cmp.Or(number(field("m")), monthNamed(field("m"))), number(field("d")+field("either"))
		switch {
		case month == 0:
			continue
		case field("either") == "", day > 12, day == month:
		case month > 12, order == MonthFirst:
			day, month = month, day
		case order == Unknown:
			return Stamp{}, ErrAmbiguous
		}
		if year < 100 {
			year += 2000
		}
		date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
		if date.Day() != day || int(date.Month()) != month {
			return Stamp{}, ErrImpossible
		}
		return withClock(date, text[len(m[0]):])
	}
	return Stamp{}, ErrSyntax
}

func withClock(date time.Time, text string) (Stamp, error) {
	m := syntax().clock.FindStringSubmatch(text)
	if m == nil || m[2]+m[4] == "" {
		return Stamp{date, Day, strings.TrimSpace(text)}, nil
	}
	hour, minute, second, half := number(m[1]), number(m[2]), number(m[3]), strings.ToLower(m[4])
	if hour > 23 || minute > 59 || second > 59 || half != "" && (hour == 0 || hour > 12) {
		return Stamp{}, ErrImpossible
	}
	if half != "" {
		hour %= 12
	}
	if half == "p" {
		hour += 12
	}
	s := Stamp{date.Add(time.Duration(hour*3600+minute*60+second) * time.Second), time.Second, strings.TrimSpace(text[len(m[0]):])}
	if m[3] == "" {
		s.Unit = time.Minute
	}
	return s, nil
}

// OrderOf returns the order that the unambiguous dates among texts agree on.
func OrderOf(texts []string) Order {
	order := Unknown
	for _, text := range texts {
		fields := strings.FieldsFunc(text, func(c rune) bool { return c == '/' || c == '-' })
		if len(fields) < 3 || len(fields[0]) > 2 || number(fields[1]) == 0 {
			continue
		}
		shown := Unknown
		if number(fields[0]) > 12 {
			shown = DayFirst
		} else if number(fields[1]) > 12 {
			shown = MonthFirst
		}
		if order != Unknown && shown != Unknown && shown != order {
			return Unknown
		}
		order = cmp.Or(order, shown)
	}
	return order
}

// FromSerial turns a spreadsheet's count of days into a wall-clock time, to the nearest second.
func FromSerial(days float64) time.Time {
	const daysBefore1970 = 25569
	return time.UnixMilli(int64((days - daysBefore1970) * Day.Seconds() * 1000)).UTC().Round(time.Second)
}

// number returns 0 for what is not a number.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

var months = [...]string{
	"january januar janvier enero janeiro gennaio januari jänner",
	"february februar février febrero fevereiro febbraio februari",
	"march märz mrz mars marzo março maart mrt",
	"april avril abril aprile",
	"may mai mayo maio maggio mei",
	"june juni juin junio junho giugno",
	"july juli juillet julio julho luglio",
	"august août agosto augustus",
	"september septembre septiembre setembro settembre",
	"october oktober octobre octubre outubro ottobre",
	"november novembre noviembre novembro",
	"december dezember décembre diciembre dezembro dicembre",
}

// monthNamed takes a name or its first three or more letters. It returns 0 unless exactly one month fits.
func monthNamed(name string) (month int) {
	for i, names := range months {
		if len(name) >= 3 && strings.Contains(" "+names, " "+strings.ToLower(name)) {
			if month != 0 {
				return 0
			}
			month = i + 1
		}
	}
	return month
}
