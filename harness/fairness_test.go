package harness_test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness"
	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

func TestMain(m *testing.M) { fixture.Main(m) }

// scalaFaults are edits to the Scala sample, besides the habits.
var scalaFaults = map[string][]string{
	"no-compile": {fixture.LexerFile, "def atEnd: Boolean", "def atEnd: Bool"},
	"three-bugs": append([]string{
		fixture.InterpreterFile, "print(pop())", "print(memory(pop() + 99))",
		fixture.InterpreterFile, "a >= b", "a > b",
	}, fixture.Habits[6].Edits...),
	"debug":     {fixture.InterpreterFile, "runStatement(node: Node): Unit = {", `runStatement(node: Node): Unit = { println("stack " + stack)`},
	"no-choose": {fixture.ChooseFile, "ways. !", "1 !"},
	"hole":      {fixture.InterpreterFile, "a % b", "a / b"},
}

var demoClass = []string{"fennimore-dee", "marrowgate-cy", "okapi-eli", "pemberly-fay", "quillfeather-ada", "starter-untouched", "thistlewick-bo"}

var scalaResults *report.Results

// scalaClass grades the demo class and every faulty Scala sample as one class,
// once for all tests, since starting a compiler costs more than many compiles.
func scalaClass(t *testing.T) *report.Results {
	t.Helper()
	fixture.NeedScala(t)
	fixture.NeedPython(t)
	if scalaResults != nil {
		return scalaResults
	}
	class := lmstest.Files{}
	for _, name := range demoClass {
		maps.Copy(class, lmstest.Under(name+"/", fixture.ReadTree(t, fixture.Sample(name))))
	}
	for i, h := range fixture.Habits {
		class[fmt.Sprintf("habit%d/mouse.zip", i)] = lmstest.Zip(fixture.Edited(t, fixture.Scala2, h.Edits...))
	}
	for name, edits := range scalaFaults {
		class[name+"/mouse.zip"] = lmstest.Zip(fixture.Edited(t, fixture.Scala2, edits...))
	}
	extra := fixture.ReadTree(t, fixture.Scala2)
	extra["notes.txt"] = []byte("to do")
	class["extra-file/mouse.zip"] = lmstest.Zip(extra)
	scalaResults = grade(t, lmstest.Write(t, class), harness.Options{Suites: filepath.Join(fixture.Repository, "suites")})
	if len(scalaResults.Submissions) != len(demoClass)+len(fixture.Habits)+len(scalaFaults)+1 {
		t.Fatalf("got %d rows", len(scalaResults.Submissions))
	}
	return scalaResults
}

func TestOneBugCostsOneItem(t *testing.T) {
	class := scalaClass(t)
	for i, h := range fixture.Habits {
		row := rowOf(t, class, fmt.Sprint("habit", i))
		if got := fixture.Losses(row); got != h.Costs || (*row.Score == 100) != (h.Costs == "") {
			t.Errorf("%s: scored %v and lost %q, want %q", h.Name, *row.Score, got, h.Costs)
		}
	}
	if row := rowOf(t, class, "extra-file"); fixture.Losses(row) != "packaging" || *row.Score != 90 {
		t.Errorf("an extra file: scored %v and lost %q", *row.Score, fixture.Losses(row))
	}
}

func TestDemoClass(t *testing.T) {
	class := scalaClass(t)
	for name, lost := range map[string]string{
		"quillfeather-ada": "", "thistlewick-bo": "", "fennimore-dee": "", "pemberly-fay": "",
		"marrowgate-cy": "lexer/LITERAL parser/mouse interpreter/LESS_EQUAL",
		"okapi-eli":     "lexer/IDENTIFIER parser/if nck/edges",
	} {
		if row := rowOf(t, class, name); fixture.Losses(row) != lost || (*row.Score == 100) != (lost == "") || len(row.Mixes) != 8 {
			t.Errorf("%s scored %v and lost %q, want %q", name, *row.Score, fixture.Losses(row), lost)
		}
	}
	fixture.WantNothingEarned(t, rowOf(t, class, "starter-untouched"))
	if entries, err := os.ReadDir(fixture.Sample("")); err != nil || len(entries) != len(demoClass) {
		t.Errorf("the demo class has %d students (%v)", len(entries), err)
	}
}

func TestTheDemoClassFitsOnAScreen(t *testing.T) {
	demo := *scalaClass(t)
	demo.Submissions = slices.DeleteFunc(slices.Clone(demo.Submissions), func(row report.Submission) bool {
		return !slices.Contains(demoClass, row.Name)
	})
	var out strings.Builder
	if err := errors.Join(report.Overview(&out, &demo, false), report.Summary(&out, &demo, false)); err != nil {
		t.Fatal(err)
	}
	wantTexts(t, out.String(), "okapi-eli ", "Most common failures", "lexer/LITERAL: ", "To review", "starter-untouched: ")
	if lines := strings.Count(out.String(), "\n"); lines > 50 { // the command adds a few lines
		t.Errorf("%d lines:\n%s", lines, &out)
	}
}

func TestAFileThatDoesNotCompileCostsItsOwnStage(t *testing.T) {
	row := rowOf(t, scalaClass(t), "no-compile")
	if *row.Score != 75 || strings.Contains(fixture.Losses(row), "parser") || len(row.Review) != 1 {
		t.Errorf("scored %v, lost %s, flags %v", *row.Score, fixture.Losses(row), row.Review)
	}
	out := fixture.Text(t, row)
	wantTexts(t, out, "LexicalAnalyzer.scala:17", "Bool")
	if n := strings.Count(out, "not found: type Bool"); n != 1 {
		t.Errorf("the compiler's message is shown %d times", n)
	}
}

func TestTheReportProvesEachLostPoint(t *testing.T) {
	wantTexts(t, fixture.Text(t, rowOf(t, scalaClass(t), "three-bugs")),
		"interpreter/OUTPUT", "7 ! $$", "MouseInterpreter.scala:98",
		"interpreter/GREATER_EQUAL", "holds·end",
		"parser/mouse", "did not finish", "SyntaxAnalyzer.scala:3")
}

func TestMixesAreShownOnlyIfTheyAddSomething(t *testing.T) {
	for name, want := range map[string]bool{"quillfeather-ada": false, "marrowgate-cy": false, "hole": true} {
		if got := strings.Contains(fixture.Text(t, rowOf(t, scalaClass(t), name)), "each mix of stages"); got != want {
			t.Errorf("%s: the table is shown: %v", name, got)
		}
	}
}

func TestFlagsForAHumanLook(t *testing.T) {
	for name, want := range map[string]string{
		"debug":             "interpreter earned nothing; most often: the interpreter prints lines that were not asked for",
		"no-choose":         "nck earned nothing",
		"starter-untouched": "lexer earned nothing; first: the lexer raised an error",
		"hole":              "the suite has a hole",
	} {
		if got := fmt.Sprint(rowOf(t, scalaClass(t), name).Review); !strings.Contains(got, want) {
			t.Errorf("%s: the flags are %s", name, got)
		}
	}
}
