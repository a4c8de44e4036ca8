package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

func TestFromNewToAGradedClass(t *testing.T) {
	fixture.NeedPython(t)
	dir := filepath.Join(t.TempDir(), "tally")
	suites := filepath.Join(dir, "suites")
	mousegrade(t, "new", dir).want(t, 0)
	mousegrade(t, "new", dir).want(t, 2, "is not empty")
	mousegrade(t, "audit", suites).want(t, 0, "passes all 5 cases")
	rows := grade(t, suites, filepath.Join(dir, "submissions"))
	if ivy, jo := *rows["wren-ivy"].Score, *rows["tumble-jo"].Score; ivy != 10 || jo != 5 {
		t.Errorf("the scores are %v and %v", ivy, jo)
	}

	// The instructor's own solution, in another language than the forms allow.
	rubric := fixture.Edited(t, dir, "rubric.yaml", "files: [mousegrade.yaml]", "files: [other.py]")["rubric.yaml"]
	check(t, os.WriteFile(filepath.Join(dir, "rubric.yaml"), rubric, 0o644))
	check(t, os.RemoveAll(filepath.Join(dir, "solution")))
	check(t, os.Rename(lmstest.Write(t, lmstest.Files{
		"mousegrade.yaml": []byte("format: 1\nrun: sh count.sh FILE\n"),
		"count.sh":        []byte(`grep -q show "$1" || { echo error; exit 1; }; wc -l < "$1"`),
	}), filepath.Join(dir, "solution")))
	mousegrade(t, "audit", suites).want(t, 1, "The reference fails add/once")
	mousegrade(t, "audit", suites, "--update").want(t, 0, "rewrote once.want")
	if got := string(fixture.ReadTree(t, suites)["add.txtar"]); !strings.Contains(got, "2\n-- twice.txt --") {
		t.Errorf("got\n%s", got)
	}
}

func TestFromExistingTestsToAGradedClass(t *testing.T) {
	fixture.NeedPython(t)
	const doubler = "import sys\nprint(int(open(sys.argv[1]).read().split()[0]) * 2)\n"
	root := lmstest.Write(t, lmstest.Files{
		"tests/good/two.num":      []byte("2 # CHECK: 4\n"),
		"tests/good/three.num":    []byte("3\n"),
		"tests/bad/word.num":      []byte("x\n"),
		"tests/notes.md":          []byte("Notes.\n"),
		"double.py":               []byte(doubler),
		"class/wren-ivy/main.py":  []byte(strings.Replace(doubler, "* 2", "** 2", 1)),
		"class/tumble-jo/main.py": []byte("import sys\nopen(sys.argv[1])\nsys.exit(1)\n"),
	})
	t.Chdir(root)
	mousegrade(t, "new", "hw", "--solution", "double.py").want(t, 2, "--solution needs a folder of tests")
	mousegrade(t, "new", "hw", "--from", "tests", "--solution", "double.py").want(t, 0, "The solution passes 3 of 3 tests", "notes.md")
	mousegrade(t, "new", "hw", "--from", "tests").want(t, 2, "never overwritten")
	mousegrade(t, "audit", "hw/suites").want(t, 0, "passes all 3 cases")
	rows := grade(t, "hw/suites", "class")
	if ivy, jo := *rows["wren-ivy"].Score, *rows["tumble-jo"].Score; ivy != 2 || jo != 0 {
		t.Errorf("the scores are %v and %v", ivy, jo)
	}
}
