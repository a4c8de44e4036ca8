package importer

import (
	"fmt"
	"math/big"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

var expectTests = files{
	"sum.toy":     "say 1 + 2 // expect: 3\nsay \"\" // expect:\nsay 4 //Expect: 4\n",
	"quiet.toy":   "// Error handling is tested elsewhere.\n",
	"late.toy":    "say 1 // expect: 1\n\nsay x //\u00a0expect\u00a0runtime error: No variable (x).\n",
	"two.toy":     "say ) // Error at ')': Want a value.\n// [line 3] Error: Stray mark.\n?",
	"cascade.toy": "fn ( // Error at '(': Want a name.\n// [vm line 3] Error at end: Want a brace.\n// [tree line 1] Error at end: Want a body.\n",
}

func TestExpectCommentsJudgeBothStreamsAndTheExitCode(t *testing.T) {
	im := importFiles(t, expectTests, Options{})
	const first, second = "[line 1] Error at ')': Want a value.\n", "[line 3] Error: Stray mark.\n"
	const name = "[line 1] Error at '(': Want a name.\n"
	for _, c := range []struct {
		id, stdout, stderr string
		exit               int
		passes             bool
	}{
		{"sum", "3\n\n4\n", "", 0, true},
		{"sum", "3\n4\n", "", 0, false},
		{"sum", "3\n\n4\n", "a warning\n", 0, false},
		{"sum", "3\n\n4\n", "", 1, false},
		{"quiet", "", "", 0, true},
		{"quiet", "", "a warning\n", 0, false},
		{"quiet", "1\n", "", 0, false},
		{"late", "1\n", "No variable (x).\n[line 3]\n", 70, true},
		{"late", "1\n", "No variable (x).\ntrace:\n  at [line 3] in f\n[line 9] in main\n", 70, true},
		{"late", "1\n", "No variable (x).\n[line 9] in f\n[line 3] in main\n", 70, false},
		{"late", "1\n", "Oops: No variable (x).\n[line 3]\n", 70, false},
		{"late", "1\n", "No variable (x).\n", 70, false},
		{"late", "", "No variable (x).\n[line 3]\n", 70, false},
		{"late", "1\n", "No variable (x).\n[line 3]\n", 65, false},
		{"two", "", first + second, 65, true},
		{"two", "", second + "\n" + first, 65, true},
		{"two", "", first, 65, false},
		{"two", "", first + second + name, 65, false},
		{"two", "", first + second, 1, false},
		{"cascade", "", name + "[line 3] Error at end: Want a brace.\n", 65, true},
		{"cascade", "", name + "[line 1] Error at end: Want a body.\n", 65, true},
		{"cascade", "", name, 65, false},
	} {
		if got := im.passes("main/"+c.id, always(c.stdout, c.stderr, c.exit)); got != c.passes {
			t.Errorf("%+v: got %v", c, got)
		}
	}
	wantIn(t, im.printed, "Found 5 tests (*.toy)", "expect: comments: 5", "--dialect", "does nothing passes 1 test", "must print nothing:\n  quiet.toy", "mousegrade suites/")
}

func TestDialectChoosesOneSetOfErrors(t *testing.T) {
	im := importFiles(t, expectTests, Options{Dialect: "vm"})
	im.has("suites/main.txtar", "-- cascade.err --\n[line 1] Error at '(': Want a name.\n[line 3] Error at end: Want a brace.\n-- ")
	wantRefusal(t, expectTests, Options{Dialect: "jit"}, "the tags in the tests are: tree, vm")
}

func TestASubmissionCannotReadTheResultsInComments(t *testing.T) {
	im := importFiles(t, expectTests, Options{})
	if got := im.request("main/two"); got.Source != "say ) // ...\n// ...\n?" || got.Name != "program.toy" {
		t.Errorf("got %q as %s", got.Source, got.Name)
	}
	kept := importFiles(t, expectTests, Options{KeepComments: true})
	if got := kept.request("main/two").Source; got != expectTests["two.toy"] {
		t.Errorf("got %q", got)
	}
}

func TestCheckAndInputInAnyCommentSyntax(t *testing.T) {
	for _, comment := range []string{
		"// %s", "#%s", "x -- %s", ";; %s", "%% %s", "/* %s */", "/** %s */", "(* %s *)", "{- %s -}", "{ %s }", "<!-- %s -->",
		"#| %s |#", "--[[ %s ]]", "! %s", "' %s", `"%s"`, "REM %s", "rem %s", " * %s", "  %s", "\\ %s", "( %s )", "NB. %s", "~ %s",
	} {
		program := ""
		for _, m := range []string{"INPUT: 7 8", "CHECK: f(1) * [2]", "CHECK:", "CHECK:  b"} {
			program += fmt.Sprintf(comment, m) + "\n"
		}
		im := importFiles(t, files{"a.toy": program + `say "// CHECK: no"` + "\n"}, Options{})
		req := im.request("main/a")
		if req.Input != "7 8\n" || strings.Contains(req.Source, "f(1)") || !strings.Contains(req.Source, "CHECK: no") {
			t.Errorf("%s: got the input %q for\n%s", comment, req.Input, req.Source)
		}
		im.has("suites/main.txtar", "-- a.want --\nf(1) * [2]\n\n b\n")
	}
}

func TestCheckCommentsOfOtherTools(t *testing.T) {
	im := importFiles(t, files{
		"pieces.toy": "; RUN: toy %s | FileCheck %s\n; CHECK: a  (1)\n; CHECK-NEXT: b\n; CHECK: c\n",
		"regex.toy":  "; RUN: toy %s | FileCheck %s\n; CHECK: {{a+}}\n",
		"not.toy":    "; CHECK-NOT: a\n",
		"named.toy":  "// INPUT_FILE: data/1.txt\n// CHECK_FILE: data/2.txt\n",
		"lost.toy":   "// CHECK_FILE: data/3.txt\n",
		"data/1.txt": "one\n",
		"data/2.txt": "two\n",
	}, Options{})
	im.wantUnused(files{"regex.toy": "patterns", "not.toy": "CHECK-NOT", "lost.toy": "missing"})
	im.has("suites/main.txtar", "-- named.in --\none\n-- named.want --\ntwo\n")
	for output, want := range map[string]bool{"x\n= a (1);\n b\ny\nc": true, "a (1)\nx\nb\nc\n": false, "c\na (1)\nb\n": false} {
		if im.passes("main/pieces", always(output, "", 0)) != want {
			t.Errorf("%q should pass: %v", output, want)
		}
	}
}

func TestFilesBesideTheProgram(t *testing.T) {
	im := importFiles(t, files{
		"a.toy": "a\n", "a.out": "A\n", "a.in": "1\n",
		"b.toy": "bb\n", "B.TOY.Output": "B", "b.INPUT": "2\n", "b.args": "-O 'x y'\n",
		"c.toy": "ccc\n", "c.expected": "C\n", "c.out": "stale\n", "c.err": "oops\n", "c.exit": " 3\n",
		"d.toy": "dddd\n", "expected/d.out": "D\n",
		"e.toy": "e\n", "e.exit": "300\n",
		"f.toy": "f\n", "orphan.out": "?\n", "README.md": "Read me.\n", "run.sh": "exit\n", ".git/HEAD": "x\n",
	}, Options{})
	im.has("suites/main.txtar", `
command -exit any a.toy
command -exit any -arg -O -arg 'x y' b.toy
! command -exit 3 c.toy
command -exit any d.toy
-- a.toy --
a
-- a.in --
1
-- a.want --
A
-- b.toy --
bb
-- b.in --
2
-- b.want --
B
-- c.toy --
ccc
-- c.want --
C
-- c.err --
oops
-- d.toy --
dddd
-- d.want --
D
`)
	im.wantUnused(files{
		"c.out": "another file", "e.toy": "0 to 255", "e.exit": "its test", "f.toy": "--solution",
		"orphan.out": "no program", "README.md": "not a program", "run.sh": "not a program", ".git/": "hidden",
	})
}

func TestProgramsWithUnusualExtensions(t *testing.T) {
	for name, tests := range map[string]files{
		"program.in":  {"a.in": "p\n", "a.out": "1\n", "run.sh": "exit\n"},
		"program":     {"a": "p\n", "a.out": "1\n", "README": "x\n", "Makefile": "x\n"},
		"program.txt": {"a.txt": "p\n", "a.out": "1\n", "README.txt": "x\n"},
		"program.c":   {"a.C": "p\n", "a.out": "1\n", "x.py": "", "y.py": ""},
	} {
		im := importFiles(t, tests, Options{})
		if got := im.request("main/a"); im.Cases != 1 || got.Name != name || got.Source != "p\n" {
			t.Errorf("%s: got %d cases, and %+v", name, im.Cases, got)
		}
	}
	both := files{"a.ss": "a\n", "a.out": "1\n", "b.scm": "b\n", "b.out": "2\n"}
	if all, one := importFiles(t, both, Options{}), importFiles(t, both, Options{Extensions: []string{"SS"}}); all.Cases != 2 || one.Cases != 1 {
		t.Errorf("got %d and %d cases", all.Cases, one.Cases)
	}
}

var folderTests = files{
	"Good/a.toy": "ok a\n", "Good/a.output": "a\n", "Good/silent.toy": "ok\n",
	"bad/a.toy": "no\n", "bad/b.toy": "no no\n",
	"ch2/valid/a.toy": "ok b\n", "ch2/valid/extra/a.toy": "ok c\n", "ch2/invalid_parse/extra/a.toy": "no\n",
}

// toy accepts the programs that start with ok, and prints the rest.
var toy = fake(func(req adapter.Request) adapter.Reply {
	rest, ok := strings.CutPrefix(req.Source, "ok")
	if !ok {
		return adapter.Reply{Output: "refused\n", Exit: 2}
	}
	return adapter.Reply{Output: strings.TrimSpace(rest)}
})

func TestFoldersOfValidAndInvalidPrograms(t *testing.T) {
	im := importFiles(t, folderTests, Options{})
	var ids []string
	for _, item := range im.Rubric.Items {
		ids = append(ids, fmt.Sprint(item.Part, ":", item.ID, "=", item.Max.RatString()))
	}
	want := []string{"tests:Good=2", "tests:bad=2", "ch2:ch2/invalid_parse/extra=1", "ch2:ch2/valid/main=1", "ch2:ch2/valid/extra=1"}
	if !slices.Equal(ids, want) {
		t.Errorf("got the items %v", ids)
	}
	for points, submission := range map[int64]fake{7: toy, 0: always("", "error", 1), 3: always("", "", 0)} {
		if got := im.score(submission); got.Cmp(big.NewRat(points, 1)) != 0 {
			t.Errorf("got %v points, want %d", got, points)
		}
	}
}

func TestOnlyErrorCases(t *testing.T) {
	wantRefusal(t, nil, Options{From: filepath.Join(folderTests.write(t), "bad")}, "refuses everything")

	im := importFiles(t, files{"bad/a.toy": "a\n", "bad/a.err": "no a\n", "bad/b.toy": "b\n"}, Options{})
	right := fake(func(req adapter.Request) adapter.Reply { return adapter.Reply{Stderr: "no " + req.Source, Exit: 1} })
	if full, none := im.score(right), im.score(always("", "error\n", 1)); full.RatString() != "2" || none.Sign() != 0 {
		t.Errorf("got %v and %v points", full, none)
	}
}

func TestTheScoreIsTheShareOfTestsPassed(t *testing.T) {
	tests := files{}
	for folder, n := range map[string]int{"easy": 1, "simple": 2, "hard": 9} {
		for i := range n {
			tests[fmt.Sprintf("%s/%d.toy", folder, i)] = fmt.Sprintf("say // expect: %v\n", folder != "hard" || i == 0)
		}
	}
	im := importFiles(t, tests, Options{Total: 100})
	if got := im.score(always("true\n", "", 0)); got.Cmp(big.NewRat(100*4, 12)) != 0 {
		t.Errorf("4 of 12 tests earn %v points", got)
	}
}

func TestTestsThatAreLeftOut(t *testing.T) {
	im := importFiles(t, files{
		"a.toy":            "// expect: 1\n",
		"lib.toy":          "// nontest\n",
		"both.toy":         "// Error at 'x': No.\n// expect runtime error: No.\n",
		"benchmark/b.toy":  "loop\n",
		"old/deep/c.toy":   "// expect: 1\n",
		"old/d.toy":        "// expect: 1\n",
		"new/slow_one.toy": "// expect: 1\n",
		"new/e.toy":        "// expect: 1\n",
		"new/e.err":        "stale\n",
	}, Options{Skip: []string{"old/", "SLOW_*", "*.err"}})
	im.wantUnused(files{"new/e.err": "--skip", "lib.toy": "nontest", "both.toy": "both", "benchmark/b.toy": "benchmark", "old/": "--skip", "new/slow_one.toy": "--skip"})
	if only := importFiles(t, folderTests, Options{Only: []string{"ch[1-9]"}}); only.Cases != 3 {
		t.Errorf("got %d cases", only.Cases)
	}
}

func TestATableOfResultsAboveTheTests(t *testing.T) {
	root := files{
		"expected_results.json": `{"one/valid/a.c": {"return_code": 3, "stdout": "hi"}, "one/valid/lib.c": {"return_code": 0}}`,
		"test_properties.json":  `{"libs": {"one/valid/a.c": ["one/helpers/h.c"]}, "other": []}`,
		"all/one/valid/a.c":     "a\n", "all/one/helpers/h.c": "h\n",
		"all/one/valid/lib.c": "lib\n", "all/one/valid/lib_client.c": "client\n",
	}.write(t)
	im := importFiles(t, nil, Options{From: filepath.Join(root, "all", "one"), Emits: "assembly"})
	im.wantUnused(nil)
	im.has("suites/valid.txtar", "stage compile -exit 3 -link h.c a.c\nstage compile -link lib_client.c lib.c\nstage compile -link lib.c lib_client.c\n", "-- a.want --\nhi\n")
	req := im.request("valid/lib")
	if link := strings.Join(req.Commands[0], " "); !strings.HasSuffix(link, "FILE -x none lib_client.c -lm") || req.Files["lib_client.c"] != "client\n" {
		t.Errorf("got %q with %v", link, req.Files)
	}
	wantRefusal(t, nil, Options{From: filepath.Join(root, "all")}, "needs --emits")
	wantRefusal(t, files{"a.c": "a\n", "expected_results.json": "[1"}, Options{}, "cannot read")
	wantRefusal(t, files{"a.c": "a\n", "expected_results.json": `{"a.c": {"return_code": 256}}`}, Options{}, "from 0 to 255")
	other := importFiles(t, files{"a.c": "a\n", "a.out": "a\n", "expected_results.json": "[1]"}, Options{})
	other.wantUnused(files{"expected_results.json": "not a program"})
}
