package suite

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/reference/mouse"
)

var reference = lang.Runner{Verb: "run", Language: lang.Language{
	Lexer: mouse.Lexer{}, Parser: mouse.Parser{}, Interpreter: mouse.Interpreter{},
}}

func load(script string) (*Suite, error) {
	return Load(adapter.ThreeStages, Source{FS: fstest.MapFS{"s.txtar": {Data: []byte(script)}}, Path: "suites"})
}

// fake is a student's program that answers with a function.
type fake func(adapter.Request) adapter.Reply

func (f fake) Do(_ context.Context, req adapter.Request) (adapter.Reply, error) { return f(req), nil }
func (fake) Close() error                                                       { return nil }

func results(t *testing.T, script string, student adapter.Runner, files map[string]string) []Result {
	t.Helper()
	s, err := load(script)
	if err != nil {
		t.Fatal(err)
	}
	subject := Subject{Student: student, Reference: reference, Files: files, Limits: adapter.Limits{Steps: 10_000, Output: 1000}}
	all, err := s.Run(t.Context(), func(*Case) bool { return true }, subject)
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestBadScriptsAreRefusedWithFileAndLine(t *testing.T) {
	const files = "-- a.m --\n1 $$\n-- a.want --\n1\n"
	for script, want := range map[string]string{
		"":                                ":1: this script has no case",
		"hint 'x'\n":                      ":1: this script has no case",
		"# c\n\nrun a.m\n-- a.m --\n$$\n": ":3: this case asserts nothing: a.want is missing",
		"lex a.m\n-- a.m --\n$$\n-- a.want --\n\n":              ":1: this case asserts nothing: a.want is empty",
		"run -match pattern a.m\n-- a.m --\n-- a.want --\n.*\n": ":1: this case asserts nothing: a.want matches any",
		"run -match pattern a.m\n-- a.m --\n-- a.want --\n(\n":  ":1: a.want: error parsing regexp",
		"run a.m\nexec touch x\n" + files:                       `:2: unknown command "exec"`,
		"run a.m\n! exec x\n" + files:                           `:2: unknown command "exec"`,
		"run a.m\nstdout .\n" + files:                           `:2: unknown command "stdout"`,
		"[short] run a.m\n" + files:                             `:1: unknown command "[short]"`,
		"run a.m\n" + files + "-- --\n":                         `:6: "" cannot name a file`,
		"run a.m\n" + files + "-- ../x --\n":                    `:6: "../x" cannot name a file`,
		"run a.m\n" + files + "-- A.m --\n":                     ":6: the file A.m is already at line 2",
		"run a.m\n" + files + "-- a.inn --\n":                   ":6: no case uses the file a.inn",
		"! run a.m\n" + files:                                   ":4: no case uses the file a.want",
		"run b.m\n" + files:                                     ":1: run: the script has no file b.m",
		"run a.m\nrun a.m\n" + files:                            ":2: the case s/a is already at",
		"run -node x a.m\n" + files:                             ":1: run: -node is not one of its flags",
		"run -match loose a.m\n" + files:                        ":1: run: -match is",
		"run a.m -chomp\n" + files:                              ":1: run: give the flags first",
		"command -exit -1 a.m\n" + files:                        ":1: command: -exit is",
		"lex -before $$ a.m\n" + files:                          ":1: lex: a.m does not end in white space and $ (a $ needs single quotes)",
		"! mix a.m\n" + files:                                   ":1: ! cannot stand before mix",
		"\nhint 'open\nrun a.m\n" + files:                       ":2: unterminated quoted argument",
		"needs t\nrun a.m\n" + files:                            ":2: needs t, but there is no such case",
		"needs s\nrun a.m\n" + files:                            ":2: the case s/a needs itself",
		"format 2\nrun a.m\n" + files:                           ":1: format: this mousegrade reads scripts of format 1",
		"answers p t\n-- t --\n1 2 = 3\n1 = 2\n":                ":1: answers: line 4 should be like",
		"command -exit 256 a.m\n" + files:                       ":1: command: -exit is at most 255",
		"command -with x a.m\n" + files:                         ":1: command: the script has no file x",
		"command -writes x a.m\n" + files:                       ":1: this case asserts nothing: a/x.want is missing",
		"command -writes ../x a.m\n" + files:                    `:1: command: -writes "../x" is not the path`,
		"! command -exit any a.m\n-- a.m --\n":                  ":1: this case asserts nothing",
		"command -stream none -exit any a.m\n-- a.m --\n":       ":1: this case asserts nothing",
		"only x Z\ncommand a.m\n" + files:                       ":2: this case asserts nothing: a.want holds nothing",
		"command -tolerance -1 a.m\n" + files:                   ":1: command: -tolerance is",
		"limits time=1s\nrun a.m\n" + files:                     `:1: limits: "time=1s" is not like`,
		"or a.m\n" + files:                                      ":1: or: this must follow a case",
		"stage lex a.m\n" + files:                               ":1: stage: the rubric lists no stages",
		"uses t\nrun a.m\n" + files:                             ":2: uses t, but there is no such case",
		"! run a.m\n-- a.m.quoted --\nbare\n":                   ":2: each line of a.m.quoted must be",
		"answers p t\n-- t --\n":                                ":1: answers: the table t is empty",
	} {
		if _, err := load(script); err == nil || !strings.Contains(err.Error(), "s.txtar"+want) {
			t.Errorf("%q:\ngot  %v\nwant %s", script, err, want)
		}
	}
}

func TestScriptsAsEditorsSaveThem(t *testing.T) {
	script := "\ufeffformat 1\r\nrun a.m \r\n-- a.m -- \r\n\"a\r\nb\" $$\r\n-- a.want --\r\na\r\nb"
	blanks := "lex -first a.m\nparse b.m\n-- a.m --\n1 2\n-- a.want --\nLexeme(1, LITERAL) \n  \nLexeme(2, LITERAL)\n" +
		"-- b.m --\n$$\n-- b.want --\nLexeme(mouse) \n\n\tLexeme($$, EO_PRG)\n\n"
	all := append(results(t, script, reference, nil), results(t, blanks, reference, nil)...)
	if len(all) != 3 || slices.ContainsFunc(all, func(r Result) bool { return r.Failure != nil }) {
		t.Errorf("got %+v", all)
	}
}

func TestCommandComparisons(t *testing.T) {
	hang := &adapter.Fault{Kind: adapter.Hang}
	for _, c := range []struct {
		line, want string
		reply      adapter.Reply
		passes     bool
	}{
		{"command", "a b\nc", adapter.Reply{Output: "a b\r\nc\r\n\n"}, true},
		{"command", "a b", adapter.Reply{Output: "a b "}, false},
		{"command", "a", adapter.Reply{Output: "a", Exit: 1}, false},
		{"command", "a", adapter.Reply{Stderr: "a"}, false},
		{"command -exit any", "a", adapter.Reply{Output: "a", Fault: hang}, false},
		{"command -match lines", "a\n b", adapter.Reply{Output: "\na \n\n b"}, true},
		{"command -match lines", "a\n b", adapter.Reply{Output: "a\nb"}, false},
		{"command -match spacing", "a b", adapter.Reply{Output: " a\n\tb "}, true},
		{"command -match spacing", "a b", adapter.Reply{Output: "ab"}, false},
		{"command -match nospace", "a b", adapter.Reply{Output: "ab"}, true},
		{"command -stream stderr", "a", adapter.Reply{Output: "x", Stderr: "a"}, true},
		{"! command -match pattern -stream either", "^err", adapter.Reply{Output: "x", Stderr: "x\nerror", Exit: 1}, true},
		{"! command -match pattern -stream either", "^err", adapter.Reply{Stderr: "Traceback: error", Exit: 1}, false},
		{"! command -match pattern", "^err", adapter.Reply{Output: "error"}, false},
		{"! command -match pattern -exit 3", "^err", adapter.Reply{Output: "error", Exit: 3}, true},
	} {
		student := fake(func(adapter.Request) adapter.Reply { return c.reply })
		r := results(t, c.line+" a.m\n-- a.m --\n-- a.want --\n"+c.want, student, nil)
		if (r[0].Failure == nil) != c.passes {
			t.Errorf("%s on %+v: got %+v", c.line, c.reply, r[0].Failure)
		}
	}
}

func TestOnlyARaisedErrorIsAReport(t *testing.T) {
	for kind := range faultVerbs {
		student := fake(func(adapter.Request) adapter.Reply { return adapter.Reply{Fault: &adapter.Fault{Kind: kind}} })
		if r := results(t, "! parse a.m\n-- a.m --\n[", student, nil); (r[0].Failure == nil) != (kind == adapter.Raised) {
			t.Errorf("%s: got %+v", kind, r[0].Failure)
		}
	}
}

func TestALexerThatReadsAheadIsNotChargedForTheTail(t *testing.T) {
	eager := fake(func(req adapter.Request) adapter.Reply {
		if strings.Contains(req.Source, "$") {
			return adapter.Reply{Fault: &adapter.Fault{Kind: adapter.Raised}}
		}
		reply, _ := reference.Do(t.Context(), req)
		return reply
	})
	for program, passes := range map[string]bool{"7 $$": true, "7 7 $$": false, "8 $$": false} {
		r := results(t, "lex -before '$$' a.m\n-- a.m --\n"+program+"\n-- a.want --\nLexeme(7, LITERAL)", eager, nil)
		if (r[0].Failure == nil) != passes {
			t.Errorf("%s: got %+v", program, r[0].Failure)
		}
	}
}

func TestTheReferencesStepLimitIsNoReport(t *testing.T) {
	if r := results(t, "! run a.m\n-- a.m --\n( ) $$", reference, nil); r[0].Failure == nil {
		t.Error("an endless loop passed as an error case, as it would for no student")
	}
}

func TestAnAnswerInATextIsExplained(t *testing.T) {
	for program, explained := range map[string]bool{`? ! "! = 1" $$`: true, `"1) " ? ! $$`: false} {
		r := results(t, "answers p main\n-- main --\n0 = 1\n", nil, map[string]string{"p": program})
		if got := r[0].Failure.Message; strings.Contains(got, "part of a text") != explained {
			t.Errorf("%s: %s", program, got)
		}
	}
}

func TestAnswerTables(t *testing.T) {
	const script = "answers p main edge\n-- main --\n5 2 = 3\n9 4 = 5\n7 1 = 6\n8 7 = 1\n-- edge --\n2 1 = 1\n"
	for name, c := range map[string]struct {
		program string
		right   int
	}{
		"plain":                 {"? ? - ! $$", 5},
		"other order":           {"b ? = a ? = a. b. - ! $$", 5},
		"echoes before, after":  {"a ? = b ? = a.! b.! a. b. - ! b.! $$", 5},
		"prints more for some":  {"a ? = b ? = a. 6 > [ a.! ] a. b. - ! $$", 5},
		"asks again at the end": {"( ? ? - ! ) $$", 5},
		"digits in its text":    {`"2 numbers" ? ? - ! " 4 you" $$`, 5},
		"wrong for one":         {"a ? = b ? = a. b. - a. 9 == + ! $$", 4},
		"right for half":        {"a ? = b ? = a. b. - a. 7 > + ! $$", 0},
		"prints 1":              {"1 ! $$", 0},
		"prints every number":   {"i 0 = ( i.! i i. 1 + = ) $$", 0},
		"answer as text":        {`"3" $$`, 0},
		"syntax error":          {"? ? - ! [ $$", 0},
	} {
		right := 0
		for _, r := range results(t, script, nil, map[string]string{"p": c.program}) {
			if r.Failure == nil {
				right++
			}
		}
		if right != c.right {
			t.Errorf("%s: %d rows passed, want %d", name, right, c.right)
		}
	}
}

func TestABusyStageIsAskedLastAndTheResultsKeepTheirOrder(t *testing.T) {
	s, err := load("! lex a.m\n! parse b.m\nmix c.m\n! run d.m\n-- a.m --\n#\n-- b.m --\n[\n-- c.m --\n1 ! $$\n-- c.want --\n1\n-- d.m --\n! $$\n")
	if err != nil {
		t.Fatal(err)
	}
	var asked []string
	student := fake(func(req adapter.Request) adapter.Reply {
		asked = append(asked, string(req.Op)+strings.TrimSpace(req.Source))
		reply, _ := reference.Do(t.Context(), req)
		return reply
	})
	plain, err1 := s.Run(t.Context(), Every, Subject{Student: student, Reference: reference})
	first := asked[0]
	asked = nil
	busy, err2 := s.Run(t.Context(), Every, Subject{Student: student, Reference: reference, Busy: map[adapter.Op]bool{adapter.Lex: true}})
	if err1 != nil || err2 != nil || len(plain) != 4 || !reflect.DeepEqual(plain, busy) {
		t.Errorf("the results are %+v (%v), and with a busy lexer %+v (%v)", plain, err1, busy, err2)
	}
	if first != "lex#" || !slices.Equal(asked[:3], []string{"parse", "run", "lex1 ! $$"}) || asked[len(asked)-1] != first {
		t.Errorf("the first request is %q, and with a busy lexer they are %q", first, asked)
	}
}
