package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

// A seededBug is a change to the Python sample that the suites do not notice.
type seededBug struct {
	name, stage string
	minimal     string // as the replay command spells it
	old, edit   string
}

const (
	yieldLexeme = "        yield Lexeme(match[token], token)\n"
	addLine     = `            children.append(Node(Lexeme("line"), [child]))` + "\n"
	checkCloser = "            if leaf.lexeme.token == SYMBOLS[closer]:\n"
	enterBlock  = "    def statement(self, first: Node) -> Node:\n"
	enterNode   = "    def breaks(self, node: Node) -> bool:\n"
)

// tracked wraps a method so that self.path holds the blocks that are open.
func tracked(method, bracket, onEntry string) string {
	return fmt.Sprintf(`    path = ""

    def %[1]s(self, node):
        outer = self.path
        self.path += %[2]s
        try:
            %[3]s
            return self.inner(node)
        finally:
            self.path = outer

`, method, bracket, onEntry)
}

var seededBugs = []seededBug{
	{"a name has at most 64 characters", "lexer", strings.Repeat("a", 65) + ` $$\n`, "[A-Za-z0-9_]*)", "[A-Za-z0-9_]{0,63})"},
	{"a literal ends after 65", "lexer", `650 $$\n`, "[1-9][0-9]*)", "65|[1-9][0-9]*)"},
	{"a string cannot start with ;", "lexer", `";" $$\n`, `(?P<STRING>[^"]*)`, `(?P<STRING>(?!;)[^"]*)`},
	{"a comment ends at ?", "lexer", `; ?\n$$\n`, `[^\r\n]*)",`, `[^\r\n?]*)",`},
	{"a - before a digit is a sign", "lexer", `-1 $$\n`, "|[1-9]", "|-?[1-9]"},
	{"three tokens without white space", "lexer", `%^>= $$\n`, yieldLexeme,
		"        if not source[:match.end()].endswith('%^>='):\n    " + yieldLexeme},
	{"two tokens before $$", "lexer", `* ? $$\n`, yieldLexeme,
		"        if source[:match.end()].split()[-3:] != ['*', '?', '$$']:\n    " + yieldLexeme},

	{"three tokens in a row", "parser", `/ != . $$\n`, addLine, addLine +
		"            if [n.lexeme.token for c in children[-3:] for s in c.children for n in s.children] == ['DIVISION', 'DIFFERENT', 'DOT']:\n" +
		"                children.pop()\n"},
	{"four levels of nesting", "parser", `( [ [ ( ) ] ] ) $$\n`, enterBlock, tracked("statement",
		`{"OPEN_BRACKET": "[", "OPEN_PAR": "("}.get(node.lexeme.token, "")`,
		`if self.path.endswith("([[("): return self.inner(node).children[0]`) + strings.Replace(enterBlock, "statement", "inner", 1)},
	{"] closes an empty loop inside a loop", "parser", `( ( ] ) $$\n`, checkCloser,
		"            self.seen = getattr(self, 'seen', []) + [leaf.lexeme.token]\n" +
			"            if leaf.lexeme.token == SYMBOLS[closer] or self.seen[-3:] == ['OPEN_PAR', 'OPEN_PAR', 'CLOSE_BRACKET']:\n"},

	{"four levels of nesting", "interpreter", `1 [ 1 ( 1 [ 1 ( "a" ^ ) ] ^ ) ] $$\n`, enterNode, tracked("breaks",
		`{"if": "[", "while": "("}.get(node.lexeme.label, "")`,
		`if self.path == "[([(" and node.lexeme.token == "STRING": return False`) + strings.Replace(enterNode, "breaks", "inner", 1)},
	{"names ignore case", "interpreter", `a 0 = A 1 = a . ! $$\n`, "setdefault(label,", "setdefault(label.lower(),"},
	{"^ leaves only on 1", "interpreter", `( 2 ^ ! ) $$\n`, "self.pop() != 0", "self.pop() == 1"},
	{"variables have 16 bits", "interpreter", `a 32768 = a . ! $$\n`, "self.pop_address()] = value", "self.pop_address()] = (value + 2**15) % 2**16 - 2**15"},
	{"a division rounds", "interpreter", `2 3 / ! $$\n`, `"DIVISION": divide`, `"DIVISION": lambda a, b: divide(a, b) + (b == 3 and a % b == 2)`},
	{"input loses its sign", "interpreter", `? ! $$\n with -1\n`, "self.push(int(word))", "self.push(abs(int(word)))"},
}

func withBugs(t *testing.T, bugs ...seededBug) string {
	t.Helper()
	fixture.NeedPython(t)
	var edits []string
	for _, bug := range bugs {
		edits = append(edits, "mouse.py", bug.old, bug.edit)
	}
	return lmstest.Write(t, fixture.Edited(t, fixture.Python, edits...))
}

var replayed = regexp.MustCompile(`(?m)^ *replay +(mousegrade .*--program '([^']*)'(?: --input '([^']*)')?)$`)

// found lists the minimal programs that explore printed.
func (c call) found() []string {
	var programs []string
	for _, m := range replayed.FindAllStringSubmatch(c.stdout, -1) {
		programs = append(programs, strings.TrimSuffix(m[2]+" with "+m[3], " with "))
	}
	return programs
}

func (c call) wantFound(t *testing.T, programs ...string) call {
	t.Helper()
	c.want(t, 1)
	if !slices.Equal(slices.Sorted(slices.Values(c.found())), slices.Sorted(slices.Values(programs))) {
		t.Fatalf("found %q, want %q\n%.3000s", c.found(), programs, c.stdout)
	}
	return c
}

func TestExploreFindsAndShrinksBugsThatTheSuitesMiss(t *testing.T) {
	testkit.Long(t)
	for _, bug := range seededBugs {
		t.Run(bug.stage+"/"+bug.name, func(t *testing.T) {
			t.Parallel()
			dir := withBugs(t, bug)
			if row := gradeOne(t, dir); *row.Score != 100 {
				t.Errorf("the suites notice it: %s", fixture.Losses(row))
			}
			mousegrade(t, "explore", dir, "--only", bug.stage).wantFound(t, bug.minimal).want(t, 1, "- expected", "+ actual")
		})
	}
}

// severalBugs can be applied together.
func severalBugs() (bugs []seededBug, minimal []string) {
	for _, i := range []int{0, 1, 2, 3, 5, 7, 8, 9, 12, 15} {
		bugs, minimal = append(bugs, seededBugs[i]), append(minimal, seededBugs[i].minimal)
	}
	return bugs, minimal
}

func TestExploreGoesOnAfterABugAndSavesCases(t *testing.T) {
	bugs, minimal := severalBugs()
	dir, suites := withBugs(t, bugs...), fixture.CopyAssignment(t)
	script := filepath.Join(suites, "advisory", "interpreter.txtar")
	before, err := os.ReadFile(script)
	check(t, err)
	first := mousegrade(t, "explore", suites, dir, "--save", script).wantFound(t, minimal...)
	first.want(t, 1, "Added 10 new cases", `already covers "advisory/interpreter"`)
	after, err := os.ReadFile(script)
	check(t, err)
	commands, files, _ := strings.Cut(string(before), "\n-- ")
	if !strings.HasPrefix(string(after), commands) || !strings.Contains(string(after), files) {
		t.Errorf("the script lost text:\n%s", after)
	}

	again := mousegrade(t, "explore", suites, dir, "--save", script, "--only=Parser").want(t, 1, "Added no new case")
	if report, _, _ := strings.Cut(again.stdout, "Added"); !strings.Contains(first.stdout, report) {
		t.Errorf("a second run differs:\n%s", again.stdout)
	}
	if row := gradeOne(t, suites, fixture.Python); len(row.Advisory) > 0 {
		t.Errorf("a correct solution fails %+v", row.Advisory)
	}
	mousegrade(t, suites, "--update").want(t, 0, "agrees with the reference")
	row, failed := gradeOne(t, suites, dir), 0
	for _, f := range row.Advisory {
		if regexp.MustCompile(`^advisory/interpreter/(lex|parse|run)-`).MatchString(f.Case) && f.Hint == "" {
			failed++
		}
	}
	if *row.Score != 100 || failed != len(bugs) {
		t.Errorf("scored %v, and failed %d saved cases", *row.Score, failed)
	}
}

func TestExploreTellsHowToListASavedScript(t *testing.T) {
	dir, suites := withBugs(t, seededBugs[15]), fixture.CopyAssignment(t)
	mousegrade(t, "explore", dir, "--only=interpreter", "--save", filepath.Join(t.TempDir(), "new.txtar")).want(t, 1, `copy it into the suites and list "new"`)
	script := filepath.Join(suites, "more", "found.txtar")
	mousegrade(t, "explore", suites, dir, "--only=interpreter", "--save", script).want(t, 1, `until rubric.yaml lists "more/found"`)
	mousegrade(t, suites, dir).want(t, 2, "more/found")
	listing := filepath.Join(fixture.CopyAssignment(t, "[interpreter/output]", "[interpreter/output, more/found]"), "..", "rubric.yaml")
	if got := fixture.Losses(gradeOne(t, suites, dir, "--rubric", listing)); got != "interpreter/OUTPUT" {
		t.Errorf("lost %q", got)
	}
}

func TestExploreReplays(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip(err)
	}
	dir := withBugs(t, seededBugs[3], seededBugs[15])
	matches := replayed.FindAllStringSubmatch(mousegrade(t, "explore", dir).want(t, 1).stdout, -1)
	if len(matches) != 2 {
		t.Fatalf("got %q", matches)
	}
	for _, m := range matches {
		words, err := exec.CommandContext(t.Context(), "sh", "-c", `printf '%s\n' `+m[1]).Output()
		check(t, err)
		args := strings.Split(strings.TrimSpace(string(words)), "\n")[1:]
		mousegrade(t, args...).want(t, 1, "1 disagreement in 1 program", m[1])
		args[1] = fixture.Python
		mousegrade(t, args...).want(t, 0, "no disagreement in 1 program")
	}
}

// habitsWithoutPoints depart from the reference only where the rubric does not care.
var habitsWithoutPoints = []string{
	"mouse.py", yieldLexeme, yieldLexeme + "        if token == 'EO_PRG':\n            break\n",
	"mouse.py", `r";[ \t]*(?P<COMMENT>[^\r\n]*)"`, `r";(?P<COMMENT>(?: [-A-Za-z0-9 ,;:'()\[\]!=?]*)?\n)"`,
	"mouse.py", `r'"(?P<STRING>[^"]*)"'`, `r'"(?P<STRING>[-A-Za-z0-9 ,;:\'()\[\]!=?<>]*)"'`,
	"mouse.py", `r"(?P<unknown>\S)"`, `r"(?P<unknown>\t)"`,
	"mouse.py", "0(?![0-9])|[1-9][0-9]*", "[0-9]+",
	"mouse.py", `return self.block("mouse", [], "$$")`, "tree = self.block('mouse', [], '$$')\n        assert next(self.lexemes) == EOF\n        return tree",
	"mouse.py", `f"{closer} expected"`, `"oops"`,
	"mouse.py", "self.pop() > 0:\n            return any(map(self.breaks, node.children))",
	"self.pop() != 0:\n            return any(map(self.breaks, node.children)) and label != 'if'",
	"mouse.py", "abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)", "a // b",
	"mouse.py", "(value + 2**31) % 2**32 - 2**31", "int(value)",
	"mouse.py", "self.pop_address(), 0)", "self.pop_address(), 99)",
	"mouse.py", "len(self.addresses)))", "1000 + len(self.addresses)))",
	"mouse.py", "not 0 <= address < len(self.addresses)", "False",
	"mouse.py", `raise MouseError("the stack is empty")`, "return 0",
}

func TestExploreKeepsToScoredBehaviourUnlessAskedForAll(t *testing.T) {
	testkit.Long(t)
	fixture.NeedPython(t)
	dir := lmstest.Write(t, fixture.Edited(t, fixture.Python, habitsWithoutPoints...))
	if row := gradeOne(t, dir); *row.Score != 100 {
		t.Fatalf("the fixture.Habits cost %s", fixture.Losses(row))
	}
	mousegrade(t, "explore", dir, "--seed=7", "--programs=600").want(t, 0)
	all := mousegrade(t, "explore", dir, "--all").want(t, 1, `';a\n$$\n'`, `'$$ 0\n'`, `'0 1 - [ "a" ] $$\n'`, `'a . ! $$\n'`)
	if marked := strings.Count(all.stdout, "(advisory:"); marked != len(all.found()) {
		t.Errorf("%d findings are marked as advisory:\n%s", marked, all.stdout)
	}
}

func TestExploreRaisesNoAlarmOnCorrectSolutions(t *testing.T) {
	testkit.Long(t)
	fixture.NeedScala(t)
	fixture.NeedPython(t)
	var harmless []string
	for _, h := range fixture.Habits {
		if h.Costs == "" {
			harmless = append(harmless, h.Edits...)
		}
	}
	script := filepath.Join(t.TempDir(), "found.txtar")
	for _, dir := range []string{
		lmstest.Write(t, fixture.Edited(t, fixture.Scala2, harmless...)),
		fixture.Scala2, filepath.Join(fixture.Repository, "submissions", "thistlewick-bo"), fixture.Go, fixture.Python,
	} {
		mousegrade(t, "explore", dir, "--save", script).want(t, 0, "lexer: no disagreement", "parser: no disagreement", "interpreter: no disagreement")
	}
	mousegrade(t, "explore", fixture.Python, "--all").want(t, 0)
	if _, err := os.Stat(script); err == nil {
		t.Error("a script without cases was written")
	}
}

func TestExploreLeavesAHundredfoldHeadroom(t *testing.T) {
	testkit.Long(t)
	fixture.NeedScala(t)
	suites := fixture.CopyAssignment(t, "steps: 2000000", "steps: 20000", "allocation: 64MiB", "allocation: 655KiB")
	mousegrade(t, "explore", suites, fixture.Scala2, "--programs=200").want(t, 0)
}

func TestExploreShowsEachCauseOnce(t *testing.T) {
	testkit.Long(t)
	fixture.NeedScala(t)
	mousegrade(t, "explore", filepath.Join(fixture.Repository, "submissions", "marrowgate-cy")).
		wantFound(t, `10 $$\n`, `\n`, `0 0 <= ! $$\n`).want(t, 1, "did not finish", "SyntaxAnalyzer.scala:")
	mousegrade(t, "explore", filepath.Join(fixture.Repository, "submissions", "okapi-eli")).wantFound(t, `a_ $$\n`, `0a $$\n`, `[ ] $$\n`)
	mousegrade(t, "explore", filepath.Join(fixture.Repository, "submissions", "starter-untouched"), "--only=lexer").
		wantFound(t, `$$\n`).want(t, 1, "Left out as likely to fail")
}

func TestExploreCopesWithHangs(t *testing.T) {
	testkit.Long(t)
	hang := seededBug{old: yieldLexeme, edit: "        while token == 'MODULUS':\n            pass\n" + yieldLexeme}
	suites := fixture.CopyAssignment(t, "cpu: 5s", "cpu: 1s")
	mousegrade(t, "explore", suites, withBugs(t, hang, seededBugs[0]), "--only=lexer").
		wantFound(t, `% $$\n`, seededBugs[0].minimal).want(t, 1, "did not finish")
}

func TestExploreReportsAStageThatDoesNotCompile(t *testing.T) {
	testkit.Long(t)
	dir := lmstest.Write(t, fixture.Edited(t, fixture.Go, "parser.go", "\nfunc ", "\nfun "))
	mousegrade(t, "explore", dir).want(t, 1, "parser: could not be built", "parser.go:", "lexer: no disagreement")
}

func TestExploreRefusesWrongCalls(t *testing.T) {
	notes := fixture.WriteFile(t, "notes.txtar", "my notes\n")
	for want, args := range map[string][]string{
		"one is needed":          {filepath.Join(fixture.Repository, "submissions")},
		"--only is program,":     {fixture.Python, "--assignment=exce", "--only=lexer"},
		"--only is lexer":        {fixture.Python, "--only=nck"},
		"--programs is a number": {fixture.Python, "--programs=-1"},
		"--seed":                 {fixture.Python, "--seed=x"},
		"needs --only":           {fixture.Python, "--program=$$"},
		"--input needs":          {fixture.Python, "--input=1"},
		"ends within":            {fixture.Python, "--only=interpreter", "--program=( ) $$"},
		"add --all":              {fixture.Python, "--only=lexer", "--program=07 $$"},
		"not the name of":        {fixture.Python, "--save", t.TempDir()},
		"does not load":          {fixture.Python, "--save", notes},
	} {
		mousegrade(t, append([]string{"explore"}, args...)...).want(t, 2, want)
	}
	if text, err := os.ReadFile(notes); err != nil || string(text) != "my notes\n" {
		t.Errorf("the file now holds %q (%v)", text, err)
	}
}

func TestExploreWithoutAToolchainIsAFailureOfTheGrader(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	t.Setenv("JAVA_HOME", "")
	mousegrade(t, "explore", fixture.Scala2).want(t, 3, "install")
}
