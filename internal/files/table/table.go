// Package table reads a table as spreadsheets save it: as an .xlsx workbook, or
// as text with any usual separator and in any encoding.
//
// The caller says which titles it knows. The row with the most of them is the
// header, and that also settles the separator or the worksheet. So titles and
// remarks above the header do no harm.
package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

const (
	maxBytes     = 32 << 20
	headerWithin = 50 // rows
)

// Options say how to read a table.
type Options struct {
	// Known counts the titles that the caller knows, if rows[0] is the header.
	// It is also given the next row, if there is one.
	Known func(rows [][]string) int
	// Needs ends the sentence that refuses a table without a header.
	Needs string

	CodePage string   // of a file that is not Unicode; it is guessed if this is empty
	Hints    []string // texts that may share words with the file, to guess by
}

// A Table holds the rows that are not blank, from the header on.
type Table struct {
	Rows      [][]string // all as wide as the header
	Lines     []int      // the line of each row in the file
	Separator string
	CodePage  string // empty for Unicode
	Notes     []string
}

type record struct {
	line  int
	cells []string
}

// Read reads the table at path. Errors name the file and the line.
func Read(path string, o Options) (*Table, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, maxBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxBytes {
		return nil, fmt.Errorf("%s: a table can be at most %d MiB", path, maxBytes>>20)
	}
	t, err := Parse(data, o)
	if err != nil {
		return nil, fmt.Errorf("%s:%w", path, err)
	}
	for i, note := range t.Notes {
		t.Notes[i] = filepath.Base(path) + " " + note
	}
	return t, nil
}

// Parse is Read for the content of a file. Its errors start with a line number.
func Parse(data []byte, o Options) (*Table, error) {
	t := &Table{Separator: ","}
	read := t.readText
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		read = readWorkbook
	}
	records, err := read(data, o)
	if err != nil {
		return nil, err
	}
	if len(records) == 0 {
		return nil, errors.New("1: found no header; " + o.Needs)
	}
	return t, t.square(records)
}

func (t *Table) readText(data []byte, o Options) (records []record, err error) {
	var reading textfile.Reading
	if o.CodePage == "" {
		reading = textfile.Guess(data, o.Hints...)
	} else if reading, err = textfile.DecodeAs(data, o.CodePage); err != nil {
		return nil, fmt.Errorf("1: %w", err)
	}
	if strings.Contains(reading.Text, "\x00") {
		return nil, errors.New("1: this is an old or encrypted workbook, or another binary file; save it as .xlsx or as CSV UTF-8")
	}
	t.CodePage = reading.CodePage
	if o.CodePage == "" && (!reading.Sure || t.CodePage != "" && t.CodePage != textfile.Western) {
		t.Notes = append(t.Notes, fmt.Sprintf("is not UTF-8, and was read as %s, in which it has the word %q. If that is garbled, give --encoding, or save the file as CSV UTF-8.",
			cmp.Or(t.CodePage, "UTF-8 mixed with "+textfile.Western), firstBeyondASCII(reading.Text)))
	}
	t.Separator, records, err = splitText(reading.Text, o)
	return records, err
}

func firstBeyondASCII(text string) string {
	for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return strings.ContainsRune(" \t\n,;|\"", c) }) {
		if strings.ContainsFunc(word, func(c rune) bool { return c > '~' }) {
			return textfile.Clip(word, 40)
		}
	}
	return ""
}

// A headerSearch finds the row with the most known titles, and among those the widest.
type headerSearch struct {
	Options
	known, width, line int
}

// try reports whether records hold a better header than any so far.
func (h *headerSearch) try(records []record) (better bool) {
	for i, rec := range records[:min(len(records), headerWithin)] {
		var rows [][]string
		for _, below := range records[i:min(i+2, len(records))] {
			rows = append(rows, below.cells)
		}
		n := h.Known(rows)
		if n > h.known || n > 0 && n == h.known && filled(rec.cells) > h.width {
			h.known, h.width, h.line, better = n, filled(rec.cells), rec.line, true
		}
	}
	return better
}

// appendRow cleans the cells, and leaves out a row that is blank.
func appendRow(records []record, line int, cells []string) []record {
	visible := func(c rune) rune {
		switch c {
		case '\ufeff', '\u200b', '\u200e', '\u200f', '\x1a':
			return -1
		case '\u00a0':
			return ' '
		}
		return c
	}
	for i, c := range cells {
		cells[i] = norm.NFC.String(strings.TrimSpace(strings.Map(visible, c)))
	}
	if filled(cells) == 0 {
		return records
	}
	return append(records, record{line, cells})
}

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
func (t *Table) square(records []record) error {
	header := records[0].cells
	var keep []int
	for i, title := range header {
		if title != "" || slices.ContainsFunc(records, func(r record) bool { return At(r.cells, i) != "" }) {
			keep = append(keep, i)
		}
	}
	if len(keep)*len(records) > maxCells {
		return fmt.Errorf("%d: %w", records[0].line, errTooManyCells)
	}
	for n, rec := range records {
		if n > 0 && slices.Equal(rec.cells, header) {
			continue
		}
		if len(rec.cells) > len(header) && filled(rec.cells[len(header):]) > 0 {
			return fmt.Errorf("%d: this row has %d cells and the header has %d; put a value that holds the separator in quotation marks",
				rec.line, len(rec.cells), len(header))
		}
		cells := make([]string, len(keep))
		for i, k := range keep {
			cells[i] = At(rec.cells, k)
		}
		t.Rows, t.Lines = append(t.Rows, cells), append(t.Lines, rec.line)
	}
	return nil
}

const maxCells = 2_000_000

var errTooManyCells = errors.New("a table can have at most 2 million cells")

// At returns a cell, or "" for a column that the row lacks.
func At(cells []string, i int) string {
	if i < 0 || i >= len(cells) {
		return ""
	}
	return cells[i]
}
