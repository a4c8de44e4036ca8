package suite

import (
	"fmt"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/semaphore"
	"golang.org/x/tools/txtar"
	"pgregory.net/rapid"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/testkit"
)

func answering(reply adapter.Reply) fake { return func(adapter.Request) adapter.Reply { return reply } }

func TestOneCaseJudgesStreamsFilesAndExitCodeTogether(t *testing.T) {
	const script = "command -exit 70 -writes out.txt a.m\n-- a.m --\n-- a.want --\n1\n-- a.err --\noops\n-- a/out.txt.want --\nkept\n"
	right := adapter.Reply{Output: "1\n", Stderr: "oops\n", Exit: 70, Files: map[string]string{"out.txt": "kept"}}
	for want, change := range map[string]func(*adapter.Reply){
		"":                                       func(*adapter.Reply) {},
		"this compares standard error":           func(r *adapter.Reply) { r.Stderr = "" },
		"the exit code was 65, and should be 70": func(r *adapter.Reply) { r.Exit = 65 },
		"this compares the file out.txt":         func(r *adapter.Reply) { r.Files = nil },
		"standard error is wrong too":            func(r *adapter.Reply) { r.Output, r.Stderr = "2", "x" },
		"raised an error":                        func(r *adapter.Reply) { r.Fault = &adapter.Fault{Kind: adapter.Raised} },
	} {
		reply := right
		change(&reply)
		if f := results(t, script, answering(reply), nil)[0].Failure; (f == nil) != (want == "") || f != nil && !strings.Contains(f.Message, want) {
			t.Errorf("want %q, got %+v", want, f)
		}
	}
}

func TestWaysToCompare(t *testing.T) {
	for _, c := range []struct {
		lines, want, output string
		passes              bool
	}{
		{"command -tolerance 0.001", "pi 3.1416 and 1000", "pi 3.14159 and 1000.9", true},
		{"command -tolerance 0.001", "pi 3.1416", "pi 3.2", false},
		{"command -tolerance 0.001", "pi 3.1416", "tau 3.1416", false},
		{"command -tolerance 0.001", "1 2", "1", false},
		{"command -tolerance 1e-9", "2.0", "2", true},
		{"command -no-colour", "ok", "\x1b[1;32mok\x1b[0m", true},
		{"command", "ok", "\x1b[1;32mok\x1b[0m", false},
		{"command -match words", "{ a: [ 'B', -1 ] }", "a=B:-1", true},
		{"command -match words", "{ a: [ 'B', -1 ] }", "a=B:1", false},
		{"command -match unordered", "a\nb", "b\na\n", true},
		{"command -match unordered", "a\nb", "b\na\na", false},
		{"only 'the names' '[A-Z]+'\ncommand", "A 1:1\nB 1:2", "[A, 9]\n[B, 9]", true},
		{"only 'the names' '[A-Z]+'\ncommand", "A 1:1\nB 1:2", "A 1:1", false},
		{"only 'the columns' ':(\\d+)$'\ncommand", "A 1:1\nB 1:2", "X 5:1\nY 6:2", true},
	} {
		r := results(t, c.lines+" a.m\n-- a.m --\n-- a.want --\n"+c.want, answering(adapter.Reply{Output: c.output}), nil)
		if (r[0].Failure == nil) != c.passes {
			t.Errorf("%s on %q: got %+v", c.lines, c.output, r[0].Failure)
		}
	}
}

func TestACaseHasItsOwnArgumentsFilesAndLimits(t *testing.T) {
	var got []adapter.Request
	results(t, `limits cpu=20s output=1MiB
! command -arg -O -arg $WORK -with lib/x.h -with data a.m
limits
! command -with data b.m
-- a.m --
-- b.m.quoted --
"-- no marker --\n"
"\xff"
-- lib/x.h --
header
-- data --
shared
-- b/data --
own
`, fake(func(req adapter.Request) adapter.Reply {
		got = append(got, req)
		return adapter.Reply{Exit: 1}
	}), nil)
	a, b := got[0], got[1]
	if fmt.Sprintf("%q %q", a.Args, a.Files) != `["-O" "$WORK"] map["data":"shared\n" "lib/x.h":"header\n"]` || a.Limits.CPU != 20*time.Second || a.Limits.Output != 1<<20 || a.Limits.Steps != 10_000 {
		t.Errorf("got %+v", a)
	}
	if b.Source != "-- no marker --\n\xff" || b.Files["data"] != "own\n" || b.Args != nil || b.Limits.Output != 1000 {
		t.Errorf("got %+v", b)
	}
}

func TestAnyBytesSurviveAScript(t *testing.T) {
	testkit.SeedProperties(t)
	pieces := rapid.SampledFrom([]string{"a", "\n", "\r\n", "-- x --", " ", "\xff", "\x00", "\x1a", "\uFEFF", `"`, "é", "'", "$X", "#"})
	rapid.Check(t, func(r *rapid.T) {
		text := strings.Join(rapid.SliceOf(pieces).Draw(r, "text"), "")
		arg := strings.Join(rapid.SliceOf(rapid.SampledFrom([]string{"a", " ", "'", "$", "${X}", "#", `"`})).Draw(r, "arg"), "")
		s, err := load(string(txtar.Format(&txtar.Archive{
			Comment: []byte("! command -arg " + Word(arg) + " a.m\n"), Files: []txtar.File{File("a.m", text)},
		})))
		if err != nil || s.checks[0].program != text || s.checks[0].args[0] != arg {
			r.Fatalf("got %+v, %v", s, err)
		}
	})
}

func TestACasePassesIfAnyAlternativeDoes(t *testing.T) {
	const script = "hint first\ncommand -match nospace a.m\nor b.m\nor -match exact c.m\n" +
		"-- a.m --\na\n-- a.want --\n1 1\n-- b.m --\nb\n-- b.want --\n2 2\n-- c.m --\nc\n-- c.want --\n3 3\n"
	for output, want := range map[string]string{"11": "a", "22": "ab", "3 3": "abc", "33": "abc!"} {
		asked := ""
		r := results(t, script, fake(func(req adapter.Request) adapter.Reply {
			asked += strings.TrimSpace(req.Source)
			return adapter.Reply{Output: output}
		}), nil)
		if f := r[0].Failure; f != nil && f.Program == "a" {
			asked += "!"
		}
		if len(r) != 1 || r[0].Case != "s/a" || asked != want {
			t.Errorf("on %q: ran %q, want %q; got %+v", output, asked, want, r)
		}
	}
}

func TestCasesSpreadOverSpareProcessorsAndKeepTheirOrder(t *testing.T) {
	script := &txtar.Archive{}
	for i := range 40 {
		script.Comment = fmt.Appendf(script.Comment, "command c%d.m\n", i)
		script.Files = append(script.Files, File(fmt.Sprintf("c%d.m", i), fmt.Sprintln(i)), File(fmt.Sprintf("c%d.want", i), fmt.Sprintln(i-i%2)))
	}
	s, err := load(string(txtar.Format(script)))
	if err != nil {
		t.Fatal(err)
	}
	var three sync.WaitGroup // the first three cases wait for each other
	three.Add(3)
	spare := semaphore.NewWeighted(2)
	all, err := s.Run(t.Context(), Every, Subject{Spare: spare, Student: fake(func(req adapter.Request) adapter.Reply {
		if n, _ := strconv.Atoi(strings.TrimSpace(req.Source)); n < 3 {
			three.Done()
			three.Wait()
		}
		return adapter.Reply{Output: req.Source}
	})})
	if err != nil || len(all) != 40 || !spare.TryAcquire(2) {
		t.Fatalf("got %d results and %v, or a processor was not given back", len(all), err)
	}
	for i, r := range all {
		if r.Case != fmt.Sprint("s/c", i) || (r.Failure == nil) != (i%2 == 0) {
			t.Errorf("result %d is %+v", i, r)
		}
	}
}
