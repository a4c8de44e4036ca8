package roster

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

var (
	canvasColumn      = pattern.Lazy(`^(.*?)\s*[(（]\d+[)）]$`)
	blackboardColumn  = pattern.Lazy(`(?i)^(.*?)\s*\[[^\]]*?:\s*(up to )?([\d.,]*)[^\]]*\]\s*\|\d+$`)
	brightspaceColumn = pattern.Lazy(`(?i)^(.*?) Points Grade(?:\s*<.*?Max ?Points:([\d.,]+).*>|\s*<.*>)?$`)
	number            = pattern.Lazy(`^\d+([.,]\d+)?([eE][+-]?\d+)?$`)
)

// A Column is a place for grades.
type Column struct {
	Index int
	Title string // as in the header
	Name  string // without what the LMS adds to it
	Max   string // as written; empty if the export does not say
}

// ParseNumber reads a grade with a decimal point or comma.
func ParseNumber(s string) (float64, bool) {
	s = norm.NFKC.String(s)
	n, err := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	if err != nil || !number().MatchString(s) {
		return 0, false
	}
	return n, true
}

// PointsRow returns the index of Canvas's Points Possible row, or -1.
func (l Layout) PointsRow() int {
	for i := 1; l.LMS == Canvas && i < min(len(l.rows), 4); i++ {
		if at(l.rows[i], l.Find("ID")) == "" && at(l.rows[i], 0) != "" {
			return i
		}
	}
	return -1
}

// GradeColumns lists the columns that can take a grade.
func (l Layout) GradeColumns() []Column {
	var columns []Column
	identity := l.Identity()
	for i, title := range l.rows[0] {
		c := Column{Index: i, Title: title, Name: title}
		if title != "" && !slices.Contains(identity, i) && l.takesGrades(&c) {
			columns = append(columns, c)
		}
	}
	return columns
}

// takesGrades also fills in the column's name and maximum.
func (l Layout) takesGrades(c *Column) bool {
	var m []string
	switch l.LMS {
	case Canvas:
		if m = canvasColumn().FindStringSubmatch(c.Title); m != nil {
			c.Name = m[1]
		}
		if row := l.PointsRow(); row > 0 {
			c.Max = at(l.rows[row], c.Index)
		}
		_, scored := ParseNumber(c.Max) // totals are "(read only)"
		return m != nil || scored
	case Blackboard:
		if m = blackboardColumn().FindStringSubmatch(c.Title); m != nil {
			c.Name, c.Max = m[1], m[3]
		}
		return m != nil && m[2] == "" // totals are "up to" a number
	case Brightspace:
		if m = brightspaceColumn().FindStringSubmatch(c.Title); m != nil {
			c.Name, c.Max = m[1], m[2]
		}
		return m != nil
	case Moodle:
		grade, maximum := l.worksheetGrade()
		c.Max = at(l.firstParticipant(), maximum)
		return c.Index == grade || grade < 0
	}
	return true
}

// Imports reports whether the table is the export of an LMS that takes it back.
func (l Layout) Imports() bool { return l.LMS != "" && l.LMS != Gradescope }

// Choose returns the column that the instructor means: by its whole title, by
// its name, or by a part of its title.
func (l Layout) Choose(title string) (Column, error) {
	columns := l.GradeColumns()
	for _, fits := range []func(Column) bool{
		func(c Column) bool { return strings.EqualFold(c.Title, title) },
		func(c Column) bool { return SameWords(c.Name, title) },
		func(c Column) bool { return l.Imports() && HasWords(c.Title, title) },
	} {
		switch found := Filter(columns, fits); {
		case len(found) == 1:
			return found[0], nil
		case len(found) > 1:
			return Column{}, fmt.Errorf("--column %q fits %s; give the whole title", title, Titles(found))
		}
	}
	if len(columns) == 0 && l.LMS != Blackboard || !l.Imports() {
		return Column{Index: -1, Title: title, Name: title}, nil
	}
	return Column{}, fmt.Errorf("--column %q is not a grade column; the export has %s", title, Titles(columns))
}

// Filter returns the columns that fit.
func Filter(columns []Column, fits func(Column) bool) []Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c Column) bool { return !fits(c) })
}

// Titles lists columns for a message.
func Titles(columns []Column) string {
	if len(columns) == 0 {
		return "none"
	}
	var titles []string
	for _, c := range columns {
		titles = append(titles, strconv.Quote(c.Title))
	}
	return strings.Join(titles, ", ")
}
