package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

var people = Options{Needs: "it needs a name", Known: func(rows [][]string) int {
	return len(slices.DeleteFunc(slices.Clone(rows[0]), func(title string) bool { return title != "Name" && title != "ID" }))
}}

func workbookParts(t testing.TB) lmstest.Files {
	t.Helper()
	archive, err := txtar.ParseFile("testdata/workbook.txtar")
	if err != nil {
		t.Fatal(err)
	}
	files := lmstest.Files{}
	for _, f := range archive.Files {
		files[f.Name] = f.Data
	}
	return files
}

func TestWorkbook(t *testing.T) {
	table, err := Parse(lmstest.Zip(workbookParts(t)), people)
	if err != nil {
		t.Fatal(err)
	}
	const want = "Name,ID,Value,\n見本 太郎,00042,2026-10-23 21:26:00,\nZoë Example,123456789012,26:05:00,\n,0.3,7%,#N/A\n"
	if got := Format(table.Rows, ',', false); got != want || fmt.Sprint(table.Lines) != "[3 4 5 7]" {
		t.Errorf("got lines %v:\n%s", table.Lines, got)
	}
}

func TestBadWorkbooks(t *testing.T) {
	const sheet = "xl/worksheets/class.xml"
	for want, change := range map[string]func(lmstest.Files){
		"it has no xl/workbook.xml": func(f lmstest.Files) { delete(f, "xl/workbook.xml") },
		"unexpected EOF":            func(f lmstest.Files) { f[sheet] = f[sheet][:200] },
		"the cell B4 is damaged":    func(f lmstest.Files) { f[sheet] = bytes.Replace(f[sheet], []byte("<v>2<"), []byte("<v>-2<"), 1) },

		"at most 2 million cells": func(f lmstest.Files) {
			f[sheet] = []byte("<worksheet><sheetData>" + strings.Repeat(`<row><c r="ZZZ1"><v>1</v></c></row>`, 120) + "</sheetData></worksheet>")
		},
	} {
		files := workbookParts(t)
		change(files)
		if _, err := Parse(lmstest.Zip(files), people); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAHugeWorkbookIsRefusedUnread(t *testing.T) {
	var b bytes.Buffer
	z := zip.NewWriter(&b)
	if _, err := z.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: maxUnpacked + 1}); err != nil || z.Close() != nil {
		t.Fatal(err)
	}
	if _, err := Parse(b.Bytes(), people); err == nil || !strings.Contains(err.Error(), "more than 64 MiB") {
		t.Error(err)
	}
}

func TestAGuessedCodePageIsNamed(t *testing.T) {
	const text = "Name;ID\nЛиса Примерова;7\n"
	data, err := textfile.Encode(text, "cp1251")
	if err != nil {
		t.Fatal(err)
	}
	table, err := Parse(data, people)
	if err != nil || Format(table.Rows, ';', false) != text || !strings.Contains(fmt.Sprint(table.Notes), `windows-1251, in which it has the word "Лиса"`) {
		t.Errorf("got %+v, %v", table, err)
	}
	told := people
	told.CodePage = "koi8-r"
	if table, err := Parse(data, told); err != nil || table.CodePage != "koi8-r" || table.Notes != nil {
		t.Errorf("with a name: got %+v, %v", table, err)
	}
}

func TestCellsStayText(t *testing.T) {
	for in, want := range map[string]string{"=a": "'=a", "+a": "'+a", "-a": "'-a", "@a": "'@a", "\ta": "'\ta", "\ra": "'\ra", "a=": "a=", "": ""} {
		if got := AsText(in); got != want {
			t.Errorf("AsText(%q) = %q, want %q", in, got, want)
		}
	}
}

func FuzzWorksheet(f *testing.F) {
	files := workbookParts(f)
	f.Add(files["xl/worksheets/class.xml"])
	f.Fuzz(func(t *testing.T, sheet []byte) {
		files["xl/worksheets/class.xml"] = sheet
		table, err := Parse(lmstest.Zip(files), people)
		if err == nil && slices.ContainsFunc(table.Rows, func(row []string) bool { return len(row) != len(table.Rows[0]) }) {
			t.Errorf("the rows differ in width: %q", table.Rows)
		}
	})
}
