package roster

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/internal/files/dates"
)

// A worksheet's status is a list, such as "Submitted for grading - 2 hours 5 mins
// late - Extension granted until: Monday, 5 October 2026, 11:59 PM". Moodle judges
// lateness by the student's own due time, extension included.

const (
	lateWords  = "late spat spater verspatet retard tard tarde retraso atrasado atraso ritardo laat"
	draftWords = "draft reopened entwurf brouillon borrador rascunho bozza concept luonnos utkast kladde"
)

func hasAnyWord(text, words string) bool {
	return slices.ContainsFunc(Words(text), func(w string) bool { return slices.Contains(strings.Fields(words), w) })
}

func (l Layout) worksheetRecord(row []string) (r Record) {
	modified := l.Find("Last modified (submission)")
	if modified < 0 {
		modified = l.modifiedColumn()
	}
	r.HandedIn = len(l.values(row, modified)) > 0
	if stamp := l.timeIn(row, modified); stamp.Unit != dates.Day && stamp.Unit != 0 {
		r.Submitted, r.Local = stamp.Wall, true
	}
	r.Due = l.timeIn(row, l.Find("Due date", "Fälligkeitsdatum", "Date limite", "Fecha de entrega", "Data de entrega")).LastMinute()

	parts := dash().Split(strings.ReplaceAll(l.status(row), "\n", " - ")+" ", -1)
	// In any language, a draft's status has a remark in brackets: "Draft (not submitted)".
	r.Draft = hasAnyWord(parts[0], draftWords) || r.HandedIn && strings.ContainsAny(parts[0], "(（")
	for _, part := range parts[1:] {
		switch {
		case !strings.ContainsAny(part, "0123456789"):
		case year().MatchString(part):
			r.Extended, r.Due = true, dateWithin(part).LastMinute()
		case !r.HandedIn && !hasAnyWord(part, "late"):
			r.Overdue = true
		case hasAnyWord(part, lateWords):
			r.Late, r.LateBy = true, spanInWords(part)
		default:
			r.Unclear = l.status(row)
		}
	}
	return r
}

func (l Layout) status(row []string) string {
	if column := l.Find("Status", "Statut", "Estado", "Stato"); column >= 0 {
		return at(row, column)
	}
	// The status follows the columns that say who the student is.
	grade, _ := l.worksheetGrade()
	status := ""
	for i := grade - 1; i > 0; i-- {
		if text := at(row, i); !slices.Contains(l.Identity(), i) && !slices.Contains(l.columns[group], i) && (text != "" && !dash().MatchString(status)) {
			status = text
		}
	}
	return status
}

// dateWithin finds a date after some words. It returns the zero Stamp if there is none.
func dateWithin(text string) dates.Stamp {
	words := strings.Fields(text)
	for i := range words {
		if stamp, err := dates.Parse(strings.Join(words[i:], " "), dates.Unknown); err == nil {
			return stamp
		}
	}
	return dates.Stamp{}
}

// spanInWords reads a span such as "1 day 2 hours". It returns 0 if a unit is unknown.
func spanInWords(text string) (span time.Duration) {
	units := map[time.Duration]string{
		dates.Day:   "day days tag tage jour jours dia dias giorno giorni dag dagen",
		time.Hour:   "hour hours stunde stunden heure heures h hora horas ora ore uur uren",
		time.Minute: "min mins minute minuten minutes minuto minutos minuti minuut",
		time.Second: "sec secs sek sekunde sekunden s segundo segundos secondo secondi seconde seconden",
	}
	words := Words(text)
	for i, word := range words {
		n, err := strconv.ParseUint(word, 10, 16)
		if err != nil {
			continue
		}
		before := span
		for unit, names := range units {
			if hasAnyWord(at(words, i+1), names) {
				span += time.Duration(n) * unit
			}
		}
		if span == before && n > 0 {
			return 0
		}
	}
	if span >= time.Hour {
		span += time.Second // Moodle shows two units and drops the rest, so "1 day" is into the second day
	}
	return span
}

// compareRecords adds what only the whole worksheet shows.
func (r *Roster) compareRecords() {
	judges, count := false, map[time.Time]int{}
	var usual time.Time
	for _, p := range r.People {
		judges = judges || p.Late || p.Overdue
		if p.Extended || p.Due.IsZero() {
			continue
		}
		count[p.Due]++
		if count[p.Due] > count[usual] || count[p.Due] == count[usual] && p.Due.Before(usual) {
			usual = p.Due
		}
	}
	for i := range r.People {
		p := &r.People[i]
		p.Extended = p.Extended || p.Due.After(usual)
		// The lack of a late mark tells something only if the assignment has a due time in Moodle.
		inTime := judges || p.Extended
		if !p.Due.IsZero() && !p.Submitted.IsZero() {
			inTime = !p.Submitted.After(p.Due)
		} else if !p.Due.IsZero() {
			inTime = true
		}
		p.OnTime = p.HandedIn && inTime && !p.Late && p.Unclear == ""
	}
}
