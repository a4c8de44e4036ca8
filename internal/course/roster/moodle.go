package roster

import (
	"regexp"
	"slices"
	"strings"
	"time"
)

// Moodle translates every title of its grading worksheet, so the worksheet is
// known by its shape: "Participant 12" in the first column, the grade before
// the maximum, and "Last modified (submission)" and "Last modified (grade)".

var (
	participant = regexp.MustCompile(`^\pL\D*?(\d+)$`)
	qualified   = regexp.MustCompile(`^(.+?)\s*[(（].+[)）]$`)
	address     = regexp.MustCompile(`^\S+@\S+$`)
	dash        = regexp.MustCompile(` [-–—] `)
	year        = regexp.MustCompile(`\d{4}`)
)

func (l Layout) isWorksheet() bool {
	if l.has("identifier") && l.has("lastmodifiedgrade") {
		return true
	}
	return l.modifiedColumn() >= 0 && l.firstParticipant() != nil
}

func (l Layout) participantColumn() int { return max(0, l.Find("Identifier", "ID")) }

// firstParticipant returns the first student's row, or nil if it is not near the header.
func (l Layout) firstParticipant() []string {
	for _, row := range l.rows[1:min(len(l.rows), 4)] {
		if participant.MatchString(at(row, l.participantColumn())) {
			return row
		}
	}
	return nil
}

// IsFeedback reports whether a column holds what a Moodle import would save as comments.
func (l Layout) IsFeedback(column int) bool {
	last := 0
	for i, title := range l.rows[0] {
		if qualified.MatchString(title) {
			last = i
		}
	}
	grade, _ := l.worksheetGrade()
	return l.LMS == Moodle && grade >= 0 && column > max(last, grade, l.participantColumn())
}

// modifiedColumn finds "Last modified (submission)": the first of two titles
// that differ only within brackets. It returns -1 if there is none.
func (l Layout) modifiedColumn() int {
	seen := map[string]int{}
	for i, title := range l.rows[0] {
		if m := qualified.FindStringSubmatch(title); m != nil {
			if first, ok := seen[m[1]]; ok {
				return first
			}
			seen[m[1]] = i
		}
	}
	return -1
}

func (l Layout) describeWorksheet() {
	l.putFirst(l.participantColumn())
	mail := slices.IndexFunc(l.firstParticipant(), address.MatchString)
	if mail > 1 && l.columns[email] == nil {
		l.columns[email] = []int{mail}
	}
	// With blind marking there is neither a name nor an address.
	if mail > 1 && l.columns[fullName] == nil {
		l.columns[fullName] = []int{1}
	}
}

// worksheetGrade returns the columns of the grade and its maximum, or -1.
func (l Layout) worksheetGrade() (grade, maximum int) {
	if grade = l.Find("Grade", "Bewertung"); grade >= 0 {
		return grade, l.Find("Maximum Grade", "Bestwertung")
	}
	// Between the maximum and the time stands "Grade can be changed".
	maximum = l.modifiedColumn() - 2
	if _, ok := ParseNumber(at(l.firstParticipant(), maximum)); !ok || maximum < 2 {
		return -1, -1
	}
	return maximum - 1, maximum
}

var lateWords = strings.Fields("late spat spater verspatet retard tard tarde retraso atrasado atraso ritardo laat")

// readWorksheet takes the participant's number, lateness and time from a row.
func (l Layout) readWorksheet(p *Person, row []string) {
	if m := participant.FindStringSubmatch(at(p.IDs, 0)); m != nil {
		p.IDs[0] = m[1]
	}
	// A status reads "Submitted for grading - 2 hours 5 mins late - Graded".
	grade, _ := l.worksheetGrade()
	status := at(row, l.Find("Status"))
	for i := 2; i < grade && status == ""; i++ {
		if dash.MatchString(row[i]) {
			status = row[i]
		}
	}
	for _, part := range dash.Split(status+" ", -1)[1:] {
		switch {
		case !strings.ContainsAny(part, "0123456789"), year.MatchString(part): // no span of time
		case slices.ContainsFunc(Words(part), func(w string) bool { return slices.Contains(lateWords, w) }):
			p.Late = true
		default:
			p.Unclear = status
		}
	}
	for _, layout := range []string{"Monday, 2 January 2006, 3:04 PM", "Monday, January 2, 2006, 3:04 PM", "Monday, 2 January 2006, 15:04"} {
		if t, err := time.Parse(layout, at(row, l.Find("Last modified (submission)"))); err == nil {
			p.Submitted, p.Local = t, true
		}
	}
}
