package table

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Workbooks are read with encoding/xml, since only the cells' values are needed.
// A full spreadsheet library would add its start-up time to every process that
// the grader starts.

const maxUnpacked = 64 << 20

// A workbook holds what the cells of every worksheet refer to.
type workbook struct {
	files    *zip.Reader
	strings  []richText
	formats  []string // the number format of each cell style
	from1904 bool     // dates count from 1904, as in old Excel for Mac
}

// richText leaves out the phonetic guides that Japanese Excel stores with a name.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (r richText) String() string {
	return strings.ReplaceAll(r.Plain+strings.Join(r.Runs, ""), "_x000D_", "")
}

type cell struct {
	Place  string   `xml:"r,attr"`
	Type   string   `xml:"t,attr"`
	Style  int      `xml:"s,attr"`
	Value  string   `xml:"v"`
	Inline richText `xml:"is"`
}

// readWorkbook returns the records of the visible worksheet that has the best header.
func readWorkbook(data []byte, o Options) ([]record, error) {
	sheets, err := readSheets(data)
	if err != nil {
		return nil, fmt.Errorf("1: this is a workbook or archive that cannot be read (%w); save it as .xlsx or as CSV UTF-8", err)
	}
	var best []record
	header := headerSearch{Options: o}
	for _, records := range sheets {
		if header.try(records) {
			best = records[slices.IndexFunc(records, func(r record) bool { return r.line == header.line }):]
		}
	}
	// A remark to the right of the table is in a column without a title.
	for _, rec := range best {
		if more := len(rec.cells) - len(best[0].cells); more > 0 {
			best[0].cells = append(best[0].cells, make([]string, more)...)
		}
	}
	return best, nil
}

func readSheets(data []byte) (sheets [][]record, err error) {
	var w workbook
	if w.files, err = zip.NewReader(bytes.NewReader(data), int64(len(data))); err != nil {
		return nil, err
	}
	var size uint64
	for _, f := range w.files.File {
		if size += min(f.UncompressedSize64, maxUnpacked+1); size > maxUnpacked {
			return nil, fmt.Errorf("it unpacks to more than %d MiB", maxUnpacked>>20)
		}
	}
	names, err := w.open()
	if err != nil {
		return nil, err
	}
	cells := 0
	for _, name := range names {
		records, err := w.readSheet(name, &cells)
		if err != nil {
			return nil, err
		}
		sheets = append(sheets, records)
	}
	return sheets, nil
}

func (w *workbook) decode(name string, into any) error {
	f, err := w.files.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return errors.New("it has no " + name)
	} else if err != nil {
		return err
	}
	defer f.Close()
	return xml.NewDecoder(f).Decode(into)
}

// open reads the shared parts, and returns the paths of the visible worksheets.
func (w *workbook) open() (sheets []string, err error) {
	var book struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			ID    string `xml:"id,attr"`
			State string `xml:"state,attr"`
		} `xml:"sheets>sheet"`
	}
	var parts struct {
		List []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := cmp.Or(w.decode("xl/workbook.xml", &book), w.decode("xl/_rels/workbook.xml.rels", &parts)); err != nil {
		return nil, err
	}
	w.from1904 = book.Properties.From1904
	byID, byType := map[string]string{}, map[string]string{}
	for _, part := range parts.List {
		name, absolute := strings.CutPrefix(part.Target, "/")
		if !absolute {
			name = path.Join("xl", name)
		}
		byID[part.ID], byType[path.Base(part.Type)] = name, name
	}
	for _, sheet := range book.Sheets {
		if name := byID[sheet.ID]; cmp.Or(sheet.State, "visible") == "visible" && !slices.Contains(sheets, name) {
			sheets = append(sheets, name)
		}
	}
	return sheets, cmp.Or(w.readStrings(byType["sharedStrings"]), w.readFormats(byType["styles"]))
}

func (w *workbook) readStrings(name string) error {
	if name == "" {
		return nil
	}
	var shared struct {
		List []richText `xml:"si"`
	}
	err := w.decode(name, &shared)
	w.strings = shared.List
	return err
}

func (w *workbook) readFormats(name string) error {
	if name == "" {
		return nil
	}
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	err := w.decode(name, &styles)
	custom := map[int]string{}
	for _, f := range styles.Custom {
		custom[f.ID] = withoutLiterals(f.Code)
	}
	for _, f := range styles.Cells {
		w.formats = append(w.formats, cmp.Or(custom[f.ID], builtInFormat(f.ID)))
	}
	return err
}

// readSheet adds the cells that it makes to count.
func (w *workbook) readSheet(name string, count *int) (records []record, err error) {
	var sheet struct {
		Rows []struct {
			Number int    `xml:"r,attr"`
			Cells  []cell `xml:"c"`
		} `xml:"sheetData>row"`
	}
	if err := w.decode(name, &sheet); err != nil {
		return nil, err
	}
	line := 0
	for _, row := range sheet.Rows {
		line = max(line+1, row.Number)
		var cells []string
		column := -1
		for _, c := range row.Cells {
			column = max(column+1, columnOf(c.Place))
			text, err := w.text(c)
			if err != nil {
				return nil, err
			}
			if text == "" {
				continue
			}
			if *count += column + 1 - len(cells); *count > maxCells {
				return nil, errTooManyCells
			}
			cells = append(append(cells, make([]string, column-len(cells))...), text)
		}
		records = appendRow(records, line, cells)
	}
	return records, nil
}

// columnOf turns a place such as "AB7" into an index. It returns -1 if there is no place.
func columnOf(place string) int {
	const longest = 3
	n := 0
	for i := 0; i < min(len(place), longest) && 'A' <= place[i] && place[i] <= 'Z'; i++ {
		n = n*26 + int(place[i]-'A') + 1
	}
	return n - 1
}

func (w *workbook) text(c cell) (string, error) {
	switch c.Type {
	case "s":
		i, err := strconv.Atoi(c.Value)
		if err != nil || i < 0 || i >= len(w.strings) {
			return "", fmt.Errorf("the cell %s is damaged", c.Place)
		}
		return w.strings[i].String(), nil
	case "inlineStr":
		return c.Inline.String(), nil
	case "b":
		return strings.ToUpper(strconv.FormatBool(c.Value == "1")), nil
	case "", "n":
		if n, err := strconv.ParseFloat(c.Value, 64); err == nil {
			return formatNumber(n, At(w.formats, c.Style), w.from1904), nil
		}
	}
	return c.Value, nil
}
