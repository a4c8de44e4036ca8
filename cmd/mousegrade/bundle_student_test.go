package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

// shoutWork solves shoutAssignment. It needs the provided file.
func shoutWork() lmstest.Files {
	return lmstest.Files{"split.sh": []byte("# Author: Dee Fennimore\ntr ' ' '\\n'\n"), "shout.sh": []byte("# Author: Dee Fennimore\nsh upper.sh\n")}
}

// shoutAssignment has two stages, a provided file, a starter, a hidden item, a late policy and points by hand. It returns the path of its suites.
func shoutAssignment(t *testing.T) string {
	files := lmstest.Under("answers/", shoutWork())
	for name, text := range map[string]string{
		"rubric.yaml": `format: 1
name: shout
reference: {solution: answers}
provided: support
starter: begin
stages: [{name: split, run: [sh, split.sh]}, {name: shout, run: [sh, shout.sh]}]
late: {grace: 15m, per-day: 10%, days: 3}
penalties: {names: 1, packaging: 1}
total: 10
parts:
  - {name: stages, points: 8, items: [{id: split, points: 3, cases: [split]}, {id: shout, points: 3, cases: [shout]}, {id: both, points: 2, cases: [both]}]}
  - {name: style, points: 2, items: [{id: style/names, points: 2, scoring: hand}]}
`,
		"suites/split.txtar": "stage split a.txt\n-- a.txt --\nto be\n-- a.want --\nto\nbe\n",
		"suites/shout.txtar": "stage shout a.txt\n-- a.txt --\nor not\n-- a.given --\nor\nnot\n-- a.want --\nOR\nNOT\n",
		"hidden/both.txtar":  "stage shout a.txt\n-- a.txt --\nsecret word\n-- a.want --\nSECRET\nWORD\n",
		"support/upper.sh":   "tr a-z A-Z\n",
		"begin/split.sh":     "# Author:\n",
		"begin/shout.sh":     "# Author:\n",
	} {
		files[name] = []byte(text)
	}
	return filepath.Join(lmstest.Write(t, files), "suites")
}

func wantNoRepository(t *testing.T, dir string) {
	t.Helper()
	for name, data := range fixture.ReadTree(t, dir) {
		if strings.HasSuffix(name, ".yml") && (strings.Contains(string(data), "git clone") || !strings.Contains(string(data), "MOUSEGRADE_URL")) {
			t.Errorf("%s does not install from an archive:\n%s", name, data)
		}
	}
}

func TestFromTheStudentsBundleToTheGrade(t *testing.T) {
	_, err := exec.LookPath("sh")
	testkit.Need(t, err)
	suites := shoutAssignment(t)
	t.Chdir(t.TempDir())
	mousegrade(t, "bundle", "student", suites).want(t, 0, "shout-student.zip", "2 of the 3 cases", "provided/upper.sh", "8 of the 10 points")
	mousegrade(t, "bundle", "student", suites, "--out", "handout").want(t, 0)
	t.Chdir("handout")
	mousegrade(t, "init", "suites", "work").want(t, 0, "Wrote 3 files", "mousegrade ../suites .")
	fixture.WantNothingEarned(t, gradeOne(t, "suites", "work"))
	mousegrade(t, "pack", "suites", "work").want(t, 0, "split.sh has no name")
	for name, data := range shoutWork() {
		check(t, os.WriteFile(filepath.Join("work", name), data, 0o644))
	}
	mousegrade(t, "suites", "work", "--fail-under", "6").want(t, 0, "covers 8 of the 10 points")
	mousegrade(t, "init", "suites", "work", "--ci", "gitlab").want(t, 0)
	wantNoRepository(t, "work")
	mousegrade(t, "work/.mousegrade/suites", "work", "--fail-under", "6").want(t, 0)
	if c := mousegrade(t, "pack", "suites", "work").want(t, 0, "with .gitlab-ci.yml, shout.sh, split.sh."); c.stderr != "" {
		t.Errorf("warnings: %s", c.stderr)
	}
	if row := gradeOne(t, suites, "work/shout.zip"); *row.Score != 8 {
		t.Errorf("the instructor gives %v, with %+v", *row.Score, row.Penalties)
	}
}

func TestInitWithoutAStarterWritesTheExpectedFiles(t *testing.T) {
	dir := t.TempDir()
	mousegrade(t, "init", "--assignment", "scheme", "--lang", "chez", dir).want(t, 0, "mousegrade . --assignment scheme")
	if files := fixture.ReadTree(t, dir); len(files) != 1 || !strings.HasPrefix(string(files["scanner.ss"]), "; ") {
		t.Errorf("got %q", files)
	}
	mousegrade(t, "init", "--assignment", "scheme", "--lang", "cobol", dir).want(t, 2, "java or chez or other")

	// Any name will do for this archive, and an earlier one is not taken for more of the work.
	mousegrade(t, "pack", "--assignment", "scheme", dir).want(t, 0)
	check(t, os.WriteFile(filepath.Join(dir, "scanner.ss"), []byte("; Author: Dee Fennimore"), 0o644))
	if c := mousegrade(t, "pack", "--assignment", "scheme", dir).want(t, 0); c.stderr != "" {
		t.Errorf("warnings: %s", c.stderr)
	}
}

// Dolos takes two or more files, and refuses a folder.
func TestTheCommandForDolosNamesFiles(t *testing.T) {
	_, err := exec.LookPath("sh")
	testkit.Need(t, err)
	docs, err := os.ReadFile("../../docs/platforms.md")
	check(t, err)
	command := regexp.MustCompile(`(?m)^dolos .*`).Find(docs)
	class := lmstest.Write(t, lmstest.Files{"ivy/main.py": nil, "jo/main.py": nil})
	dir := t.TempDir()
	mousegrade(t, shoutAssignment(t), class, "--out", filepath.Join(dir, "results"), "--no-sandbox").want(t, 0)
	cmd := exec.Command("sh", "-c", `dolos() { shift 3; test $# -ge 2 && for f; do test -f "$f" || exit 1; done; }; `+string(command))
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil || len(command) == 0 {
		t.Errorf("%s: %v\n%s", command, err, out)
	}
}
