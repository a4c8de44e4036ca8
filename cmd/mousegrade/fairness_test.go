package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/internal/lmstest"
)

const (
	lexerFile       = "LexicalAnalyzer.scala"
	parserFile      = "SyntaxAnalyzer.scala"
	interpreterFile = "MouseInterpreter.scala"
	chooseFile      = "example9.mouse"
)

// A habit is a change to the correct Scala sample, with what it should cost.
type habit struct {
	name, costs string
	edits       []string
}

var habits = []habit{
	{"literals of one digit", "lexer/LITERAL", []string{lexerFile, "val digits = readWhile(isDigit)", "val digits = peek.toString; advance()"}},
	{"no _ in names", "lexer/IDENTIFIER", []string{lexerFile, " || c == '_'", ""}},
	{"no !=", "lexer/DIFFERENT", []string{lexerFile, `("!=", Token.DIFFERENT),`, ""}},
	{"a bare ; swallows the next line", "lexer/COMMENT", []string{lexerFile, `readWhile(c => c == ' ' || c == '\t')`, "skipBlanks()"}},
	{"no $$", "lexer/EO_PRG", []string{lexerFile, `("$$", Token.EO_PRG),`, ""}},
	{"an if node without its brackets", "parser/if", []string{
		parserFile, `node.add(expect(Token.OPEN_BRACKET, "["))`, `expect(Token.OPEN_BRACKET, "[")`,
		parserFile, `node.add(expect(Token.CLOSE_BRACKET, "]"))`, `expect(Token.CLOSE_BRACKET, "]")`,
	}},
	{"a hang on a missing $$", "parser/mouse", []string{
		parserFile, "Lexeme(\"mouse\"))\n    while (atLine)", "Lexeme(\"mouse\"))\n    while (peek.token != Token.EO_PRG)",
	}},
	{"a statement that is never consumed", "parser/statement", []string{
		parserFile, "parseWhile())\n    else\n      node.add(take())", "parseWhile())\n    else\n      node.add(new Node(peek))",
	}},
	{"a comment that is never consumed", "parser/line", []string{
		parserFile, "COMMENT)\n      node.add(take())", "COMMENT)\n      node.add(new Node(peek))",
	}},
	{"a mislabelled statement does not hide an if of one line", "parser/statement parser/if", []string{
		parserFile, `Lexeme("statement")`, `Lexeme("stmt")`, parserFile, "\"[\"))\n    while", "\"[\"))\n    if",
	}},
	{"<= done as <", "interpreter/LESS_EQUAL", []string{interpreterFile, "a <= b", "a < b"}},
	{"! prints nothing", "interpreter/OUTPUT", []string{interpreterFile, "print(pop())", "pop()"}},
	{"nCk wrong at k = 0", "nck/edges", []string{chooseFile, `"Ways to choose: "`, `chosen. 0 == [ ways 0 = ] "Ways to choose: "`}},
	{"an empty name line", "names", []string{parserFile, " Ada Quillfeather", ""}},

	{"no main method", "", []string{
		lexerFile, "def main(", "def notMain(", parserFile, "def main(", "def notMain(", interpreterFile, "def main(", "def notMain(",
	}},
	{"a lexer that repeats the last character", "", []string{
		lexerFile, "  file.close()\n", "  file.close()\n  input = input.trim\n  private val lastChar = input.lastOption.getOrElse(' ')\n",
		lexerFile, "peek: Char = input(0)", "peek: Char = if (atEnd) lastChar else input(0)",
		lexerFile, "input = input.substring(1)", "input = input.drop(1)",
		lexerFile, "while (!atEnd && wanted(peek))", "while (wanted(peek))",
		lexerFile, "input.startsWith(symbol._1)", "(input + lastChar).startsWith(symbol._1)",
		lexerFile, "input.substring(text.length)", "input.drop(text.length)",
	}},
	{"debug prints in the lexer", "", []string{lexerFile, "next(): Lexeme = {", `next(): Lexeme = { println("at " + input); System.err.println("next")`}},
	{"[ entered on a negative value", "", []string{interpreterFile, "pop() > 0", "pop() != 0"}},
	{"nCk asks for k first", "", []string{
		chooseFile, "total \"How many items? \" ? =\n", "",
		chooseFile, "ways 1 =", "total \"Out of how many? \" ? = total. ! \" choose \" chosen. ! ways 1 =",
	}},
}

func TestOneBugCostsOneItem(t *testing.T) {
	needScala(t)
	class := lmstest.Files{}
	for i, h := range habits {
		class[fmt.Sprintf("habit%d/mouse.zip", i)] = lmstest.Zip(edited(t, scala2Sample, h.edits...))
	}
	extra := readTree(t, scala2Sample)
	extra["notes.txt"] = []byte("to do")
	class["extra-file/mouse.zip"] = lmstest.Zip(extra)

	rows := grade(t, lmstest.Write(t, class))
	for i, h := range habits {
		row := rows[fmt.Sprint("habit", i)]
		if got := losses(row); got != h.costs || (*row.Score == 100) != (h.costs == "") {
			t.Errorf("%s: scored %v and lost %q, want %q", h.name, *row.Score, got, h.costs)
		}
	}
	if row := rows["extra-file"]; losses(row) != "packaging" || *row.Score != 90 {
		t.Errorf("an extra file: scored %v and lost %q", *row.Score, losses(row))
	}
}

func TestDemoClass(t *testing.T) {
	needScala(t)
	needPython(t)
	rows := grade(t, filepath.Join(repository, "suites"), filepath.Join(repository, "submissions"))
	want := map[string]string{
		"quillfeather-ada": "", "thistlewick-bo": "", "fennimore-dee": "", "pemberly-fay": "",
		"marrowgate-cy": "lexer/LITERAL parser/mouse interpreter/LESS_EQUAL",
		"okapi-eli":     "lexer/IDENTIFIER parser/if nck/edges",
	}
	for name, lost := range want {
		if row := rows[name]; losses(row) != lost || (*row.Score == 100) != (lost == "") || len(row.Mixes) != 8 {
			t.Errorf("%s scored %v and lost %q, want %q", name, *row.Score, losses(row), lost)
		}
	}
	wantNothingEarned(t, rows["starter-untouched"])
	if len(rows) != len(want)+1 {
		t.Errorf("got %d rows", len(rows))
	}
}

func TestAFileThatDoesNotCompileCostsItsOwnStage(t *testing.T) {
	needScala(t)
	dir := lmstest.Write(t, edited(t, scala2Sample, lexerFile, "def atEnd: Boolean", "def atEnd: Bool"))
	if row := gradeOne(t, dir); *row.Score != 75 || strings.Contains(losses(row), "parser") || len(row.Review) != 1 {
		t.Errorf("scored %v, lost %s, flags %v", *row.Score, losses(row), row.Review)
	}
	out := mousegrade(t, dir).want(t, 0, "LexicalAnalyzer.scala:17", "Bool").stdout
	if n := strings.Count(out, "not found: type Bool"); n != 1 {
		t.Errorf("the compiler's message is shown %d times", n)
	}
}

func TestTheReportProvesEachLostPoint(t *testing.T) {
	needScala(t)
	dir := lmstest.Write(t, edited(t, scala2Sample, append([]string{
		interpreterFile, "print(pop())", "print(memory(pop() + 99))",
		interpreterFile, "a >= b", "a > b",
	}, habits[6].edits...)...))
	out := mousegrade(t, dir, "--fail-under", "100").want(t, 1,
		"interpreter/OUTPUT", "7 ! $$", "MouseInterpreter.scala:98",
		"interpreter/GREATER_EQUAL", "holds·end",
		"parser/mouse", "did not finish", "SyntaxAnalyzer.scala:3",
	).stdout
	if strings.Contains(out, "\x1b") {
		t.Error("colour, but no terminal")
	}
	_, replay, _ := strings.Cut(out, "replay   mousegrade ")
	replay, _, _ = strings.Cut(replay, "\n")
	if again := mousegrade(t, strings.Fields(replay)...).want(t, 0, "did not finish").stdout; strings.Contains(again, "interpreter/") {
		t.Errorf("the replay ran more than its case:\n%s", again)
	}
}

func TestFlagsForAHumanLook(t *testing.T) {
	needScala(t)
	rows := grade(t, lmstest.Write(t, lmstest.Files{
		"debug/mouse.zip": lmstest.Zip(edited(t, scala2Sample,
			interpreterFile, "runStatement(node: Node): Unit = {", `runStatement(node: Node): Unit = { println("stack " + stack)`)),
		"no-choose/mouse.zip": lmstest.Zip(edited(t, scala2Sample, chooseFile, "ways. !", "1 !")),
		"hole/mouse.zip":      lmstest.Zip(edited(t, scala2Sample, interpreterFile, "a % b", "a / b")),
	}))
	for name, want := range map[string]string{
		"debug":     "interpreter earned nothing; most often: the interpreter prints lines that were not asked for",
		"no-choose": "nck earned nothing",
		"hole":      "the suite has a hole",
	} {
		if got := fmt.Sprint(rows[name].Review); !strings.Contains(got, want) {
			t.Errorf("%s: the flags are %s", name, got)
		}
	}
}

func TestAMissingToolchainIsAnErrorAndIsNotCached(t *testing.T) {
	needScala(t)
	freshCache(t)
	t.Run("without", func(t *testing.T) {
		t.Setenv("PATH", t.TempDir())
		t.Setenv("JAVA_HOME", "")
		row := mousegrade(t, scala2Sample, "--format=json").want(t, 3).rows(t)["quillfeather-ada"]
		if row.Status != "error" || row.Score != nil || !strings.Contains(row.Error, "install") {
			t.Errorf("got %+v", row)
		}
		mousegrade(t, "doctor").want(t, 0, "missing; to mend it:", "confinement")
	})
	if row := gradeOne(t, scala2Sample); *row.Score != 100 {
		t.Errorf("with the toolchain back: %v", *row.Score)
	}
}

func TestLoadDoesNotChangeAGrade(t *testing.T) {
	needScala(t)
	args := []string{"--no-cache", "--no-sandbox", "--format=json", lmstest.Write(t, lmstest.Files{
		"hangs/mouse.zip": lmstest.Zip(edited(t, scala2Sample, habits[6].edits...)),
		"in-go/mouse.zip": lmstest.Zip(readTree(t, goSample)),
	})}
	idle := mousegrade(t, args...).want(t, 0, "did not finish")
	ctx, stop := context.WithTimeout(t.Context(), 5*time.Minute)
	defer stop()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5 * runtime.NumCPU()))
	for range 4 * runtime.NumCPU() {
		go func() {
			for ctx.Err() == nil {
			}
		}()
	}
	if busy := mousegrade(t, append(args, "--jobs=2")...).want(t, 0); busy.stdout != idle.stdout {
		t.Error("the results differ on a busy machine")
	}
}

func TestTheLimitsLeaveAHundredfoldHeadroom(t *testing.T) {
	needScala(t)
	suites := copyAssignment(t, "steps: 2000000", "steps: 20000", "allocation: 64MiB", "allocation: 655KiB")
	if rubric, _ := os.ReadFile(filepath.Join(suites, "..", "rubric.yaml")); !strings.Contains(string(rubric), "steps: 20000\n  allocation: 655KiB") {
		t.Fatal("the rubric's limits have changed, so this test has to")
	}
	for _, sample := range []string{scala2Sample, filepath.Join(repository, "submissions", "thistlewick-bo"), goSample} {
		if row := gradeOne(t, suites, sample); *row.Score != 100 || len(row.Review) > 0 {
			t.Errorf("%s lost %q, with the flags %v", row.Name, losses(row), row.Review)
		}
	}
}
