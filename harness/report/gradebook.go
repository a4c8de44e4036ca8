package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"

	"github.com/mousegrade/mousegrade/internal/course/roster"
	"github.com/mousegrade/mousegrade/internal/files/table"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// A sheet is a table that is being filled with grades.
type sheet struct {
	roster.Layout
	rows      [][]string // never changed: they may be the roster's
	separator string
	codePage  string // of a roster that is not Unicode
	rowsByID  map[string]int
	column    roster.Column // its Index is -1 if it is to be added
	rowOf     func(*Submission) int
	grades    map[int]string // by row
	notes     []string
}

func (s *sheet) notef(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

// old returns the grade that a row had in the export.
func (s *sheet) old(row, column int) string {
	if column < 0 || column >= len(s.rows[row]) || s.rows[row][column] == "-" {
		return ""
	}
	if v := s.rows[row][column]; !strings.HasPrefix(v, "Needs Grading") && v != "In Progress" { // Blackboard's marks for no grade
		return v
	}
	return ""
}

// listingOf works on a nil sheet too.
func (s *sheet) listingOf(sub *Submission) listing {
	if s == nil {
		return listing{}
	}
	row := s.rowOf(sub)
	if row <= 0 || row >= len(s.rows) || s.Imports() && !slices.ContainsFunc(s.Identity(), func(c int) bool { return s.old(row, c) != "" }) {
		return listing{unlisted: true}
	}
	return listing{grade: s.old(row, s.column.Index)}
}

// idOf returns Canvas's or Moodle's id for the student in a row, or "".
func (s *sheet) idOf(row int) string {
	switch {
	case row <= 0 || row >= len(s.rows):
		return ""
	case s.LMS == roster.Moodle:
		return s.Participant(s.rows[row])
	}
	return s.old(row, s.Find("ID"))
}

// rowWithID returns 0 if no row has the id.
func (s *sheet) rowWithID(id string) int {
	if s.rowsByID == nil {
		s.rowsByID = map[string]int{}
		for row := range s.rows {
			s.rowsByID[strings.TrimLeft(s.idOf(row), "0")] = row
		}
		delete(s.rowsByID, "")
	}
	return s.rowsByID[strings.TrimLeft(id, "0")]
}

// fill gives a grade to each row that is not held back.
func (s *sheet) fill(r *Results, holds []hold) {
	s.grades = map[int]string{}
	limit, limited := roster.ParseNumber(s.column.Max)
	if limited && limit != r.Assignment.Max {
		s.notef("The column %q is out of %s, and the rubric is out of %g. Scores were not scaled.", s.column.Title, s.column.Max, r.Assignment.Max)
	}
	comma := s.decimalComma()
	ofGroup := map[string]float64{}
	for i := range r.Submissions {
		sub := &r.Submissions[i]
		if holds[i].why != "" {
			continue
		}
		score := 0.0
		if sub.Score != nil {
			score = *sub.Score
		}
		if s.LMS == roster.Moodle && limited && score > limit {
			s.notef("Moodle will skip %s, as %g is above its maximum of %g; enter that grade by hand.", oneLine(sub.Name), score, limit)
		}
		if other, seen := ofGroup[sub.Group]; seen && other != score && sub.Group != "" && s.LMS == roster.Canvas {
			s.notef("%s has another grade than the rest of the group %q. Canvas keeps that only if the assignment grades each student individually.", oneLine(sub.Name), sub.Group)
		} else {
			ofGroup[sub.Group] = score
		}
		s.grades[s.rowOf(sub)] = formatGrade(score, comma)
	}
}

func formatGrade(points float64, comma bool) string {
	text := strconv.FormatFloat(points, 'f', -1, 64)
	if comma {
		return strings.Replace(text, ".", ",", 1)
	}
	return text
}

// decimalComma follows the export's own numbers. Without any, it follows the
// separator: spreadsheets use semicolons where the comma is decimal.
func (s *sheet) decimalComma() bool {
	for _, c := range append([]roster.Column{s.column}, s.GradeColumns()...) {
		values := []string{c.Max}
		for row := 1; row < len(s.rows); row++ {
			values = append(values, s.old(row, c.Index))
		}
		for _, v := range values {
			// Three digits after the mark could be thousands.
			if _, ok := roster.ParseNumber(v); ok && strings.ContainsAny(v, ".,") && len(v)-strings.IndexAny(v, ".,") != 4 {
				return strings.Contains(v, ",")
			}
		}
	}
	return s.separator == ";"
}

// keptColumns leaves out the other assignments and Moodle's comments, as
// importing them would undo every change since the export.
func (s *sheet) keptColumns() []int {
	if s.Imports() && s.LMS != roster.Moodle {
		return append(s.Identity(), s.column.Index)
	}
	var all []int
	for i := range s.rows[0] {
		if !s.IsFeedback(i) {
			all = append(all, i)
		}
	}
	if s.column.Index < 0 {
		all = append(all, -1)
	}
	return all
}

// table leaves out of an LMS's file the students who get no grade, since a
// blank would erase the one that they have.
func (s *sheet) table() [][]string {
	var rows [][]string
	columns, points := s.keptColumns(), s.PointsRow()
	for i, row := range s.rows {
		grade, ok := s.grades[i]
		switch i {
		case 0:
			grade, ok = s.column.Title, true
		case points:
			grade, ok = s.column.Max, true
		}
		if !ok && s.Imports() {
			continue
		}
		out := make([]string, len(columns))
		for n, c := range columns {
			if c == s.column.Index && ok {
				out[n] = grade
			} else if c >= 0 && c < len(row) {
				out[n] = row[c]
			}
			if _, numeric := roster.ParseNumber(strings.TrimPrefix(out[n], "-")); !numeric && out[n] != "-" { // Moodle's "never"
				out[n] = table.AsText(out[n])
			}
		}
		if s.LMS == roster.Brightspace && i == 0 {
			out = append(out, "End-of-Line Indicator")
		} else if s.LMS == roster.Brightspace {
			out = append(out, "#")
		}
		rows = append(rows, out)
	}
	return rows
}

// encode writes an LMS's file in the Unicode that it takes. A plain roster keeps
// its own code page, so its names stay whole even if that was guessed wrongly.
func (s *sheet) encode() (name string, data []byte) {
	sep := ','
	if len(s.rows[0]) > 1 { // a list of one column has no separator of its own
		sep = []rune(cmp.Or(s.separator, ","))[0]
	}
	text := table.Format(s.table(), sep, s.LMS == roster.Blackboard)
	switch {
	case s.LMS == roster.Blackboard && sep == '\t':
		data, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes([]byte(text)) // it encodes everything
		return "import-blackboard.txt", data
	case s.LMS == roster.Blackboard:
		return "import-blackboard.csv", []byte(table.ForExcel(text)) // as its own export has it
	case s.Imports():
		return "import-" + s.LMS + ".csv", []byte(text)
	}
	data, err := textfile.Encode(text, s.codePage)
	if err != nil { // the roster is Unicode, or the new title does not fit its code page
		data = []byte(table.ForExcel(text))
	}
	return "import-roster.csv", data
}
