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
