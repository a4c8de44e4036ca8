package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

func TestAuditFindsWeakAndUnfairSuites(t *testing.T) {
	suites := fixture.CopyAssignment(t, "scoring: steps, shares: [{points: 0.8, cases: [lexer/literal]}, {points: 0.2, cases: [lexer/literal/touching]}]", "cases: [lexer/literal]")
	literal := filepath.Join(suites, "lexer", "literal.txtar")
	check(t, os.WriteFile(literal, []byte("lex -before '$$' a.mouse\n-- a.mouse --\n1 + $$\n-- a.want --\nLexeme(1, LITERAL)\nLexeme(+, ADDITION)\n"), 0o644))
	mousegrade(t, "audit", suites).want(t, 1, "literals have one digit (lexer/LITERAL)\n", "+ is skipped (lexer/ADDITION) costs lexer/LITERAL")

	check(t, os.WriteFile(literal, []byte("lex -before '$$' a.mouse\n-- a.mouse --\n1 $$\n-- a.want --\nLexeme(2, LITERAL)\n"), 0o644))
	mousegrade(t, "audit", suites).want(t, 1, "The reference fails lexer/literal/a")
	mousegrade(t, suites, fixture.Go, "--only=nck").want(t, 0, "The reference itself fails 1 of the cases")
	mousegrade(t, suites, "--update").want(t, 0, "literal.txtar:1: rewrote a.want")
}

func TestUpdateRestoresEveryExpectedResult(t *testing.T) {
	suites := fixture.CopyAssignment(t)
	script := filepath.Join(suites, "programs", "new.txtar")
	check(t, os.WriteFile(script, []byte("run sum.mouse\n-- sum.mouse --\n? ? + ! $$\n-- sum.in --\n40\n2\n"), 0o644))
	wants := regexp.MustCompile(`(?m)^-- \S+\.want --\n(?:(?:[^-\n].*|-[^-].*)\n)*`)
	for name, text := range fixture.ReadTree(t, suites) {
		if strings.HasPrefix(name, "lexer/") || strings.HasPrefix(name, "parser/") {
			check(t, os.WriteFile(filepath.Join(suites, name), wants.ReplaceAll(text, nil), 0o644))
		}
	}
	mousegrade(t, suites, fixture.Go).want(t, 2, "addition.txtar:4: this case asserts nothing", "--update")
	mousegrade(t, suites, "--update").want(t, 0, "new.txtar:1: filled in sum.want")
	updated := fixture.ReadTree(t, suites)
	if got := string(updated["programs/new.txtar"]); !strings.HasSuffix(got, "2\n-- sum.want --\n42\n") {
		t.Errorf("got\n%s", got)
	}
	for name, want := range fixture.ReadTree(t, filepath.Join(fixture.Repository, "suites")) {
		if string(updated[name]) != string(want) {
			t.Errorf("%s: got\n%s", name, updated[name])
		}
	}

	check(t, os.WriteFile(script, []byte("run bad.mouse\n-- bad.mouse --\n+ $$\n"), 0o644))
	mousegrade(t, suites, "--update").want(t, 2, "new.txtar:1: the reference fails this case", "stack is empty")
}

func TestABadRubricIsRefusedBeforeGrading(t *testing.T) {
	suites := fixture.CopyAssignment(t, "points: 25", "points: 26")
	mousegrade(t, suites, fixture.Go).want(t, 2, "rubric.yaml:12: the items of lexer add up to 25 points, not 26")
	mousegrade(t, "--rubric", filepath.Join(fixture.Repository, "rubric.yaml"), suites, fixture.Go, "--only", "nck").want(t, 0, "15/15")
}

func TestHiddenCasesCountButDoNotShow(t *testing.T) {
	suites := fixture.CopyAssignment(t)
	hidden := filepath.Join(suites, "..", "hidden", "nck")
	check(t, os.MkdirAll(hidden, 0o755))
	check(t, os.WriteFile(filepath.Join(hidden, "choose.txtar"),
		[]byte("hint 'try large values'\nanswers example9.mouse general.txt\n-- general.txt --\n70001 1 = 70001\n"), 0o644))
	work := lmstest.Write(t, fixture.ReadTree(t, fixture.Go))
	check(t, os.WriteFile(filepath.Join(work, fixture.ChooseFile), []byte(
		"; Author: Dee Fennimore\nn ? = k ? = c 1 = i 0 = ( i. k. == ^ c c. n. i. - * i. 1 + / = i i. 1 + = ) c. 65536 % ! $$"), 0o644))

	if row := gradeOne(t, work); *row.Score != 100 {
		t.Fatalf("the student's own check gave %v", *row.Score)
	}
	if row := gradeOne(t, suites, work); fixture.Losses(row) != "nck/general" {
		t.Fatalf("with hidden cases: lost %q", fixture.Losses(row))
	}
	out := filepath.Join(t.TempDir(), "results")
	shown := map[string][]byte{}
	for _, format := range []string{"text", "json", "junit", "gradescope", "autolab"} {
		shown[format] = []byte(mousegrade(t, suites, work, "--format", format, "--out", out).want(t, 0, "try large values").stdout)
	}
	for name, data := range fixture.ReadTree(t, out) {
		shown[name] = data
	}
	for name, data := range shown {
		leaks := strings.Contains(string(data), "70001") || strings.Contains(string(data), "4465")
		if leaks != (name == "results.json" || name == "index.html") {
			t.Errorf("%s shows the hidden case: %v", name, leaks)
		}
	}
}
