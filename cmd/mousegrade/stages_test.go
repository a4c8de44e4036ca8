package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

func TestLexParseRun(t *testing.T) {
	program := fixture.WriteFile(t, "double.mouse", "\ufeff? 2 * !\r\n$$\r\n")
	mousegrade(t, "lex", program).want(t, 0, "Lexeme(?, INPUT)\nLexeme(2, LITERAL)\n", "Lexeme(eof, EOF)\n")
	mousegrade(t, "parse", program).want(t, 0, "Lexeme(mouse)\n\tLexeme(line)\n\t\tLexeme(statement)\n\t\t\tLexeme(?, INPUT)\n")
	if got := mousegradeWithInput(t, "21\n", "run", program).want(t, 0).stdout; got != "42" {
		t.Errorf("got %q", got)
	}
	broken := fixture.WriteFile(t, "broken.mouse", "\"ok\"\n1 0 / $$\n")
	got := mousegrade(t, "run", broken).want(t, 1)
	if want := broken + ":2:5: division by zero\n  1 0 / $$\n      ^\n"; got.stdout != "ok" || got.stderr != want {
		t.Errorf("got %+v", got)
	}
}

func TestParsePrintsTheHandoutsTrees(t *testing.T) {
	programs, _ := filepath.Glob(filepath.Join(testkit.Handouts(t), "mouse-examples", "*.mouse"))
	if len(programs) != 9 {
		t.Fatalf("found %d examples", len(programs))
	}
	for _, program := range programs {
		want, err := os.ReadFile(strings.TrimSuffix(program, "mouse") + "tree")
		check(t, err)
		if got := mousegrade(t, "parse", program).want(t, 0).stdout; got != string(want) {
			t.Errorf("%s: got\n%s", program, got)
		}
	}
}

func TestWrongCalls(t *testing.T) {
	program := fixture.WriteFile(t, "p", "$$")
	for want, args := range map[string][]string{
		"the call is mousegrade [SUITES] TARGET": {},
		"unknown flag: --colour":                 {fixture.Go, "--colour"},
		`unknown --format "xml"`:                 {"--format", "xml", fixture.Go},
		"nowhere":                                {"nowhere"},
		"cannot read the suites":                 {"nowhere", fixture.Go},
		"either SUITES or --assignment":          {"--assignment", "exce", fixture.Repository, fixture.Go},
		`unknown assignment "cobol"`:             {"--assignment", "cobol", fixture.Go},
		"--only parser/for: no part, item":       {"--only", "parser/for", fixture.Go},
		"--out writes a gradebook":               {"--only", "lexer", "--out", t.TempDir(), fixture.Go},
		"--format autolab holds one submission":  {"--format=autolab", filepath.Dir(fixture.Go)},
		"--lexer: ":                              {"--lexer", "nowhere", fixture.Go},
		`unknown language "cobol"`:               {"lex", "--lang", "cobol", program},
		"scheme has no stage for run":            {"run", "--lang", "scheme", program},
		"larger than the limit of 4 MiB":         {"run", fixture.WriteFile(t, "big", strings.Repeat(" ", lang.MaxSource+1))},
	} {
		if got := mousegrade(t, args...).want(t, 2, want); got.stdout != "" {
			t.Errorf("%q printed %q", args, got.stdout)
		}
	}
}

func TestStagesMixAcrossLanguages(t *testing.T) {
	testkit.Long(t)
	fixture.NeedScala(t)
	fixture.NeedPython(t)
	program := fixture.WriteFile(t, "p.mouse", "n_1 ? = n_1. 10 <= [ \"small \" ] n_1. ! $$")
	mix := []string{"--lexer", fixture.Go, "--parser", fixture.Scala2, "--interpreter", fixture.Python}
	if got := mousegradeWithInput(t, "10\n", append([]string{"run", program}, mix...)...).want(t, 0).stdout; got != "small 10" {
		t.Errorf("got %q", got)
	}
	flawedGo, flawedScala := filepath.Join(fixture.Repository, "submissions", "okapi-eli"), filepath.Join(fixture.Repository, "submissions", "marrowgate-cy")
	mousegrade(t, "parse", program, "--lexer", flawedGo, "--parser", fixture.Scala2).want(t, 1, "lexer: ")
	if got := mousegradeWithInput(t, "10\n", "run", program, "--interpreter", flawedScala).want(t, 0).stdout; got != "10" {
		t.Errorf("the flawed <= gave %q", got)
	}
	mousegrade(t, "parse", fixture.WriteFile(t, "open.mouse", "1"), "--parser", flawedScala).want(t, 1, "did not finish", "SyntaxAnalyzer.scala:")

	row := gradeOne(t, flawedScala, "--lexer", flawedGo, "--parser", "reference")
	if got := fixture.Losses(row); got != "lexer/IDENTIFIER interpreter/LESS_EQUAL" {
		t.Errorf("lost %s", got)
	}
}

func TestGradesFromAnyFolder(t *testing.T) {
	dir := lmstest.Write(t, lmstest.Files{"mouse.zip": lmstest.Zip(fixture.ReadTree(t, fixture.Go))})
	cmd := process(t, "mouse.zip", "--fail-under", "100", "--no-cache")
	cmd.Dir, cmd.Env = dir, append(cmd.Env, "GOPROXY=off")
	if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "100/100") {
		t.Errorf("%v\n%s", err, out)
	}
}
