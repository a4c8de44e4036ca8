package roster

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/files/table"
)

func parse(text string) (*Roster, error) {
	t, err := table.Parse([]byte(text), tableOptions("", nil))
	if err != nil {
		return nil, err
	}
	return fromTable(t)
}

func TestEveryExportGivesTheSameClass(t *testing.T) {
	for _, c := range []struct{ file, lms, late, columns string }{
		{"canvas.csv", Canvas, "", "Quiz 1/10.00 Mouse/100.00"},
		{"moodle.csv", Moodle, "102", "Grade/100.00"},
		{"moodle-de.csv", Moodle, "102", "Bewertung/100,00"},
		{"moodle-unknown.csv", Moodle, "", "Arvosana/100,00"},
		{"blackboard.xls", Blackboard, "", "Quiz 1/10 Mouse/100"},
		{"brightspace.csv", Brightspace, "", "Quiz 1/10 Mouse/100"},
		{"gradescope.csv", Gradescope, "102", ""},
		{"plain.csv", "", "", ""},
		{"plain-excel.csv", "", "", ""},
	} {
		t.Run(c.file, func(t *testing.T) {
			r, err := Read(filepath.Join("testdata", c.file), "")
			if err != nil {
				t.Fatal(err)
			}
			var people, late, columns []string
			for _, p := range r.People {
				people = append(people, p.ID()+" "+p.Name)
				if p.Late {
					late = append(late, p.ID())
				}
			}
			for _, c := range r.GradeColumns() {
				if r.Imports() {
					columns = append(columns, c.Name+"/"+c.Max)
				}
			}
			got := fmt.Sprintf("%s|%s|%s|%s", r.LMS, strings.Join(people, ","), strings.Join(late, ","), strings.Join(columns, " "))
			want := fmt.Sprintf("%s|101 Jane Doe,102 Zoë Müstermann,103 Richard van Roe|%s|%s", c.lms, c.late, c.columns)
			if got != want {
				t.Errorf("got  %s\nwant %s", got, want)
			}
		})
	}
}

func TestUntidyTables(t *testing.T) {
	for text, want := range map[string]string{
		"Name\nDoe, Jane\n":                                 "Jane Doe (line 2)",
		"Students\n\nid|name\n1,234|Jane Doe\n":             "Jane Doe (1234)",
		"name, id\n\"Doe, Jane\" , '007\n":                  "Jane Doe (007)",
		"Name,ID\nJane \"JJ\" Doe,7\n":                      `Jane "JJ" Doe (7)`,
		"Name;Vorname;Matrikelnummer\nDoe;Jane;７\n":         "Jane Doe (7)",
		"Name,ID\nJane Doe,7\nName,ID\nJane Doe,007\n```\n": "Jane Doe (7)",
		"Name,Login\nCount Example,cex\nTotal,\n":           "Count Example (cex)",
		"SIS User ID,Section,ID,Student\n55,A,7,Jane Doe\n": "Jane Doe (7)",
	} {
		if r, err := parse(text); err != nil || fmt.Sprint(r.People) != "["+want+"]" {
			t.Errorf("%q: got %+v, %v; want %s", text, r, err, want)
		}
	}
}

func TestGarbledNameIsNoted(t *testing.T) {
	if r, err := parse("Name\nZoÃ« Example\nJOÃO EXAMPLE\n"); err != nil || len(r.Notes) != 1 || !strings.HasPrefix(r.Notes[0], "Line 2") {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"":                                    "1: found no header",
		"Jane Doe,7\n":                        "1: found no header",
		"PK\x03\x04":                          "1: this is a workbook",
		"Title\nName,ID\n":                    "2: there is no student",
		"Name,ID\n\nDoe, Jane,7\n":            "3: this row has 3 cells",
		"Name,ID\n\"Jane Doe,7\nAl Roe,8\n":   "2: a quotation mark is not closed",
		"Name,ID\nJane Doe,1.23457E+11\n":     "2: a spreadsheet has rounded",
		"Name,ID\nJane Doe,7\nAl Roe,007.0\n": "3: Al Roe (007) and Jane Doe (7) on line 2",
	} {
		if _, err := parse(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestIndex(t *testing.T) {
	x := NewIndex([]Person{
		{Name: "Zoë Müller", IDs: []string{"00123"}, Email: "zm@example.edu"},
		{Name: "Richard van O'Roe", Logins: []string{"rroe"}},
		{Name: "Ann Aling"}, {Name: "Anna Ling"}, {Name: "山田 太郎"},
	})
	for key, want := range map[string][]int{
		"123": {0}, "123.0": {0}, "ZM": {0}, "ZM@example.edu": {0}, "muller-zoe": {0}, "mueller_zoe": {0}, "Zoe\u0308 Mu\u0308ller": {0},
		"vanoroerichard": {1}, "van O’Roe, Richard": {1}, "ling-anna": {3}, "annaling": {2, 3}, "山田太郎": {4},
		"": nil, "1230": nil, "Richard": nil, "zm@example.org": nil,
	} {
		if got := x.ByKey(key); !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", key, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("Student,ID,SIS Login ID,Section,A (1)\nPoints,,,,5\nx,1,y,z,\n")
	f.Add("sep=;\nID;Name;a (b);a (c)\nP 1;x;y - 2 late;\n")
	f.Fuzz(func(t *testing.T, text string) {
		r, err := parse(text)
		if err != nil {
			return
		}
		r.GradeColumns()
		for _, p := range r.People {
			if len(r.Rows[p.Row]) != len(r.Rows[0]) {
				t.Errorf("row %d is not as wide as the header", p.Row)
			}
		}
	})
}
