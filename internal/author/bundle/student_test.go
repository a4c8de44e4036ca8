package bundle

import (
	"io"
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

// course writes an instructor's folder, and returns where its suites are.
func course(t *testing.T, files lmstest.Files) assignment.Where {
	return assignment.Where{Suites: filepath.Join(lmstest.Write(t, files), "suites")}
}

func load(t *testing.T, where assignment.Where) *assignment.Assignment {
	t.Helper()
	a, err := assignment.Load(where)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

const (
	validCase = "command a.x\n-- a.x --\n1\n-- a.want --\n1\n"
	errorCase = "! command a.x\n-- a.x --\n1\n-- a.want --\nerror\n"
)

// secretive has the word "secret" in everything that students must not get. edits are pairs of old and new text for the rubric.
func secretive(edits ...string) lmstest.Files {
	files := lmstest.Files{}
	for name, text := range map[string]string{
		"rubric.yaml": strings.NewReplacer(edits...).Replace(`format: 1 # secret
name: own
reference: {solution: secret-solution, programs: {a.x: secret-model.x}}
starter: begin
provided: support
late: {per-day: 9}
Total: 10
advisory: [secret-advice]
parts:
  - name: main
    points: 8
    items:
      - &plain {id: open, points: 2, cases: [open, secret-more]}
      - {<<: *plain, id: closed, cases: [secret-all]}
      - {id: half, points: 4, shares: [{points: 2.5, cases: [errors]}, {points: 3/2, cases: [secret-share]}]}
  - {name: style, points: 2, items: [{id: names, points: 2, scoring: hand}]}
  - {name: bonus, points: 1, extra: true, items: [{id: more, points: 1, cases: [secret-bonus]}]}
submission: {forms: [{name: any, adapter: command, files: [mousegrade.yaml], also: ["*"]}]}
`),
		"suites/open.txtar": validCase, "suites/errors.txtar": "  needs 'secret-all' open # why\n" + errorCase, "suites/notes.txt": "secret",
		"secret-solution/main.py": "secret", "secret-solution/given.py": "given", "secret-model.x": "secret", "submissions/ivy/main.py": "secret",
		"begin/main.py": "# TODO", "begin/.git/objects/1": "secret", "support/given.py": "given",
	} {
		files[name] = []byte(text)
	}
	for _, name := range []string{"advice", "more", "all", "share", "bonus"} {
		files["hidden/secret-"+name+".txtar"] = []byte(validCase)
	}
	return files
}

// handOut returns the students' copy, as they would load it.
func handOut(t *testing.T, where assignment.Where) (lmstest.Files, *assignment.Assignment) {
	t.Helper()
	dir := t.TempDir()
	if err := WriteStudent(io.Discard, where, dir); err != nil {
		t.Fatal(err)
	}
	return fixture.ReadTree(t, dir), load(t, assignment.Where{Suites: filepath.Join(dir, "suites")})
}

func pointsByItem(a *assignment.Assignment) string {
	text := pointsText(a.Rubric.Total) + ":"
	for _, item := range a.Rubric.Items {
		text += " " + item.ID + "=" + pointsText(item.Max)
	}
	return text
}

func TestStudentsGetNoAnswer(t *testing.T) {
	files, a := handOut(t, course(t, secretive("name: own\n", "name:\u00a0own\r\n"))) // as pasted from a web page
	for name, data := range files {
		if strings.Contains(name+string(data), "secret") {
			t.Errorf("%s gives something away:\n%s", name, data)
		}
	}
	if len(files) != 6 || files["starter/main.py"] == nil || files["provided/given.py"] == nil || a.HasReference() {
		t.Errorf("got %q", files)
	}
	if got := pointsByItem(a); got != "6.5: open=2 half=2.5 names=2" {
		t.Errorf("the points are %s", got)
	}
	const notice = "covers 6.5 of the 10 points. Only hidden cases judge the rest, which is in closed, half, more."
	if !strings.Contains(a.Rubric.Note, notice) || !strings.Contains(string(files["README.md"]), notice) {
		t.Errorf("students are told %q and\n%s", a.Rubric.Note, files["README.md"])
	}
	if got := string(files["suites/errors.txtar"]); got != "  needs open # why\n"+errorCase {
		t.Errorf("got %q", got)
	}
}

func TestErrorCasesAloneEarnNothingInTheStudentsCopy(t *testing.T) {
	files := secretive()
	files["suites/open.txtar"] = []byte(errorCase)
	if _, a := handOut(t, course(t, files)); pointsByItem(a) != "2: names=2" || len(a.Suite.Cases) != 2 {
		t.Errorf("the points are %s", pointsByItem(a))
	}
}

func TestABundleThatWouldLeakOrNotWorkIsRefused(t *testing.T) {
	with := func(files lmstest.Files, name, text string) lmstest.Files {
		maps.Copy(files, lmstest.Files{name: []byte(text)})
		return files
	}
	const stages = "stages: [{name: a, run: [./a]}, {name: b, run: [./b]}]\nTotal"
	for want, files := range map[string]lmstest.Files{
		"would get the solution":         secretive("starter: begin", "starter: secret-solution"),
		"would get the hidden cases":     secretive("provided: support", "provided: hidden"),
		"would get a model program":      secretive("secret-model.x", "begin/main.py"),
		"a copy of every source":         with(secretive(), "begin/main.py", "secret"),
		"cannot read the folder nowhere": secretive("starter: begin", "starter: nowhere"),
		"--update":                       with(secretive("Total", stages), "suites/open.txtar", strings.Replace(validCase, "command", "stage b", 1)),
		"nothing to check":               with(secretive("name: style,", "name: style, extra: true,", "Total: 10", "Total: 8", "per-day: 9", "per-day: 1"), "suites/open.txtar", errorCase),
	} {
		dir := t.TempDir()
		if err := WriteStudent(io.Discard, course(t, files), dir); err == nil || !strings.Contains(err.Error(), want) || len(fixture.ReadTree(t, dir)) > 0 {
			t.Errorf("got %v, want %q and no files", err, want)
		}
	}
	if err := WriteStudent(io.Discard, course(t, secretive()), lmstest.Write(t, secretive())); err == nil || !strings.Contains(err.Error(), "not empty") {
		t.Errorf("into a folder with other files: %v", err)
	}
}

func TestEveryBuiltInAssignmentCanBeHandedOut(t *testing.T) {
	testkit.Long(t)
	for _, name := range builtin.Names() {
		original := load(t, assignment.Where{Name: name})
		files, a := handOut(t, assignment.Where{Name: name})
		if pointsByItem(a) != pointsByItem(original) || a.Suite.Digest != original.Suite.Digest || len(a.Rubric.Reference.Programs) > 0 {
			t.Errorf("%s: the copy differs, or names a model program", name)
		}
		if (files["starter/go/lexer.go"] != nil) != (name == "mouse") {
			t.Errorf("%s: the starter is wrong", name)
		}
	}
}
