package report

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"

	"github.com/mousegrade/mousegrade/internal/course/roster"
)

// cell keeps a spreadsheet from reading s as a formula.
func cell(s string) string {
	if s != "" && strings.ContainsRune("=+-@\t\r", rune(s[0])) {
		return "'" + s
	}
	return s
}

// gradebook returns the file to import into the LMS. The name is empty if there
// is none, and the notes then say what to do, unless no LMS is involved.
func gradebook(r *Results) (name string, data []byte, notes []string) {
	if r.Shard != nil {
		return "", nil, nil // merging makes it
	}
	s, err := newSheet(r)
	if err != nil {
		return "", nil, []string{"No import file was written: " + err.Error() + "."}
	}
	if s == nil {
		return "", nil, nil
	}
	s.fill(r)
	name, data = s.encode()
	return name, data, s.notes
}

// A sheet is a table that is being filled with grades.
type sheet struct {
	roster.Layout
	rows      [][]string // never changed: they may be the roster's
	separator string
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

func (s *sheet) fill(r *Results) {
	s.grades = map[int]string{}
	limit, limited := roster.ParseNumber(s.column.Max)
	if limited && limit != r.Assignment.Max {
		s.notef("The column %q is out of %s, and the rubric is out of %g. Scores were not scaled.", s.column.Title, s.column.Max, r.Assignment.Max)
	}
	comma := s.decimalComma()
	var reasons []string
	left := map[string][]string{}
	for i := range r.Submissions {
		sub := &r.Submissions[i]
		row := s.rowOf(sub)
		if why := s.whyLeftOut(sub, row); why != "" {
			if left[why] == nil {
				reasons = append(reasons, why)
			}
			left[why] = append(left[why], sub.Name)
			continue
		}
		score := 0.0
		if sub.Score != nil {
			score = *sub.Score
		}
		if s.LMS == roster.Moodle && limited && score > limit {
			s.notef("Moodle will skip %s, as %g is above its maximum of %g; enter that grade by hand.", sub.Name, score, limit)
		}
		s.grades[row] = formatGrade(score, comma)
	}
	for _, why := range reasons {
		s.notef("The import file gives no grade to %s: %s.", strings.Join(left[why], ", "), why)
	}
}

func (s *sheet) whyLeftOut(sub *Submission, row int) string {
	switch {
	case sub.Status == Error, sub.Score == nil && sub.Status != Missing:
		return "grading failed"
	case row <= 0 || row >= len(s.rows), s.Imports() && !slices.ContainsFunc(s.Identity(), func(c int) bool { return s.old(row, c) != "" }):
		return "not found in the LMS's own list; give its export as --roster, or a match in the overrides file"
	case sub.Status == Missing && len(sub.Review) > 0:
		return "missing, but flagged for review"
	case sub.Status == Missing && s.old(row, s.column.Index) != "":
		return "missing, but already graded in the gradebook"
	case strings.EqualFold(s.old(row, s.column.Index), "EX"):
		return "excused in the gradebook"
	}
	return ""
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
	var table [][]string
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
				out[n] = cell(out[n])
			}
		}
		if s.LMS == roster.Brightspace && i == 0 {
			out = append(out, "End-of-Line Indicator")
		} else if s.LMS == roster.Brightspace {
			out = append(out, "#")
		}
		table = append(table, out)
	}
	return table
}

func (s *sheet) encode() (name string, data []byte) {
	table := s.table()
	var buf bytes.Buffer
	w := csv.NewWriter(&buf)
	// A list of one column has no separator of its own.
	if sep := []rune(cmp.Or(s.separator, ","))[0]; len(s.rows[0]) > 1 {
		w.Comma = sep
	}
	_ = w.WriteAll(table) // a buffer does not fail
	switch {
	case s.LMS == roster.Blackboard && w.Comma == '\t':
		data, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(buf.Bytes()) // it encodes everything
		return "import-blackboard.txt", data
	case s.Imports():
		return "import-" + s.LMS + ".csv", buf.Bytes()
	case slices.ContainsFunc(buf.Bytes(), func(b byte) bool { return b > 0x7f }):
		return "import-roster.csv", append([]byte("\ufeff"), buf.Bytes()...) // Excel needs the mark to read UTF-8
	}
	return "import-roster.csv", buf.Bytes()
}
