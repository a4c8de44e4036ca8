// Package roster reads class lists: the gradebook exports of the LMSs, and
// plain tables as spreadsheets save them.
package roster

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

const (
	maxBytes     = 32 << 20
	headerWithin = 50 // rows of titles and remarks that may stand above the header
)

// A Roster is a table and the students in it.
type Roster struct {
	Layout
	Separator string
	Rows      [][]string // the header comes first, and every row is as wide
	People    []Person
	Notes     []string
}

type record struct {
	line  int
	cells []string
}

// Read reads the roster at path. Errors name the file and the line.
func Read(path string) (*Roster, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the roster: %w", err)
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, maxBytes+1))
	if err != nil {
		return nil, fmt.Errorf("cannot read the roster: %w", err)
	}
	if len(data) > maxBytes {
		return nil, fmt.Errorf("%s: a roster can be at most %d MiB", path, maxBytes>>20)
	}
	r, err := parse(textfile.Decode(data))
	if err != nil {
		return nil, fmt.Errorf("%s:%w", path, err)
	}
	return r, nil
}

// parse returns errors that start with a line number.
func parse(text string) (*Roster, error) {
	if strings.HasPrefix(text, "PK\x03\x04") || strings.Contains(text, "\x00") {
		return nil, errors.New("1: this is a workbook or another binary file; save the roster as CSV UTF-8")
	}
	text = paddedQuote.ReplaceAllString(text, `"$1`)
	sep, header := findHeader(text)
	if header == 0 {
		return nil, errors.New(`1: found no header; the roster needs a row of titles with "Name" (or "First name" and "Last name"), "ID", "Login" or "Email"`)
	}
	text = fromLine(text, header)
	if err := checkQuotes(text, sep); err != nil {
		return nil, err
	}
	records, err := split(text, sep, -1)
	if err != nil {
		return nil, err
	}
	if records, err = square(records); err != nil {
		return nil, err
	}
	r := &Roster{Separator: string(sep)}
	for _, rec := range records {
		r.Rows = append(r.Rows, rec.cells)
	}
	r.Layout = Describe(r.Rows)
	return r, r.findPeople(records)
}

// fromLine blanks the lines above line n, so that line numbers stay right.
func fromLine(text string, n int) string {
	return strings.Repeat("\n", n-1) + strings.SplitN(text, "\n", n)[n-1]
}

var sepLine = regexp.MustCompile(`(?i)^"?sep=(.)`)

// findHeader returns the separator and line that give the most known titles.
// The line is 0 if there are none.
func findHeader(text string) (sep rune, line int) {
	// Tab is first, so that a list of one column keeps "Doe, Jane" whole.
	separators := "\t,;|"
	if m := sepLine.FindStringSubmatch(text); m != nil {
		separators = m[1]
	}
	best, width := 0, 0
	for _, s := range separators {
		records, _ := split(text, s, headerWithin) // the full reading reports errors
		for i, rec := range records {
			var rows [][]string
			for _, below := range records[i:min(i+2, len(records))] {
				rows = append(rows, below.cells)
			}
			n := knownTitles(rows)
			if n > best || n > 0 && n == best && filled(rec.cells) > width {
				sep, line, best, width = s, rec.line, n, filled(rec.cells)
			}
		}
	}
	return sep, line
}

var paddedQuote = regexp.MustCompile(`(?m)" +([,;|\t]|$)`)

func newReader(text string, sep rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.TrimLeadingSpace = sep, -1, sep != '\t'
	return r
}

// split reads up to limit rows that are not blank, or all if limit is negative.
func split(text string, sep rune, limit int) ([]record, error) {
	r := newReader(text, sep)
	r.LazyQuotes = true
	var records []record
	for len(records) != limit {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return records, fmt.Errorf("1: %w", err)
		}
		line, _ := r.FieldPos(0)
		for i, c := range cells {
			cells[i] = norm.NFC.String(strings.TrimSpace(invisible.Replace(c)))
		}
		if filled(cells) > 0 {
			records = append(records, record{line, cells})
		}
	}
	return records, nil
}

// checkQuotes finds a quotation mark that is never closed. Reading is lenient,
// so that Jane "JJ" Doe passes, and such a mark would swallow the rows below it.
func checkQuotes(text string, sep rune) error {
	r := newReader(text, sep)
	for {
		_, err := r.Read()
		var bad *csv.ParseError
		switch {
		case errors.As(err, &bad) && errors.Is(err, csv.ErrQuote):
			return fmt.Errorf("%d: a quotation mark is not closed; within a quoted value, write it twice", bad.StartLine)
		case err != nil && bad == nil:
			return nil
		}
	}
}

var invisible = strings.NewReplacer("\ufeff", "", "\u200b", "", "\u200e", "", "\u200f", "", "\x1a", "", "\u00a0", " ")

func filled(cells []string) int {
	n := 0
	for _, c := range cells {
		if c != "" {
			n++
		}
	}
	return n
}

// square drops repeated headers and empty columns without a title, and gives
// every row the header's width.
func square(records []record) ([]record, error) {
	header := records[0].cells
	var keep []int
	for i, title := range header {
		if title != "" || slices.ContainsFunc(records, func(r record) bool { return at(r.cells, i) != "" }) {
			keep = append(keep, i)
		}
	}
	var out []record
	for n, rec := range records {
		if n > 0 && slices.Equal(rec.cells, header) {
			continue
		}
		if len(rec.cells) > len(header) && filled(rec.cells[len(header):]) > 0 {
			return nil, fmt.Errorf("%d: this row has %d cells and the header has %d; put a value that holds the separator in quotation marks",
				rec.line, len(rec.cells), len(header))
		}
		cells := make([]string, len(keep))
		for i, k := range keep {
			cells[i] = at(rec.cells, k)
		}
		out = append(out, record{rec.line, cells})
	}
	return out, nil
}

// at returns a cell, or "" for a column that the row lacks.
func at(cells []string, i int) string {
	if i < 0 || i >= len(cells) {
		return ""
	}
	return cells[i]
}
