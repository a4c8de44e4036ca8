package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// splitText returns the separator, and the records from the header on. There are none if there is no header.
func splitText(text string, o Options) (string, []record, error) {
	text = regexp.MustCompile(`(?m)" +([,;|\t]|$)`).ReplaceAllString(text, `"$1`)
	// Tab is first, so that a list of one column keeps "Doe, Jane" whole.
	separators := "\t,;|"
	if m := regexp.MustCompile(`(?i)^"?sep=(.)`).FindStringSubmatch(text); m != nil {
		separators = m[1]
	}
	var sep rune
	header := headerSearch{Options: o}
	for _, s := range separators {
		records, _ := split(text, s, headerWithin+1) // the full reading reports errors
		if header.try(records) {
			sep = s
		}
	}
	if header.line == 0 {
		return "", nil, nil
	}
	text = fromLine(text, header.line)
	if err := checkQuotes(text, sep); err != nil {
		return "", nil, err
	}
	records, err := split(text, sep, -1)
	return string(sep), records, err
}

// fromLine blanks the lines above line n, so that line numbers stay right.
func fromLine(text string, n int) string {
	return strings.Repeat("\n", n-1) + strings.SplitN(text, "\n", n)[n-1]
}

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
		records = appendRow(records, line, cells)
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

// AsText keeps a spreadsheet from reading s as a formula.
func AsText(s string) string {
	if s != "" && strings.ContainsRune("=+-@\t\r", rune(s[0])) {
		return "'" + s
	}
	return s
}

// Format writes rows as CSV. With quoteAll, every cell is in quotation marks.
func Format(rows [][]string, sep rune, quoteAll bool) string {
	var b strings.Builder
	if !quoteAll {
		w := csv.NewWriter(&b)
		w.Comma = sep
		_ = w.WriteAll(rows) // a Builder does not fail
		return b.String()
	}
	for _, row := range rows {
		for i, cell := range row {
			if i > 0 {
				b.WriteRune(sep)
			}
			b.WriteString(`"` + strings.ReplaceAll(cell, `"`, `""`) + `"`)
		}
		b.WriteByte('\n')
	}
	return b.String()
}

// ForExcel puts a byte-order mark before text that is not all ASCII, since Excel
// would otherwise take it for a legacy code page.
func ForExcel(text string) string {
	if strings.ContainsFunc(text, func(c rune) bool { return c > 0x7f }) {
		return "\ufeff" + text
	}
	return text
}
