package scala

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

func TestSamples(t *testing.T) {
	testkit.Long(t)
	if _, want := requestsFor(t, everyToken, "7\n"); want[2].Output != "2 4 6 end" {
		t.Fatalf("the test's program prints %q", want[2].Output)
	}
	for _, dir := range []string{ada, bo} {
		b := build(t, load(t, dir))
		checkCorrect(t, b)
		if len(b.Notes) > 0 {
			t.Errorf("%s has the notes %q", dir, b.Notes)
		}
	}

	f := load(t, cy)
	got := do(t, build(t, f), adapter.Request{Op: adapter.Parse, Lexemes: lexemesOf(t, "1 2")})
	if want := "hang " + f.at(parserFile, "while (atLine ||") + " did not finish"; describe(got.Fault) != want {
		t.Errorf("a missing $$ gave %q, want %q", describe(got.Fault), want)
	}

	b := build(t, load(t, starter))
	requests, _ := requestsFor(t, everyToken, "7\n")
	for _, req := range requests {
		if got := do(t, b, req); got.Fault == nil || got.Fault.Kind != adapter.Raised {
			t.Errorf("the starter's %s gave %q", req.Op, describe(got.Fault))
		}
	}
	if !reflect.DeepEqual(load(t, starter), load(t, "../../../internal/lang/mouse/starter/scala")) {
		t.Error("the untouched sample is not the starter")
	}
}

var hangs = []string{"loop", "tail", "closure", "string", "nodes", "catch", "try", "breakable", "debug"}

// checkHabits runs every case twice in one JVM, and wants the same from both.
func checkHabits(t *testing.T, f files) {
	t.Helper()
	at := func(name string) string { return f.at(interpreterFile, "// at "+name+"\n") }
	const stack = " overflowed the stack: a recursion does not end, or goes too deep"
	type habit struct{ name, input, output, fault string }
	cases := []habit{
		{name: "state", output: "1 1 true"},
		{name: "streams", input: "1\n20\n300\n", output: "é0.5321\n"},
		{name: "deep", output: "12502500"},
		{name: "exit0", output: "a"},
		{name: "exit1", fault: "error " + at("exit1") + " exited with code 1"},
		{name: "halt", fault: "error " + at("halt") + " exited with code 3"},
		{name: "error", output: "so far", fault: "error " + at("error") + " Own: bad"},
		{name: "identity", fault: "error " + at("identity") + " Own: java.lang.Object@1 ."},
		{name: "lambda", output: "MouseInterpreter$$Lambda@1"},
		{name: "library", fault: "error " + at("library") + " java.util.NoSuchElementException: head of empty list"},
		{name: "input", fault: "error " + at("input") + " java.io.EOFException: Console has reached end of input"},
		{name: "initializer", fault: "error " + at("initializer") + ` java.lang.NumberFormatException: For input string: "x"`},
		{name: "recursion", fault: "stack " + at("recursion") + stack},
		{name: "stubborn", fault: "stack " + at("stubborn") + stack},
		{name: "cycle", fault: "stack :0" + stack},
		{name: "memory", fault: "memory :0 used too much memory"},
		{name: "flood", output: strings.Repeat("again\n", 11000)[:65536], fault: "output :0 printed more than 65536 bytes"},
	}
	for _, name := range hangs {
		cases = append(cases, habit{name: name, fault: "hang " + at(name) + " did not finish"})
	}
	b := build(t, f)
	jvm := do(t, b, runOf("started")).Output
	for _, c := range append(cases, cases...) {
		req := runOf(c.name)
		req.Input = c.input
		if got := do(t, b, req); got.Output != c.output || describe(got.Fault) != c.fault {
			t.Errorf("%s printed %.80q with the fault %q\nwant %.80q and %q", c.name, got.Output, describe(got.Fault), c.output, c.fault)
		}
	}
	if do(t, b, runOf("started")).Output != jvm {
		t.Error("a case has cost a JVM")
	}
}

func TestHabitsInScala2(t *testing.T) { checkHabits(t, load(t, habits)) }

func TestHabitsInScala3(t *testing.T) {
	testkit.Long(t)
	checkHabits(t, files{interpreterFile: load(t, habits)[interpreterFile] + "\nenum Marker { case Three }\n"})
}

func TestLastingChangesCostAJVMButNoCase(t *testing.T) {
	testkit.Long(t)
	b := build(t, load(t, habits))
	for _, name := range []string{"property", "thread"} {
		if first, second := do(t, b, runOf(name)), do(t, b, runOf(name)); first.Fault != nil || first.Output != second.Output {
			t.Errorf("%s printed %q (%s) and then %q", name, first.Output, describe(first.Fault), second.Output)
		}
	}
	req := runOf("unmetered")
	req.Limits.CPU = 200 * time.Millisecond
	if got := do(t, b, req); got.Fault == nil || got.Fault.Kind != adapter.Hang {
		t.Errorf("a loop in the library gave %q", describe(got.Fault))
	}
	if got := do(t, b, runOf("next")); got.Output != "fine" {
		t.Errorf("the next case gave %v", got)
	}
}

func TestAWorkerReadsItsToolchainAndNothingElseOfTheCache(t *testing.T) {
	if missing := sandbox.Probe().Missing; len(missing) > 0 {
		testkit.Need(t, fmt.Errorf("confinement is partial: %v", missing))
	}
	b := build(t, load(t, habits))
	k, err := warm.tools.kit(t.Context(), scala2)
	if err != nil {
		t.Fatal(err)
	}
	// The compiler's jar lies beside the library's, and anyone may read it outside the sandbox.
	for path, want := range map[string]string{k.libraries[0]: "true", k.compiler[0]: "false"} {
		req := runOf("read")
		req.Input = path + "\n"
		if got := do(t, b, req); got.Output != want {
			t.Errorf("reading %s gave %q (%s), want %s", path, got.Output, describe(got.Fault), want)
		}
	}
}

func TestTheRubricsToolchainReachesAWorker(t *testing.T) {
	testkit.Long(t)
	needScala(t)
	k, err := warm.tools.kit(t.Context(), scala2)
	if err != nil {
		t.Fatal(err)
	}
	src := files{interpreterFile: `class MouseInterpreter(tree: Node) {
		def run(): Unit = print(new java.io.FileInputStream(sys.env("JAR")).read().toChar) }`}.source()
	src.Toolchain = adapter.Toolchain{Read: k.compiler[:1], Env: map[string]string{"JAR": k.compiler[0]}}
	a := New(nil)
	defer a.Close()
	if got := do(t, workertest.Build(t, a, src), runOf("")); got.Output != "P" { // a jar starts with PK
		t.Errorf("got %q (%s)", got.Output, describe(got.Fault))
	}
}

func TestLex(t *testing.T) {
	f := load(t, habits)
	b := build(t, f)
	for source, want := range map[string]struct {
		count int
		fault string
	}{
		"é😀\x01\"\\\n<": {2, ""},
		"late":          {1, "error " + f.at(lexerFile, "at late") + " java.lang.IllegalStateException: no more"},
		"exit":          {1, "crash " + f.at(lexerFile, "at exit") + " exited with code 0 before it gave a result"},
		"print":         {1, "hang " + f.at(lexerFile, "at print") + " did not finish"},
		"null":          {1, "crash :0 next() gave null; the grader needs class LexicalAnalyzer(source: String) extends Iterable[Lexeme]"},
		"stuck":         {18, "hang :0 did not finish: it keeps giving lexemes and never reaches the end"},
	} {
		got := do(t, b, adapter.Request{Op: adapter.Lex, Source: source})
		if len(got.Lexemes) != want.count || got.Lexemes[0].Label != source || describe(got.Fault) != want.fault {
			t.Errorf("%q gave %v with the fault %q, want %v", source, got.Lexemes, describe(got.Fault), want)
		}
	}
}

func TestRequestsOfAnyLengthArriveWholeInABatch(t *testing.T) {
	var reqs []adapter.Request
	for _, times := range []int{1, 3000, 2, 20000, 3} {
		reqs = append(reqs, adapter.Request{Op: adapter.Lex, Source: strings.Repeat("é😀 \"\\\n<", times)})
	}
	answers := 0
	build(t, load(t, habits)).Runner.(adapter.BatchRunner).DoAll(t.Context(), reqs, func(i int, got adapter.Reply) {
		if answers++; len(got.Lexemes) == 0 || got.Lexemes[0].Label != reqs[i].Source {
			t.Errorf("the source of request %d did not come back; the fault is %q", i, describe(got.Fault))
		}
	})
	if answers != len(reqs) {
		t.Errorf("%d of %d requests were answered", answers, len(reqs))
	}
}

func TestParse(t *testing.T) {
	f := load(t, habits)
	b := build(t, f)
	lexError := func(line string) string {
		return "error " + f.at(parserFile, line) + " java.lang.Exception: bad symbol"
	}
	for _, c := range []struct{ source, lexError, want string }{
		{"all 1 $$", "", "all 1 $$"},
		{"beyond", "", "beyond eof eof"},
		{"lazy", "bad symbol", "lazy"},
		{"beyond 1", "bad symbol", lexError("at beyond")},
		{"all 1", "bad symbol", lexError("while (lexemes.hasNext)")},
		{"hole", "", "hole null"},
		{"cycle", "", "output :0 the tree has more than 1088 nodes"},
		{"none", "", "crash :0 parse gave no Node; the grader needs class SyntaxAnalyzer(source: String) with def parse(): Node"},
	} {
		req := adapter.Request{Op: adapter.Parse, Lexemes: lexemesOf(t, c.source), LexError: c.lexError}
		if c.lexError != "" {
			req.Lexemes = req.Lexemes[:len(req.Lexemes)-1]
		}
		reply := do(t, b, req)
		got := describe(reply.Fault)
		for _, node := range reply.Tree.All() {
			got = strings.TrimSpace(got + " " + node.Lexeme.Label)
		}
		if got != c.want {
			t.Errorf("%q gave %q, want %q", c.source, got, c.want)
		}
	}
}

func TestMisfitsNameTheSignature(t *testing.T) {
	testkit.Long(t)
	b := build(t, files{
		lexerFile:       "class Lexer",
		parserFile:      "class SyntaxAnalyzer(source: String) { private def parse(): Node = null }",
		interpreterFile: "class MouseInterpreter(path: String) { def run(): Unit = () }",
	})
	requests, _ := requestsFor(t, "$$", "")
	for i, want := range []string{"LexicalAnalyzer(source: String)", "def parse(): Node", "MouseInterpreter(parseTree: Node)"} {
		if got := describe(do(t, b, requests[i]).Fault); !strings.HasPrefix(got, "crash") || !strings.Contains(got, want) {
			t.Errorf("%s gave %q, want a crash that names %s", requests[i].Op, got, want)
		}
	}
}

// demanding is longer than any program of the suites, and runs 2,000 statements.
var demanding = "; " + strings.Repeat("a long comment ", 8) + "\n" + strings.Repeat("name_1 12 = ", 20) + `i 0 = ( i i. 1 + = i. 180 == ^ ) $$`

func TestDefaultLimitsLeaveAHundredTimesTheRoom(t *testing.T) {
	testkit.Long(t)
	limits := adapter.Limits{}.WithDefaults()
	limits.Steps /= 100
	limits.Allocation /= 100
	requests, want := requestsFor(t, demanding, "")
	for _, dir := range []string{ada, bo} {
		b := build(t, load(t, dir))
		for i, req := range requests {
			do(t, b, req) // what loading classes allocates does not grow with the work
			req.Limits = limits
			if got := do(t, b, req); !reflect.DeepEqual(got, want[i]) {
				t.Errorf("%s of %s gave %q", req.Op, dir, describe(got.Fault))
			}
		}
	}
}

func TestEachLimitEndsACase(t *testing.T) {
	b := build(t, load(t, ada))
	requests, _ := requestsFor(t, `i 0 = ( i i. 1 + = i. 1000 == ^ ) $$`, "")
	for _, limits := range []adapter.Limits{{Steps: 10_000}, {Allocation: 10_000}} {
		requests[2].Limits = limits
		if got := do(t, b, requests[2]); got.Fault == nil || got.Fault.Kind != adapter.Hang {
			t.Errorf("%+v gave %q", limits, describe(got.Fault))
		}
	}
}
