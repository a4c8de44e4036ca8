package roster

import (
	"slices"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

// Moodle translates every title of its grading worksheet, so the worksheet is
// known by its shape: "Participant 12" in the first column, the grade before
// the maximum, and "Last modified (submission)" and "Last modified (grade)".

var (
	participant = pattern.Lazy(`^\pL\D*?(\d+)$`)
	qualified   = pattern.Lazy(`^(.+?)\s*[(（].+[)）]$`)
	address     = pattern.Lazy(`^\S+@\S+$`)
	dash        = pattern.Lazy(` [-–—] `)
	year        = pattern.Lazy(`\d{4}`)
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
		if participant().MatchString(at(row, l.participantColumn())) {
			return row
		}
	}
	return nil
}

// IsFeedback reports whether a column holds what a Moodle import would save as comments.
func (l Layout) IsFeedback(column int) bool {
	last := 0
	for i, title := range l.rows[0] {
		if qualified().MatchString(title) {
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
		if m := qualified().FindStringSubmatch(title); m != nil {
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
	mail := slices.IndexFunc(l.firstParticipant(), address().MatchString)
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

// FindGroupColumn takes as a worksheet's group column the one that has the most of
// the given names, unless a title has already shown which it is.
func (r *Roster) FindGroupColumn(names []string) {
	if r.LMS != Moodle || r.HasGroups() {
		return
	}
	wanted := map[string]bool{}
	for _, name := range names {
		wanted[squash(name)] = squash(name) != ""
	}
	grade, _ := r.worksheetGrade()
	most := 0
	for column := 1; column < grade; column++ {
		n := 0
		for _, p := range r.People {
			if wanted[squash(r.Rows[p.Row][column])] {
				n++
			}
		}
		if n > most && !slices.Contains(r.Identity(), column) {
			r.columns[group], most = []int{column}, n
		}
	}
	for i, p := range r.People {
		r.People[i].Group = r.value(r.Rows[p.Row], group)
	}
}

// Participant returns the number in a worksheet's row, or "" if it has none.
func (l Layout) Participant(row []string) string {
	return at(participant().FindStringSubmatch(at(row, l.participantColumn())), 1)
}
