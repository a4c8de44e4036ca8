package intake

import (
	"strings"
	"testing"
)

func TestOneSubmissionOrAClass(t *testing.T) {
	ada, bo := work("ada"), work("bo")
	class := join(under("ada/", ada), under("bo/", bo))
	results := join(texts("results/results.json", "{}", "results/grades.csv", ""), under("results/sources/x/", work("x")), under("results/sources/y/", work("y")))
	for _, c := range []struct {
		name string
		in   files
		rows string // empty for one submission
	}{
		{"sources", ada, ""},
		{"wrapper", under("p/q/", ada), ""},
		{"IDE project", join(under("src/", ada), under("out/production/p/", ada), under("target/classes/", ada), texts("misc/a.txt", "")), ""},
		{"project and its zip", join(under("Prg01/", ada), zipped("mouse.zip", ada)), ""},
		{"sources, zip and results", join(ada, zipped("mouse.zip", ada), results), ""},
		{"only the zip", join(zipped("mouse.zip", ada), results), ""},
		{"a folder for each stage", join(under("lex/", without(work("ada"), "Parser.scala", "Interpreter.scala")), under("rest/", without(work("ada"), "Lexer.scala", "example9.mouse"))), ""},
		{"project and documents", join(under("Prg01/", ada), texts("docs/a.txt", "")), ""},
		{"a name like Canvas's", join(ada, texts("notes_12_10_final.txt", "")), ""},
		{"folders", class, "ada bo"},
		{"wrapped class", join(under("fall/", class), under("__MACOSX/fall/", class)), "ada bo"},
		{"class and results", join(class, results, texts("roster.csv", "")), "ada bo"},
		{"class and a stray source", join(class, texts("example9.mouse", "")), "ada bo"},
		{"class in a zip in a folder", zipped("all.zip", class), "ada bo"},
		{"zips", join(zipped("ada.zip", ada), files{"bo.tar.gz": tarGz(bo)}), "ada bo"},
		{"one zip so far", zipped("ada.zip", ada), "ada"},
		{"browser's copies", join(zipped("mouse.zip", ada), zipped("mouse (1).zip", bo)), "mouse mouse (1)"},
		{"folders of zips", join(zipped("ada/mouse.zip", ada), zipped("bo/mouse.zip", bo)), "ada bo"},
		{"clones", join(class, texts("ada/.git/HEAD", "", "bo/.git/HEAD", "", ".git/HEAD", "", "Makefile", "")), "ada bo"},
		{"nothing expected from two", join(under("ada/", ada), texts("bo/essay.txt", "", "cy/", "")), "ada bo cy"},
		{"two languages", join(under("ada/", without(work("ada"), "example9.mouse")), texts("bo/lexer.go", "")), "ada bo"},
		{"a student named Bin", join(class, under("bin/", bo)), "ada bin bo"},
		{"namesakes", join(zipped("Ada.zip", ada), under("ada/", bo), under("ada-2/", bo)), "Ada ada-2 ada-3"},
		{"dates in names", join(zipped("ada_2024_09_x.zip", ada), zipped("bo_2024_09_x.zip", bo)), "ada_2024_09_x bo_2024_09_x"},
		{"later dates in names", join(zipped("ada_2024_10_x.zip", ada), zipped("bo_2024_10_x.zip", bo)), "ada_2024_10_x bo_2024_10_x"},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := readFolder(t, c.in)
			if d.Class != (c.rows != "") || d.Class && rows(d) != c.rows || d.LMS != "" {
				t.Fatalf("class %v, LMS %q, rows %q; want rows %q", d.Class, d.LMS, rows(d), c.rows)
			}
			if !d.Class {
				wantFiles(t, only(t, d), ada)
			}
		})
	}
}

func TestPackagingInAPlainClass(t *testing.T) {
	w, extra := work("x"), texts("notes.txt", "")
	d := readFolder(t,
		zipped("ok-renamed.zip", w), zipped("ok-carrier.zip", zipped("mouse.zip", w)), under("ok-folder/", join(w, extra)),
		zipped("ok-zip/mouse.zip", w), zipped("ok-clone/hw.zip", w, extra), texts("ok-clone/.git/HEAD", ""),
		zipped("bad-extra.zip", w, extra), zipped("bad-name/hw.zip", w), files{"bad-format.tgz": tarGz(w)},
		texts("roster.csv", ""))
	if len(d.Submissions) != 8 {
		t.Fatal(rows(d))
	}
	for _, s := range d.Submissions {
		wantFiles(t, s, w)
		if strings.HasPrefix(s.Name, "ok") != (len(s.Packaging) == 0) {
			t.Errorf("%s: packaging %q", s.Name, s.Packaging)
		}
	}
	wantSaid(t, "notes", "roster.csv", d.Notes...)
}

func TestSectionsAreNotMergedIntoOneStudent(t *testing.T) {
	d := readFolder(t,
		zipped("monday/ada.zip", work("ada")), zipped("monday/bo.zip", work("bo")), zipped("monday/cy.zip", work("cy")),
		zipped("friday.zip", zipped("dee_1_11_mouse.zip", work("dee")), zipped("eli_2_12_mouse.zip", work("eli"))))
	wantSaid(t, "download", "a class", d.Submissions[0].Problem)
	wantSaid(t, "folder", "differing copies", d.Submissions[1].Review...)
}
