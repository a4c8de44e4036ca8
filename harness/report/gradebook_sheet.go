package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/roster"
)

// newSheet chooses the table to fill: an LMS's export, else what the download
// tells, else a plain roster. It returns nil if there is neither LMS nor roster.
func newSheet(r *Results) (*sheet, error) {
	var given Roster
	if r.Roster != nil {
		given = *r.Roster
	}
	s := &sheet{rows: given.Rows, separator: given.Separator, codePage: given.CodePage, rowOf: func(sub *Submission) int { return sub.Student.RosterRow }}
	if len(s.rows) > 0 {
		s.Layout = roster.Describe(s.rows)
	}
	switch {
	case s.Imports():
	case r.LMS == roster.Canvas || r.LMS == roster.Moodle:
		return sheetFromDownload(r, given.Column), nil
	case r.LMS == roster.Brightspace && s.Find("Username", "Login") >= 0:
		s.rows = usernames(s.rows, s.Find("Username", "Login"))
		s.Layout = roster.Describe(s.rows)
	case r.LMS == roster.Brightspace || r.LMS == roster.Blackboard:
		err := errors.New("the download lacks the ids that the LMS needs; export its gradebook with this assignment's column, and give that as --roster")
		if len(s.rows) == 0 {
			return nil, err
		}
		s.notef("import-roster.csv is not for the LMS: %v.", err)
	case r.LMS == roster.Gradescope && len(s.rows) == 0:
		return nil, errors.New("there is no import format for Gradescope; give your LMS's gradebook export as --roster, or grade there with `mousegrade bundle gradescope`")
	case len(s.rows) == 0:
		return nil, nil
	}
	if s.LMS == roster.Brightspace && s.Find("OrgDefinedId", "Username") < 0 {
		return nil, errors.New("the export has neither OrgDefinedId nor Username; export it again with one of them")
	}
	return s, s.chooseColumn(r.Assignment, given.Column)
}

// usernames turns a plain roster into the least that Brightspace takes.
func usernames(rows [][]string, column int) [][]string {
	out := [][]string{{"Username", "End-of-Line Indicator"}}
	for _, row := range rows[1:] {
		login := ""
		if column < len(row) {
			login = row[column]
		}
		out = append(out, []string{login, "#"})
	}
	return out
}

// sheetFromDownload makes the table from the ids in the download's file names.
func sheetFromDownload(r *Results, title string) *sheet {
	rowOf := map[string]int{}
	s := &sheet{separator: ",", rowOf: func(sub *Submission) int { return rowOf[sub.Name] }}
	var row func(Student) []string
	if r.LMS == roster.Canvas {
		s.rows = [][]string{{"Student", "ID", "SIS User ID", "SIS Login ID", "Section"}, {"Points Possible", "", "", "", ""}}
		row = func(who Student) []string { return []string{who.Name, who.ID, "", "", ""} }
	} else {
		s.rows = [][]string{{"Identifier", "Full name", "Grade", "Last modified (grade)"}}
		row = func(who Student) []string { return []string{"Participant " + who.ID, who.Name, "", "-"} }
	}
	for _, sub := range r.Submissions {
		if _, err := strconv.ParseUint(sub.Student.ID, 10, 64); err == nil {
			rowOf[sub.Name] = len(s.rows)
			s.rows = append(s.rows, row(Student{Name: cmp.Or(sub.Student.Name, sub.Name), ID: sub.Student.ID}))
		}
	}
	s.Layout = roster.Describe(s.rows)
	if r.LMS == roster.Canvas {
		s.addColumn(r.Assignment, title)
	} else {
		s.column = s.GradeColumns()[0]
		s.notef("The import file suits a Moodle in English. For another language, give the grading worksheet as --roster.")
	}
	return s
}

func (s *sheet) addColumn(a Assignment, title string) {
	title = cmp.Or(title, a.Title, a.Name, "Grade")
	s.column = roster.Column{Index: -1, Title: title, Max: formatGrade(a.Max, s.decimalComma())}
	switch s.LMS {
	case roster.Canvas:
		s.notef("Canvas will offer to create the assignment %q unless it has one of that title; --column gives another title.", title)
	case roster.Brightspace:
		s.column.Title = strings.TrimSuffix(title, " Points Grade") + " Points Grade"
		s.notef("Brightspace needs a grade item named %q; --column gives another name.", title)
	}
}

func (s *sheet) chooseColumn(a Assignment, title string) (err error) {
	columns := s.GradeColumns()
	if title != "" {
		if s.column, err = s.Choose(title); err == nil && s.column.Index < 0 {
			s.addColumn(a, title)
		}
		return err
	}
	named := roster.Filter(columns, func(c roster.Column) bool {
		return roster.SameWords(c.Name, a.Title) || roster.SameWords(c.Name, a.Name)
	})
	likely := roster.Filter(columns, func(c roster.Column) bool {
		return len(columns) == 1 || roster.HasWords(c.Name, a.Title) || roster.HasWords(c.Name, a.Name)
	})
	switch {
	case s.LMS == roster.Moodle && len(columns) == 1:
		s.column = columns[0]
	case len(named) == 1:
		s.column = named[0]
	case len(named) == 0 && !s.Imports(), len(columns) == 0 && s.LMS != roster.Blackboard:
		s.addColumn(a, "")
	case len(columns) == 0:
		return errors.New("the export has no grade column; create the assignment's column and export it again")
	case len(named) == 0 && len(likely) == 1 && s.isFree(likely[0], a.Max):
		s.column = likely[0]
		s.notef("The import file fills the column %q; --column chooses another.", s.column.Title)
	default:
		return fmt.Errorf("it is not clear which column is this assignment's; choose one with --column: %s", roster.Titles(columns))
	}
	return nil
}

// isFree reports whether a column has the assignment's maximum and no grades,
// so that taking it for the assignment's cannot overwrite another's.
func (s *sheet) isFree(c roster.Column, points float64) bool {
	if limit, ok := roster.ParseNumber(c.Max); ok && limit != points {
		return false
	}
	skip := []int{0, s.PointsRow()}
	for row := range s.rows {
		if _, graded := roster.ParseNumber(s.old(row, c.Index)); graded && !slices.Contains(skip, row) {
			return false
		}
	}
	return true
}
