// Package hand reads and writes the sheets on which a person gives points.
//
// A sheet that exists is never changed. When rows or items are new, they go on a
// further sheet, and all sheets of a folder are read as one. So nothing that was
// typed can be lost, whatever program saved it and whether or not it is still open.
package hand

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/course/roster"
	"github.com/mousegrade/mousegrade/internal/files/pattern"
	"github.com/mousegrade/mousegrade/internal/files/table"
)

// Prefix starts the name of every sheet in a folder.
const Prefix = "by-hand"

// The titles of the columns that hold no points.
const (
	nameTitle    = "name"
	studentTitle = "student"
	groupTitle   = "group"
	commentTitle = "comment"
	versionTitle = "version"
)

// A Row is one line of a sheet.
type Row struct {
	Name    string            // the student's name in the results
	Points  map[string]string // as typed, by the id of each item that the sheet has
	Comment string
	Version string // of the files when the row was written; see [Version]
	Place   string // file and line
}

// Key is the same for a name before and after a spreadsheet has saved it.
func Key(name string) string {
	name = strings.ToLower(strings.TrimPrefix(name, "'"))
	if strings.Trim(name, "0123456789") == "" {
		return strings.TrimLeft(name, "0")
	}
	return name
}

// Version identifies a submission's files, so that points for an earlier upload
// are noticed. Its "v1-" is the sheet's format, and keeps it from looking like a number.
func Version(files []intake.File) string {
	h := sha256.New()
	for _, f := range files {
		fmt.Fprintf(h, "%q %d %s", f.Name, len(f.Text), f.Text)
	}
	return fmt.Sprintf("v1-%x", h.Sum(nil)[:4])
}

// Sheets lists the sheets at path, which is one sheet or a folder of reports.
func Sheets(path string) ([]string, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, err
	}
	entries, err := os.ReadDir(path)
	var sheets []string
	for _, e := range entries {
		name := strings.ToLower(e.Name())
		if strings.HasPrefix(name, Prefix) && slices.Contains([]string{".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods"}, filepath.Ext(name)) {
			sheets = append(sheets, filepath.Join(path, e.Name()))
		}
	}
	return sheets, err
}

// Read returns the rows of the sheets at paths, with the columns of the given
// items. The code page may be empty. The notes are for the instructor.
func Read(paths, items []string, codePage string) (rows []Row, notes []string, err error) {
	for _, path := range paths {
		sheets, err := Sheets(path)
		if err != nil {
			return nil, nil, fmt.Errorf("cannot read the points given by hand: %w", err)
		}
		for _, sheet := range sheets {
			more, remarks, err := readSheet(sheet, items, codePage)
			if err != nil {
				return nil, nil, err
			}
			rows, notes = append(rows, more...), append(notes, remarks...)
		}
	}
	return rows, notes, nil
}

var maximumInTitle = pattern.Lazy(`(?i)\s*\(max[^()]*\)$`)

// itemOf returns the item that a title stands for, or "". An exact title wins over a loose one.
func itemOf(title string, items []string) string {
	title = maximumInTitle().ReplaceAllString(strings.TrimPrefix(title, "'"), "")
	if slices.Contains(items, title) {
		return title
	}
	return table.At(items, slices.IndexFunc(items, func(id string) bool {
		return roster.SameWords(id, title) || roster.HasWords(title, "max") && roster.HasWords(title, id)
	}))
}

func columnOf(header []string, title string) int {
	return slices.IndexFunc(header, func(t string) bool { return roster.SameWords(t, title) })
}

func readSheet(path string, items []string, codePage string) (rows []Row, notes []string, err error) {
	t, err := table.Read(path, table.Options{
		CodePage: codePage, Needs: `a sheet of points needs a row of titles with "name" and the items' ids`,
		Known: func(rows [][]string) int {
			if columnOf(rows[0], nameTitle) < 0 {
				return 0
			}
			return 1 + len(slices.DeleteFunc(slices.Clone(rows[0]), func(title string) bool { return itemOf(title, items) == "" }))
		},
	})
	if err != nil {
		return nil, nil, err
	}
	header, columns := t.Rows[0], map[string]int{}
	for i, title := range header {
		id := itemOf(title, items)
		if _, again := columns[id]; again {
			return nil, nil, fmt.Errorf("%s:%d: two columns are for %s; keep one", path, t.Lines[0], id)
		} else if id != "" {
			columns[id] = i
		} else if maximumInTitle().MatchString(title) {
			t.Notes = append(t.Notes, fmt.Sprintf("%s has the column %q, which is no item that is scored by hand. It was not used.", filepath.Base(path), title))
		}
	}
	name, comment, version := columnOf(header, nameTitle), columnOf(header, commentTitle), columnOf(header, versionTitle)
	for i, cells := range t.Rows[1:] {
		row := Row{
			Name: cells[name], Points: map[string]string{}, Comment: table.At(cells, comment), Version: table.At(cells, version),
			Place: fmt.Sprintf("%s:%d", path, t.Lines[i+1]),
		}
		for id, column := range columns {
			row.Points[id] = strings.TrimPrefix(cells[column], "'")
		}
		rows = append(rows, row)
	}
	return rows, t.Notes, nil
}

// An Item is a column of a new sheet.
type Item struct{ ID, Max string }

// A Blank is a student who still needs points.
type Blank struct {
	Name, Student, Group, Version string
	Items                         []string // the ids of those without points
}

// Extend writes a new sheet into dir for the points that have no cell on the
// sheets there. It returns the sheet's name, or "" if none was needed.
func Extend(dir string, items []Item, blanks []Blank) (string, error) {
	var ids []string
	for _, item := range items {
		ids = append(ids, item.ID)
	}
	rows, _, err := Read([]string{dir}, ids, "")
	if err != nil {
		return "", err
	}
	hasCell := map[[2]string]bool{}
	for _, row := range rows {
		for id := range row.Points {
			hasCell[[2]string{Key(row.Name), id}] = true
		}
	}
	needed := map[string]bool{}
	blanks = slices.DeleteFunc(slices.Clone(blanks), func(b Blank) bool {
		lacking := slices.DeleteFunc(slices.Clone(b.Items), func(id string) bool { return hasCell[[2]string{Key(b.Name), id}] })
		for _, id := range lacking {
			needed[id] = true
		}
		return len(lacking) == 0
	})
	if len(blanks) == 0 {
		return "", nil
	}
	return create(dir, format(slices.DeleteFunc(slices.Clone(items), func(item Item) bool { return !needed[item.ID] }), blanks))
}

// format puts the members of a group next to each other.
func format(items []Item, blanks []Blank) string {
	slices.SortStableFunc(blanks, func(a, b Blank) int { return cmp.Compare(a.Group, b.Group) })
	grouped := blanks[len(blanks)-1].Group != ""
	line := func(name, student, group string, points []string, comment, version string) []string {
		cells := []string{name, student}
		if grouped {
			cells = append(cells, group)
		}
		cells = append(append(cells, points...), comment, version)
		for i := range cells {
			cells[i] = table.AsText(cells[i])
		}
		return cells
	}
	var titles []string
	for _, item := range items {
		titles = append(titles, fmt.Sprintf("%s (max %s)", item.ID, item.Max))
	}
	rows := [][]string{line(nameTitle, studentTitle, groupTitle, titles, commentTitle, versionTitle)}
	for _, b := range blanks {
		rows = append(rows, line(b.Name, b.Student, b.Group, make([]string, len(items)), "", b.Version))
	}
	return table.ForExcel(table.Format(rows, ',', false))
}

// create writes text under the first free name. It skips by-hand.csv if there is a
// by-hand.xlsx, which saving the new sheet as a workbook would replace.
func create(dir, text string) (string, error) {
	sheets, err := Sheets(dir)
	if err != nil {
		return "", err
	}
	for n := 1; ; n++ {
		stem := strings.TrimSuffix(fmt.Sprintf("%s-%d", Prefix, n), "-1")
		if slices.ContainsFunc(sheets, func(path string) bool { return strings.HasPrefix(filepath.Base(path), stem+".") }) {
			continue
		}
		path := filepath.Join(dir, stem+".csv")
		f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if errors.Is(err, fs.ErrExist) {
			continue
		} else if err != nil {
			return "", err
		}
		_, err = f.WriteString(text)
		if err = errors.Join(err, f.Close()); err != nil {
			return "", errors.Join(err, os.Remove(path))
		}
		return stem + ".csv", nil
	}
}
