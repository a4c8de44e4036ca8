package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

// A course has an assignment whose one case wants the output 7, and a folder for its files.
type course string

const courseRubric = `format: 1
name: seven
reference: {language: mouse, verb: run}
total: 20
parts:
  - name: all
    points: 20
    items: [%s]
submission:
  forms: [{name: shell, adapter: command, files: [main.sh], run: [sh, main.sh, FILE]}]
%s
`

func newCourse(t *testing.T, items, more string) course {
	return course(lmstest.Write(t, lmstest.Files{
		"rubric.yaml":        fmt.Appendf(nil, courseRubric, items, more),
		"suites/print.txtar": []byte("command seven.mouse\n-- seven.mouse --\n7 ! $$\n-- seven.want --\n7\n"),
	}))
}

func (c course) path(name string) string { return filepath.Join(string(c), filepath.FromSlash(name)) }

func (c course) write(t *testing.T, name, text string) string {
	check(t, os.MkdirAll(filepath.Dir(c.path(name)), 0o777))
	check(t, os.WriteFile(c.path(name), []byte(text), 0o666))
	return c.path(name)
}

// grade checks the import file of a plain roster, and that each text was printed.
func (c course) grade(t *testing.T, args []string, upload string, texts ...string) {
	t.Helper()
	run := mousegrade(t, append(args, c.path("suites"), c.path("class"), "--roster", c.path("roster.csv"), "--out", c.path("out"), "--no-sandbox")...)
	run.want(t, 0, texts...)
	if got := string(fixture.ReadTree(t, c.path("out"))["import-roster.csv"]); got != upload {
		t.Errorf("the import file is\n%swant\n%s\n%s", got, upload, run.stderr)
	}
}

func TestALatePolicyDeducts(t *testing.T) {
	c := newCourse(t, "{id: all/print, points: 20, cases: [print]}", "late: {grace: 15m, per-day: 10%, flat: 0.5, days: 3}")
	c.write(t, "roster.csv", "Login,Free late days\nal,\nbea,\ncy,\ndi,1\n")
	for login, day := range map[string]string{"al": "03-00-10", "bea": "04-12-00", "cy": "06-00-00", "di": "06-00-00"} {
		c.write(t, "class/Seven_"+login+"_attempt_2026-10-"+day+"-00_main.sh", "echo 7")
	}
	c.grade(t, []string{"--due", "2026-10-02 23:59 Europe/Oslo"}, "Login,Free late days,seven\nal,,20\nbea,,15.5\ncy,,0\ndi,1,13.5\n",
		"late -4.5", "Held back from import-roster.csv: 0 of 4 rows.")
}

func TestPointsGivenByHand(t *testing.T) {
	c := newCourse(t, "{id: all/print, points: 15, cases: [print]}, {id: all/style, points: 5, scoring: hand}", "")
	c.write(t, "roster.csv", "Login\nal\nbea\ncy\n")
	c.write(t, "class/al/main.sh", "echo 7")
	c.write(t, "class/bea/main.sh", "echo 7")
	c.grade(t, nil, "Login,seven\nal,\nbea,\ncy,0\n", "Fill in by-hand.csv", "2 of 3 rows", "al, bea: points are still to be given by hand")

	blank := string(fixture.ReadTree(t, c.path("out"))["by-hand.csv"])
	typed := strings.Replace(strings.ReplaceAll(blank, ",", ";"), "al;;;;", "al;;3,5;Tr\xe8s bien.;", 1)
	c.write(t, "out/by-hand.csv", typed)
	c.write(t, "class/cy/main.sh", "echo 7")
	c.grade(t, nil, "Login,seven\nal,18.5\nbea,\ncy,\n", "Fill in by-hand-2.csv")
	files := fixture.ReadTree(t, c.path("out"))
	if second := string(files["by-hand-2.csv"]); string(files["by-hand.csv"]) != typed || strings.Count(second, "\n") != 2 || !strings.Contains(second, "\ncy,") {
		t.Errorf("the sheets are\n%s\n%s", files["by-hand.csv"], second)
	}
	if page := string(files["students/al.html"]); !strings.Contains(page, "Très bien.") || strings.Contains(page, "computed") {
		t.Error("the page lacks the comment, or shows the points as an override")
	}

	c.write(t, "class/al/main.sh", "echo 7 # tidier")
	c.grade(t, nil, "Login,seven\nal,\nbea,\ncy,\n", "al: points were given by hand for other files")
}

func TestOverridesThatLowerReleaseAndGiveCommands(t *testing.T) {
	c := newCourse(t, "{id: all/print, points: 20, cases: [print]}", "")
	c.write(t, "roster.csv", "Login\nal\nbea\ncy\n")
	c.write(t, "class/al/main.sh", "echo 7")
	c.write(t, "class/bea/main.sh", "echo 7 ")
	c.write(t, "class/cy/main.sh", `[ "$1" = --go ] && cat made`)
	overrides := c.write(t, "overrides.yaml", `format: 1
students:
  al: [{item: all/print, score: 16, reason: Partly right.}]
  bea: [{item: all/print, score: 16, reason: Hard-coded.}, {release: override, reason: Looked twice.}]
  cy: [{build: "sh -c 'echo 7 >made'", run: sh main.sh --go, reason: As the README says.}]
`)
	c.grade(t, []string{"--overrides", overrides}, "Login,seven\nal,\nbea,16\ncy,20\n", "An override lowers all/print from 20 to 16", "1 of 3 rows")
	files := fixture.ReadTree(t, c.path("out"))
	if !strings.Contains(string(files["students/cy.html"]), "run with `sh main.sh --go`") || strings.Contains(string(files["students/bea.html"]), "Looked twice") {
		t.Error("a page lacks the commands, or shows a release")
	}
}
