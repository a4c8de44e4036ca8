package intake

import (
	"archive/zip"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

func TestPackaging(t *testing.T) {
	ada := work("ada")
	renamedLexer := func(name string) files {
		return join(without(work("ada"), "Lexer.scala"), files{name: ada["Lexer.scala"]})
	}
	for _, c := range []struct {
		name, archive string
		data          []byte
		fault, note   string
	}{
		{"clean", "mouse.zip", pack(ada), "", ""},
		{"junk twin", "mouse.zip", pack(join(under("p/", ada), under("__MACOSX/p/", work("junk")), texts("p/.DS_Store", "", "p/._x", "", "Thumbs.db", ""))), "", "System files"},
		{"wrapper", "mouse.zip", pack(join(under("p/", ada), texts("p/", ""))), "", "folder p/"},
		{"backslashes", "mouse.zip", pack(under(`p\`, ada)), "", "folder p/"},
		{"dot slash", "mouse.zip", pack(under("./", ada)), "", ""},
		{"resubmitted", "mouse-1.zip", pack(ada), "", "taken as mouse.zip"},
		{"uuid", "mouse-0b9e3c1a-1111-4222-8333-0123456789ab.zip", pack(ada), "", "taken as"},
		{"browser's copy", "Mouse (2).ZIP", pack(ada), "", "taken as"},
		{"out of a download", "quillada_41_900_mouse-2.zip", pack(ada), "", "taken as"},
		{"letter case", "mouse.zip", pack(renamedLexer("LEXER.Scala")), "", "taken as Lexer.scala"},
		{"other name", "hw1.zip", pack(ada), "named hw1.zip", ""},
		{"tar", "mouse.tar.gz", tarGz(ada), "named mouse.tar.gz", ""},
		{"extra file", "mouse.zip", pack(join(ada, texts("notes.txt", "x"))), "not asked for: notes.txt", "Not used: mouse.zip/notes.txt"},
		{"version control", "mouse.zip", pack(join(ada, texts(".git/HEAD", "x"))), "not asked for: .git", ".git"},
		{"editor's ending", "mouse.zip", pack(renamedLexer("Lexer.scala.txt")), "should be named", "taken as"},
		{"zip in a zip", "mouse.zip", pack(zipped("mouse.zip", ada)), "archive inside", ""},
		{"deep", "mouse.zip", pack(under("p/src/main/", ada)), "p/src/main/", ""},
		{"spread", "mouse.zip", pack(renamedLexer("lex/Lexer.scala")), "several folders", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := readFile(t, c.archive, c.data, mouse)
			s := only(t, d)
			wantFiles(t, s, ada)
			wantSaid(t, "packaging", c.fault, s.Packaging...)
			wantSaid(t, "notes", c.note, s.Notes...)
			wantSaid(t, "review", "", s.Review...)
			if d.Class || s.Form != "scala" {
				t.Errorf("class %v, form %q", d.Class, s.Form)
			}
		})
	}
	strict := mouse
	strict.WrapperCosts = true
	wantSaid(t, "wrapper", "folder p/", only(t, readFile(t, "mouse.zip", pack(under("p/", ada)), strict)).Packaging...)
	wantSaid(t, "missing", "lacks Parser.scala", only(t, readFile(t, "mouse.zip", pack(without(work("a"), "Parser.scala")), mouse)).Packaging...)
	wantSaid(t, "any name", "", only(t, readFile(t, "x.tgz", tarGz(ada), Expect{Forms: mouse.Forms})).Packaging...)
}

func TestFormsAndHelpers(t *testing.T) {
	nck := texts("example9.mouse", "$$")
	golang := texts("lexer.go", "l", "parser.go", "p", "go.mod", "m", "util.go", "u")
	manifest := texts("mousegrade.yaml", "y", "Makefile", "m", "dist/a.js", "a", "lib/lexer.go", "l")
	helpers := texts("Token.scala", "t", "util/Chars.scala", "c")
	for _, c := range []struct {
		name, form string
		in, want   files
	}{
		{"shared files do not decide", "go", join(nck, texts("lexer.go", "l")), join(nck, texts("lexer.go", "l"))},
		{"tie", "scala", nck, nck},
		{"also", "go", join(golang, texts("README.md", "r")), golang},
		{"manifest", "any", join(nck, manifest, texts(".git/config", "c", "a.out", "\x7fELF\x00\x00\x00\x00", ".DS_Store", "j")), join(nck, manifest)},
		{"project", "scala",
			join(nck, under("src/main/scala/", join(without(work("a"), "example9.mouse"), helpers)), texts("project/Build.scala", "b", "src/test/scala/Spec.scala", "s")),
			join(work("a"), nck, helpers)},
		{"nothing expected", "", texts("essay.txt", "e"), files{}},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := only(t, readFolder(t, c.in))
			wantFiles(t, s, c.want)
			if s.Form != c.form || s.Problem != "" {
				t.Errorf("form %q, problem %q; want form %q", s.Form, s.Problem, c.form)
			}
		})
	}
}

func TestExpectedNameWithAFolder(t *testing.T) {
	node := Expect{Forms: []Form{{Name: "node", Files: []string{"dist/index.js"}, Also: []string{"package.json"}}}}
	want := texts("dist/index.js", "i", "dist/lexer.js", "l", "package.json", "p")
	s := only(t, mustRead(t, lmstest.Write(t, join(want, texts("node_modules/x/dist/index.js", "other"))), node))
	wantFiles(t, s, want)
	wantSaid(t, "review", "", s.Review...)
	wantSaid(t, "packaging", "", only(t, readFile(t, "a.zip", pack(texts("dist/index.js", "i")), node)).Packaging...)
}

func TestDifferingCopies(t *testing.T) {
	for name, f := range map[string]files{
		"build output": join(under("src/main/scala/", work("new")), under("out/", work("old"))),
		"stale zip":    join(under("src/", work("new")), zipped("mouse.zip", work("old"))),
		"fuller":       join(under("src/", work("new")), texts("Lexer.scala", "old")),
		"copy mark":    join(work("new"), texts("Lexer (1).scala", "old")),
		"two drafts":   join(work("new"), under("a/", work("old")), under("b/", work("older"))),
	} {
		t.Run(name, func(t *testing.T) {
			s := only(t, readFolder(t, f))
			wantFiles(t, s, work("new"))
			wantSaid(t, "review", "differing copies of Lexer.scala", s.Review...)
			wantSaid(t, "packaging", "", s.Packaging...)
		})
	}
	wantSaid(t, "equal copies", "", only(t, readFolder(t, work("a"), under("out/", work("a")))).Review...)
}

func TestFileNamesAreSafeEverywhere(t *testing.T) {
	odd := texts("caf\x82.scala", "1", "aux.scala", "2", "a:b?.scala", "3", "x. /y.scala", "4", "H.scala", "5", "h.scala", "6", "h.scala/z.scala", "7")
	s := only(t, readFile(t, "mouse.zip", rawZip(join(work("a"), odd), func(h *zip.FileHeader) { h.NonUTF8 = true }), mouse))
	wantFiles(t, s, join(work("a"), texts("café.scala", "1", "_aux.scala", "2", "a_b_.scala", "3", "x/y.scala", "4", "H.scala", "5")))
	wantSaid(t, "review", "h.scala was left out", s.Review...)
}

func TestBadArchivesGetARowWithTheCause(t *testing.T) {
	good := rawZip(work("ada"), func(*zip.FileHeader) {})
	tarred := tarGz(work("ada"))
	for _, c := range []struct {
		cause string
		data  []byte
	}{
		{"empty (0 bytes)", nil},
		{"archive is empty", pack(nil)},
		{"archive is empty", pack(texts("p/", "", "__MACOSX/._p", "x"))},
		{"cut short", good[:len(good)/2]},
		{"cut short", tarred[:len(tarred)/2]},
		{"checksum", []byte(strings.ReplaceAll(string(good), "// ada", "// bob"))},
		{"encrypted", rawZip(work("ada"), func(h *zip.FileHeader) { h.Flags |= 1 })},
		{"corrupt", []byte("Rar!\x1a\x07\x00")},
		{"not a zip", []byte("<html>Please sign in</html>")},
	} {
		wantSaid(t, "alone", c.cause, only(t, readFile(t, "mouse.zip", c.data, mouse)).Problem)
		d := readFolder(t, files{"ada.zip": c.data}, zipped("bo.zip", work("bo")))
		if rows(d) != "ada bo" {
			t.Fatalf("%s: got %q", c.cause, rows(d))
		}
		wantSaid(t, "in a class", c.cause, d.Submissions[0].Problem)
		wantFiles(t, d.Submissions[1], work("bo"))
	}
}

func TestAStudentIsToldOfAFileThatCannotBeRead(t *testing.T) {
	damaged := strings.Replace(string(rawZip(work("ada"), func(*zip.FileHeader) {})), "// ada", "// bob", 1)
	s := only(t, readFile(t, "mouse.zip", []byte(damaged), mouse))
	wantSaid(t, "flags", "checksum", strings.Join(s.Review, "\n"))
	wantSaid(t, "notes", "checksum", strings.Join(s.Notes, "\n"))
}

func TestTargetsThatCannotBeRead(t *testing.T) {
	dir := lmstest.Write(t, texts("empty/.DS_Store", "", "essay.pdf", "%PDF"))
	for _, name := range []string{"absent", "empty", "essay.pdf"} {
		if d, err := Read(filepath.Join(dir, name), mouse); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v, %v", name, d, err)
		}
	}
}
