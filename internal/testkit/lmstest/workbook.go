package lmstest

import (
	"fmt"
	"html"
	"strconv"
	"strings"
)

// Workbook returns an .xlsx file with one worksheet. A cell that looks like a
// number is stored as one, as a spreadsheet would do.
func Workbook(rows [][]string) []byte {
	var b strings.Builder
	for i, row := range rows {
		fmt.Fprintf(&b, `<row r="%d">`, i+1)
		for j, text := range row {
			place := fmt.Sprintf("%c%d", 'A'+j, i+1)
			if n, err := strconv.ParseFloat(text, 64); err == nil {
				fmt.Fprintf(&b, `<c r="%s"><v>%.17g</v></c>`, place, n)
			} else if text != "" {
				fmt.Fprintf(&b, `<c r="%s" t="inlineStr"><is><t>%s</t></is></c>`, place, html.EscapeString(text))
			}
		}
		b.WriteString("</row>")
	}
	return Zip(Files{
		"xl/workbook.xml":            []byte(`<workbook xmlns:r="r"><sheets><sheet name="Sheet1" r:id="a"/></sheets></workbook>`),
		"xl/_rels/workbook.xml.rels": []byte(`<Relationships><Relationship Id="a" Type="x/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`),
		"xl/worksheets/sheet1.xml":   []byte("<worksheet><sheetData>" + b.String() + "</sheetData></worksheet>"),
	})
}
