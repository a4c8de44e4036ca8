package assignment_test

import (
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

const rubricText = `format: 1
name: tiny
reference: {language: scheme}
total: 1
parts: [{name: all, points: 1, items: [{id: one, points: 1, cases: [a]}]}]
submission: {forms: [{name: go, adapter: go, files: [lexer.go]}]}
`

const script = "lex a.scm\n-- a.scm --\n-- a.want --\nLexeme(eof, EOF)\n"

func write(t *testing.T, edits lmstest.Files) (suites string) {
	files := lmstest.Files{"rubric.yaml": []byte(rubricText), "suites/a.txtar": []byte(script)}
	maps.Copy(files, edits)
	return filepath.Join(lmstest.Write(t, files), "suites")
}

func TestEachBuiltInAssignmentLoadsInAnyLetterCase(t *testing.T) {
	for _, name := range builtin.Names() {
		a, err := assignment.Load(assignment.Where{Name: strings.ToUpper(name)})
		if err != nil || a.Rubric.Name != name || a.Reference.Language.Name != name || len(a.Suite.Cases) == 0 {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestHiddenScriptsBesideTheSuitesAreReadOnce(t *testing.T) {
	suites := write(t, lmstest.Files{"hidden/a.txtar": []byte(script)})
	a, err := assignment.Load(assignment.Where{Suites: suites, Hidden: []string{filepath.Join(suites, "..", "hidden")}})
	if err != nil {
		t.Fatal(err)
	}
	if cases := a.Rubric.Items[0].Cases; len(cases) != 2 || cases[0].Hidden || !cases[1].Hidden {
		t.Errorf("got %+v", cases)
	}
}

func TestPartsThatDoNotFitAreRefused(t *testing.T) {
	for want, edits := range map[string]lmstest.Files{
		`rubric.yaml:3: unknown language "cobol"`:       {"rubric.yaml": []byte(strings.Replace(rubricText, "scheme", "cobol", 1))},
		"a.txtar:1: the language scheme cannot run":     {"suites/a.txtar": []byte(strings.Replace(script, "lex", "run", 1))},
		"rubric.yaml:3: the suites have command cases":  {"suites/a.txtar": []byte(strings.Replace(script, "lex", "command", 1))},
		"b.txtar:1: the rubric lists the case b/a neit": {"suites/b.txtar": []byte(script)},
	} {
		if _, err := assignment.Load(assignment.Where{Suites: write(t, edits)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestLocateDoesNotReadTheSuites(t *testing.T) {
	a, err := assignment.Locate(assignment.Where{Suites: write(t, lmstest.Files{"suites/a.txtar": []byte("nonsense")})})
	if err != nil || a.Suite != nil || a.Rubric.Name != "tiny" {
		t.Errorf("got %+v, %v", a, err)
	}
}
