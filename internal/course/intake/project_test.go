package intake

import (
	"archive/zip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

var course = Expect{Archive: "calc.zip", Forms: []Form{
	{Name: "c", Files: []string{"calc.c"}, Also: []string{"*.h", "Makefile"}, Commands: true},
	{Name: "python", Files: []string{"main.py"}, Also: []string{"*.py", "lib/*.jar"}, Commands: true},
	{Name: "any", Files: []string{ManifestName}, Also: []string{"*"}},
}}

// named returns files that each hold their own name.
func named(list string) files {
	f := files{}
	for name := range strings.FieldsSeq(list) {
		f[name] = []byte(name)
		if strings.HasSuffix(name, "/") {
			f[name] = nil
		}
	}
	return f
}

func treeNames(s Submission) string {
	var names []string
	for _, f := range s.Tree() {
		if f.Folder {
			f.Name += "/"
		}
		names = append(names, f.Name)
	}
	return strings.Join(names, " ")
}

// everyWay reads the same work as the target, as an upload, and as one of a class of folders or of zips.
func everyWay(t *testing.T, f files, check func(t *testing.T, s Submission)) {
	t.Helper()
	one := func(t *testing.T, d *Download) {
		if d.Class {
			t.Fatalf("it was read as the class %q", rows(d))
		}
		check(t, only(t, d))
	}
	t.Run("folder", func(t *testing.T) { one(t, mustRead(t, lmstest.Write(t, f), course)) })
	t.Run("zip", func(t *testing.T) { one(t, readFile(t, "calc.zip", pack(f), course)) })
	t.Run("download of a repository", func(t *testing.T) { one(t, readFile(t, "calc-main.zip", pack(under("calc-main/", f)), course)) })
	for name, class := range map[string]files{
		"class of folders": join(under("ada/", f), under("bo/", f)),
		"class of zips":    join(zipped("ada.zip", f), zipped("bo.zip", f)),
	} {
		t.Run(name, func(t *testing.T) {
			d := mustRead(t, lmstest.Write(t, class), course)
			if rows(d) != "ada bo" {
				t.Fatalf("got the rows %q", rows(d))
			}
			check(t, d.Submissions[0])
		})
	}
}

func TestAProjectNeedsNoManifest(t *testing.T) {
	for _, c := range []struct{ name, form, kept, dropped string }{
		{"make", "any", "Makefile include/lex.h obj/ src/lex.c src/main.c tests/a.calc", ".git/HEAD obj/lex.o"},
		{"cmake", "any", "CMakeLists.txt lexer/lex.cpp parser/parse.cpp", "build/CMakeCache.txt build/Makefile build/x.cpp"},
		{"cmake run in place", "any", "CMakeLists.txt a.cpp", "CMakeCache.txt Makefile CMakeFiles/id.c"},
		{"cargo", "any", "Cargo.toml src/lexer/mod.rs src/main.rs src/parser/mod.rs", "target/debug/build/out.rs"},
		{"cargo workspace", "any", "Cargo.toml cli/Cargo.toml cli/src/main.rs vm/Cargo.toml vm/src/main.rs", ""},
		{"go", "any", "eval/eval.go go.mod main.go scan/scan.go", ""},
		{"maven", "any", "pom.xml src/main/java/com/example/Calc.java src/test/java/T.java", "target/classes/Calc.class"},
		{"dune", "any", "bin/dune bin/main.ml dune-project lib/eval.ml", "_build/default/bin/main.ml"},
		{"node", "any", "node_modules/x/index.js package.json src/calc.ts", ""},
		{"src and tests", "any", "README.md src/calc.py src/lex.py tests/test_lex.py", "src/__pycache__/lex.pyc"},
		{"python package", "any", "calc/__init__.py calc/__main__.py calc/ast/nodes.py calc/vm/run.py", "env/pyvenv.cfg env/lib/x.py"},
		{"java package", "any", "com/acme/Calc.java", "com/acme/Calc.class com/acme/Calc$1.class"},
		{"java packages", "any", "com/acme/calc/Calc.java com/acme/tool/Gen.java", ""},
		{"an editor's folder", "any", "ide/one/a.xml ide/two/b.xml scan.cpp vm.cpp", ""},
		{"code, tools and tests", "any", "calc/Calc.java gen/Gen.java tests/a.calc", ""},
		{"a part has a Makefile", "any", "a-rather-long-name.rkt rt/Makefile rt/a.c", ""},
		{"a test has the expected name", "any", "eval.rs tests/main.py", ""},
		{"a script has the expected name", "any", "Cargo.toml src/a-rather-long-name.rs tools/main.py", ""},
		{"the form would not build it all", "any", "Makefile calc.c lex.c", ""},
		{"the form fits", "c", "Makefile calc.c calc.h", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			everyWay(t, named(c.kept+" "+c.dropped), func(t *testing.T, s Submission) {
				if got := treeNames(s); s.Form != c.form || got != c.kept {
					t.Errorf("got the form %q with %q, want %q with %q", s.Form, got, c.form, c.kept)
				}
				wantSaid(t, "review", "", s.Review...)
			})
		})
	}
}

func TestTheRootOfAProject(t *testing.T) {
	for in, want := range map[string]string{
		"README.md hw/Calc.java":                              "Calc.java",
		"run.sh work/v2/Cargo.toml work/v2/src/main.rs":       "Cargo.toml src/main.rs",
		"prelude.txt hw/calc.rkt":                             "hw/calc.rkt prelude.txt",
		"temp/calc.hs":                                        "calc.hs",
		"docs/Makefile docs/conf.py calc.ml":                  "calc.ml docs/Makefile docs/conf.py",
		"src/a/Makefile src/a/a.c src/b/pom.xml src/b/B.java": "a/Makefile a/a.c b/B.java b/pom.xml",
	} {
		if got := treeNames(only(t, readFile(t, "calc.zip", pack(named(in)), course))); got != want {
			t.Errorf("%s: got %q, want %q", in, got, want)
		}
	}
	loose := join(named("src/eval.rs"), zipped("calc.zip", named("src/eval.rs src/gone.rs")))
	if got := treeNames(only(t, mustRead(t, lmstest.Write(t, loose), course))); got != "src/eval.rs" {
		t.Errorf("beside its own older zip: got %q", got)
	}
	loose = join(named("eval.rs"), zipped("calc.zip", named("main.py")))
	if got := treeNames(only(t, mustRead(t, lmstest.Write(t, loose), course))); got != "eval.rs" {
		t.Errorf("beside an older zip in another language: got %q", got)
	}
	if s := only(t, readFile(t, "eval.rs", []byte("x"), course)); s.Form != "any" {
		t.Errorf("a single source got the form %q", s.Form)
	}
	two := join(zipped("a.zip", named("long-name.rs")), zipped("b.zip", named("b.rs")))
	wantSaid(t, "two archives", "a.zip was graded, not calc.zip/b.zip", only(t, readFile(t, "calc.zip", pack(two), course)).Review...)
}

func TestJavaPackagesAreNotStudents(t *testing.T) {
	f := texts("calc/Main.java", "// Ivy\npackage calc;", "gen/Main.java", "package gen;")
	if d := mustRead(t, lmstest.Write(t, f), course); d.Class || treeNames(only(t, d)) != "calc/Main.java gen/Main.java" {
		t.Errorf("got the rows %q", rows(d))
	}
	if d := mustRead(t, lmstest.Write(t, join(under("ada/", f), under("bo/", f))), course); rows(d) != "ada bo" {
		t.Errorf("a class of them has the rows %q", rows(d))
	}
}

func TestAClassOfProjects(t *testing.T) {
	for in, want := range map[string]string{
		"ada/Cargo.toml ada/src/main.rs bo/Makefile bo/a.c":            "ada bo",
		"ada/a.rs bo/b.hs cy/essay.txt":                                "ada bo cy",
		"ada/main.c bo/main.c grade.sh .git/HEAD":                      "ada bo",
		"ada/main.py bo/go.mod bo/a.go":                                "ada bo",
		"Makefile ada/.git/HEAD ada/a.rs bo/.git/HEAD bo/b.hs":         "ada bo",
		"grade.sh fall/ada/a.rs fall/bo/b.hs":                          "ada bo",
		"ada/a.rs ada/tests/t.txt bo/b.hs bo/tests/t.txt starter/x.rs": "ada bo starter",
	} {
		if d := mustRead(t, lmstest.Write(t, named(in)), course); !d.Class || rows(d) != want {
			t.Errorf("%s: got %q, want %q", in, rows(d), want)
		}
	}
}

func TestPackagingOfAProject(t *testing.T) {
	for in, fault := range map[string]string{
		"Makefile src/a.c":   "",
		"hw/Makefile hw/a.c": "",
		"Calc.java":          "",
		"main.c":             "lacks calc.c",
		"a/b/Cargo.toml":     "in the folder a/b/",
		"essay.txt":          "none of the expected files: calc.c; or main.py; or a project with sources or mousegrade.yaml.",
	} {
		s := only(t, readFile(t, "calc.zip", pack(named(in)), course))
		wantSaid(t, in, fault, s.Packaging...)
		if (s.Form == "any") == (in == "essay.txt") {
			t.Errorf("%s got the form %q", in, s.Form)
		}
	}
	wantSaid(t, "a folder", "calc.c was expected", only(t, mustRead(t, lmstest.Write(t, named("main.c")), course)).Notes...)
	strict := Expect{Forms: course.Forms[:2]}
	wantSaid(t, "no form takes a manifest", "calc.c; or main.py.", only(t, mustRead(t, lmstest.Write(t, named("main.c")), strict)).Review...)
}

func TestBinaryFilesArriveAsAssets(t *testing.T) {
	jar, table, data := pack(named("H.class")), []byte("\x01\x02\xff\r\n"), pack(named("words.txt"))
	kept := files{"lib/helper.jar": jar, "table.dat": table, "words.zip": data, "lib/libm.so": []byte("\x7fELF\x00")}
	dropped := files{"calc": []byte("\x7fELF\x00"), "calc.exe": []byte("MZ\x00"), "report.pdf": []byte("%PDF"), "Other.class": []byte("\xca\xfe")}
	everyWay(t, join(named("Calc.java"), kept, dropped), func(t *testing.T, s Submission) {
		wantFiles(t, s, named("Calc.java"))
		for _, f := range s.Assets {
			if want, ok := kept[f.Name]; !ok || !slices.Equal(f.Data(), want) || f.Text != "" {
				t.Errorf("got %+v", f)
			}
		}
		if len(s.Assets) != len(kept) {
			t.Errorf("got %s", treeNames(s))
		}
	})
	s := only(t, readFile(t, "calc.zip", pack(join(named("main.py"), kept)), course))
	if got := treeNames(s); got != "lib/helper.jar main.py" {
		t.Errorf("with a narrow form: got %q", got)
	}
	byName := Expect{Forms: []Form{{Name: "java", Files: []string{"A.java", "given.jar"}, Also: []string{"*.class"}, Commands: true}}}
	s = only(t, readFile(t, "a.zip", pack(named("A.java A.class Given.class given.jar")), byName))
	if got := treeNames(s); got != "A.java Given.class given.jar" || len(s.Files) != 1 || len(s.Review) > 0 {
		t.Errorf("with classes allowed: got %q, and the flags %q", got, s.Review)
	}
	scala := Expect{Forms: []Form{{Name: "scala", Files: []string{"A.scala"}, Also: []string{"*"}}}}
	if got := treeNames(only(t, readFile(t, "a.zip", pack(join(named("A.scala obj/"), kept)), scala))); got != "A.scala" {
		t.Errorf("a form without commands got %q", got)
	}
}

func TestTimesAndModesArrive(t *testing.T) {
	base := time.Date(2031, 3, 4, 5, 6, 0, 0, time.UTC)
	times := map[string]time.Time{"old.py": base, "Makefile": base.Add(time.Minute), "run": base.Add(time.Minute + time.Millisecond), "new.in": base.Add(time.Hour)}
	f := named("Makefile new.in old.py run")
	mode := func(name string) os.FileMode { return map[bool]os.FileMode{true: 0o755, false: 0o644}[name == "run"] }
	dir := lmstest.Write(t, f)
	for name, at := range times {
		if err := errors.Join(os.Chtimes(filepath.Join(dir, name), at, at), os.Chmod(filepath.Join(dir, name), mode(name))); err != nil {
			t.Fatal(err)
		}
	}
	archive := rawZip(f, func(h *zip.FileHeader) {
		h.Modified = times[h.Name]
		h.SetMode(mode(h.Name))
	})
	for _, d := range []*Download{mustRead(t, dir, course), readFile(t, "calc.zip", archive, course)} {
		got := ""
		for _, f := range only(t, d).Files {
			got += fmt.Sprintln(f.Name, f.Order, f.Executable)
		}
		if want := "Makefile 1 false\nnew.in 2 false\nold.py 0 false\nrun 1 true\n"; got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func TestADeclaredEncodingIsKept(t *testing.T) {
	for _, c := range []struct{ name, sent, build, want string }{
		{"a.py", "#!/bin/python\r\n# coding: latin-1\r\n'\xd1'", "", "#!/bin/python\n# coding: latin-1\n'\xd1'"},
		{"a.py", "# coding: utf-8\n'\xd1'", "", "# coding: utf-8\n'Ñ'"},
		{"a.py", "\n\n# coding: latin-1\n'\xd1'", "", "\n\n# coding: latin-1\n'Ñ'"},
		{"a.py", "# coding: latin-1\n'Ñ'", "", "# coding: latin-1\n'Ñ'"},
		{"a.xml", "<?xml version='1.0' encoding='ISO-8859-1'?>\xd1", "", "<?xml version='1.0' encoding='ISO-8859-1'?>\xd1"},
		{"a.java", "// \xd1", "javac -encoding Cp1252 a.java", "// \xd1"},
		{"a.java", "// \xd1", "javac -encoding UTF-8 a.java", "// Ñ"},
	} {
		f := only(t, readFile(t, "calc.zip", pack(texts("Makefile", c.build, c.name, c.sent)), course)).Files[1]
		if string(f.Data()) != c.want || !strings.Contains(f.Text, "Ñ") {
			t.Errorf("%q: a build gets %q, and a reader %q", c.sent, f.Data(), f.Text)
		}
	}
}

func TestALargeTestFolderIsLeftOut(t *testing.T) {
	f := named("CMakeLists.txt src/a.c tests/CMakeLists.txt tests/unit.c examples/a.calc")
	for i := range 2 * maxExtraFiles {
		f[fmt.Sprintf("tests/%d/a.calc", i)] = nil
	}
	f["docs/huge.txt"] = make([]byte, maxFile+1)
	s := only(t, readFile(t, "calc.zip", pack(f), course))
	if got := treeNames(s); got != "CMakeLists.txt docs/ examples/a.calc src/a.c tests/CMakeLists.txt tests/unit.c" {
		t.Errorf("got %q", got)
	}
	wantSaid(t, "notes", "tests/ is large, so 400 of its 402 files were left out", s.Notes...)
	wantSaid(t, "review", "", s.Review...)
}

func TestAToolsFolderIsKeptOnlyUnderTheNameThatTheRubricAsksFor(t *testing.T) {
	expect := Expect{Forms: []Form{{Name: "python", Files: []string{"my src/main.py"}, Also: []string{"*"}}}}
	text := []byte("print(1)\n")
	work := files{"My Src/main.py": text, "My Src/pyvenv.cfg": text, "src/pyvenv.cfg": text, "src/x.py": text}
	got := treeNames(only(t, mustRead(t, lmstest.Write(t, work), expect)))
	if !strings.Contains(got, "main.py") || strings.Contains(got, "x.py") {
		t.Errorf("the files are %q", got)
	}
}
