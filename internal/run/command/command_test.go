package command

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/testkit"
	wt "github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

func need(t *testing.T, names ...string) {
	t.Helper()
	for _, name := range names {
		_, err := newFinder(nil, "").find(name, true)
		testkit.Need(t, err)
	}
}

// manifest makes a submission of a manifest's keys and further files.
func manifest(keys string, files ...string) adapter.Source {
	return adapter.Source{Files: wt.Files(append(files, manifestName, "format: 1\n"+keys)...)}
}

func show(r adapter.Reply) string {
	return fmt.Sprintf("%s|%s|%d|%s", r.Output, r.Stderr, r.Exit, wt.Describe(r.Fault))
}

// Each program in testdata/echo prints its file and its input and exits with
// 3, unless the input tells it to recurse or to grow.
func TestLanguages(t *testing.T) {
	for name, tc := range map[string]struct {
		build, run string
		deep       adapter.Kind
	}{
		"java":   {"javac Scanner.java", "java Scanner FILE", adapter.Stack},
		"python": {"", "python hw4.py FILE", adapter.Stack},
		"node":   {"", "node dist/index.js FILE", adapter.Stack},
		"cc":     {"cc -o prog prog.c", "./prog FILE", adapter.Crash},
		"make":   {"make prog", "./prog FILE", adapter.Crash},
	} {
		t.Run(name, func(t *testing.T) {
			need(t, name)
			t.Parallel()
			src := adapter.Source{
				Files: wt.Folder(t, "testdata/echo"), Build: [][]string{strings.Fields(tc.build)}, Run: strings.Fields(tc.run),
				Limits: adapter.Limits{Memory: 200 << 20},
			}
			for i, f := range src.Files {
				src.Files[i].Name = strings.Replace(f.Name, "index.js", "dist/index.js", 1)
			}
			b := wt.Build(t, New(nil, nil), src)
			ask := func(input string) adapter.Reply {
				return wt.Do(t, b, adapter.Request{Op: adapter.Command, Name: "a b.txt", Source: "é ", Input: input, Limits: src.Limits})
			}
			if got := show(ask("hello")); got != "é hello|a b.txt|3|no fault" {
				t.Errorf("got %q", got)
			}
			for input, want := range map[string]adapter.Kind{"deep": tc.deep, "grow": adapter.Memory} {
				if r := ask(input); r.Fault == nil || r.Fault.Kind != want {
					t.Errorf("%s: got %.300q, want %s", input, show(r), want)
				}
			}
			if len(b.Broken) != 3 || b.Keys[adapter.Command] == "" {
				t.Errorf("broken %q, keys %q", b.Broken, b.Keys)
			}
		})
	}
}

func TestCases(t *testing.T) {
	need(t, "sh")
	b := wt.Build(t, New(nil, nil), manifest("run: ./run.sh --file=FILE", "run.sh", "#!/bin/sh\n. ./\"${1#--file=}\"", "data", "kept"))
	limits := adapter.Limits{CPU: 300 * time.Millisecond, Output: 100}
	for _, tc := range []struct{ script, want string }{
		{"echo changed > data; touch mark; cat data", "changed\n||0|no fault"},
		{"cat data; ls", "keptdata\nmousegrade.yaml\nprogram\nrun.sh\n||0|no fault"},
		{`pwd; echo "$HOME/x" >&2; exit 1`, ".\n|x\n|1|no fault"},
		{"while :; do :; done", "|hang :0 did not finish"},
		{"sleep 100", "|hang :0 did not finish"},
		{"yes", "|output :0 printed more than 100 bytes"},
		{"yes >&2", "|output :0 printed more than 100 bytes"},
	} {
		r := wt.Do(t, b, adapter.Request{Op: adapter.Command, Source: tc.script, Limits: limits})
		if !strings.Contains(show(r), tc.want) || len(r.Output)+len(r.Stderr) > 100 {
			t.Errorf("%s: got %q, want %q", tc.script, show(r), tc.want)
		}
	}
	for _, req := range []adapter.Request{{Source: "kill -9 $$"}, {Name: "../out"}} {
		req.Op = adapter.Command
		if r, err := b.Runner.Do(t.Context(), req); err == nil {
			t.Errorf("%+v: got %q, want an error", req, show(r))
		}
	}
}

func TestBrokenBuilds(t *testing.T) {
	need(t, "cc", "sh")
	for keys, want := range map[string]string{
		"build: cc -o prog prog.c\nrun: ./prog":   "cc -o prog prog.c failed with exit code 1\nprog.c:1:",
		"build: sh -c 'pwd; exit 4'\nrun: ./prog": "exit code 4\n.",
		"build: ./nothing\nrun: ./prog":           "./nothing is missing",
		"build: sh -c true\nrun: ./prog":          "./prog is missing",
		"build: ln -s /bin/sh prog\nrun: ./prog":  "./prog is missing",
		"run: ./prog.c\nworker: true":             "./prog.c is missing or is not a program",
		"run: sh\ncolour: red":                    "mousegrade.yaml:3:",
	} {
		b := wt.Build(t, New(nil, nil), manifest(keys, "prog.c", "nonsense"))
		if got := b.Broken[adapter.Command]; !strings.Contains(got, want) || len(b.Broken) != 4 {
			t.Errorf("%s: got %q, want %q", keys, got, want)
		}
	}
}

func TestFailuresOfTheMachineAreErrors(t *testing.T) {
	need(t, "sh", "make")
	dead := filepath.Join(t.TempDir(), "python3")
	if err := os.WriteFile(dead, []byte("#!/bin/sh\nexit 127\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	a := New(nil, map[string]string{"python": dead})
	for keys, want := range map[string]string{
		"run: python0.1 x.py":                             "`pyenv install 0.1`",
		"run: pyhton x.py":                                "probably a typo for python;",
		"build: truncate -s 400M a b c\nrun: sh -c true":  "the build leaves more than",
		"run: python x.py":                                "does not work in confinement",
		"build: make\nrun: ./prog":                        "calls gcc-0",
		"build: sh -c 'while :; do :; done'\nrun: ./prog": "limit on processor time",
	} {
		src := manifest(keys, "Makefile", "prog:\n\tgcc-0 prog.c\n")
		src.Limits.BuildCPU = 500 * time.Millisecond
		if _, err := a.Build(t.Context(), src); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}

func TestBuildsAreCached(t *testing.T) {
	need(t, "sh")
	c, err := cache.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	stamp := func(note string) string {
		b := wt.Build(t, New(c, nil), manifest("build: sh -c 'od -N16 -x /dev/urandom > stamp'\nrun: cat stamp", "note", note))
		return wt.Do(t, b, adapter.Request{Op: adapter.Command}).Output
	}
	if first, again, other := stamp("a"), stamp("a"), stamp("b"); first != again || first == other {
		t.Errorf("stamps %q, %q and %q", first, again, other)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	src := manifest("build: sh -c true\nrun: sh")
	if _, err := New(c, nil).Build(ctx, src); err == nil || len(wt.Build(t, New(c, nil), src).Keys) != 1 {
		t.Errorf("an interrupted build gave %v, or was kept", err)
	}
}

func TestPythonWorkerSample(t *testing.T) {
	need(t, "python3")
	const dir = "../../../submissions/pemberly-fay"
	b := wt.Build(t, New(nil, nil), adapter.Source{Files: wt.Folder(t, dir)})
	if ops, ks := wt.Disagreements(t, b), wt.WrongChoices(t, dir); ops != nil || ks != nil || b.Broken[adapter.Command] == "" {
		t.Errorf("wrong in %v and at k = %v; broken %q", ops, ks, b.Broken)
	}
	for _, req := range []adapter.Request{{Op: adapter.Lex, Source: "a @"}, {Op: adapter.Parse}, {Op: adapter.Parse, LexError: "bad"}} {
		if got := wt.Describe(wt.Do(t, b, req).Fault); !strings.HasPrefix(got, "error") {
			t.Errorf("%+v: got %s", req, got)
		}
	}
}

func TestWorkerThatCannotStart(t *testing.T) {
	need(t, "python3")
	for run, want := range map[string]string{"python3 w.py": "File \"w.py\", line 2", "./w.py": "./w.py is missing, or is not a program"} {
		b := wt.Build(t, New(nil, nil), manifest("worker: true\nrun: "+run, "w.py", "#!/nowhere\ndef ("))
		if got := wt.Describe(wt.Do(t, b, adapter.Request{Op: adapter.Lex}).Fault); !strings.HasPrefix(got, "crash") || !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", run, got, want)
		}
	}
}
