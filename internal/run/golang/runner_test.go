package golang

import (
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	wt "github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

func onlyInterpreter(t *testing.T) adapter.Source {
	return adapter.Source{Files: wt.Folder(t, "testdata/moods")[:1]}
}

func wantCalm(t *testing.T, b *adapter.Build) {
	t.Helper()
	if got := wt.Do(t, b, adapter.Request{Op: adapter.Run, Input: "debug"}); got.Output != "so far" || got.Fault != nil {
		t.Errorf("got %q (%s)", got.Output, wt.Describe(got.Fault))
	}
}

func TestAStageIsCompiledOnceAndLinkedWhenItIsNeeded(t *testing.T) {
	c, err := cache.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	a := New(c, stageSource)
	for _, step := range []struct {
		ask  bool
		made int
	}{{false, 1}, {false, 0}, {true, 1}, {true, 0}} {
		b := wt.Build(t, a, onlyInterpreter(t))
		if step.ask {
			wantCalm(t, b)
		}
		r := b.Runner.(*runner)
		if started := r.workshop.box != nil; len(r.unsaved) != step.made || started != (step.made > 0) {
			t.Errorf("%+v: %d products were made; a tool was started: %v", step, len(r.unsaved), started)
		}
		r.Close()
	}
}

func TestABuildAfterAPause(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no tool is started early on Windows")
	}
	a := New(nil, stageSource).(*goAdapter)
	wt.Build(t, a, onlyInterpreter(t))
	kill := func(p *sandbox.Process) { p.Kill(); _, _ = p.Wait() }
	for _, tc := range []struct {
		name   string
		happen func(*runner, *adapter.Source)
		used   bool // the runner that was made ready
		boxed  bool // some tool had to be started afterwards
	}{
		{"nothing happens", func(*runner, *adapter.Source) {}, true, false},
		{"the supervisor is killed", func(r *runner, _ *adapter.Source) { kill(r.launcher.ahead) }, true, false},
		{"the compiler is killed", func(r *runner, _ *adapter.Source) { kill(r.workshop.waiting[compiler].process) }, true, true},
		{"the linker's folder is cleared away", func(r *runner, _ *adapter.Source) { os.RemoveAll(r.workshop.waiting[linker].scratch.dir) }, true, true},
		{"all three stages change", func(_ *runner, src *adapter.Source) { src.Files = wt.Folder(t, "testdata/moods") }, true, true},
		{"the limits change", func(_ *runner, src *adapter.Source) { src.Limits.Memory = 300 << 20 }, false, true},
	} {
		t.Run(tc.name, func(t *testing.T) {
			a.Anticipate(t.Context(), func() bool { return false })
			spare, src := a.spare.Load(), onlyInterpreter(t)
			tc.happen(spare, &src)
			b := wt.Build(t, a, src)
			wantCalm(t, b)
			if used, boxed := b.Runner == spare, b.Runner.(*runner).workshop.box != nil; used != tc.used || boxed != tc.boxed {
				t.Errorf("what was made ready was used: %v; a further tool was started: %v", used, boxed)
			}
		})
	}

	a.Anticipate(t.Context(), func() bool { return false })
	b := wt.Build(t, a, onlyInterpreter(t))
	wantCalm(t, b)
	for name, tool := range b.Runner.(*runner).workshop.waiting {
		_, _ = tool.process.Wait()
		if report := tool.log.String(); !cleanReport.MatchString(report) || cleanReport.MatchString("main.main: undefined\n"+report) {
			t.Errorf("the report of %s is not told from one with a complaint:\n%s", name, report)
		}
	}

	src := adapter.Source{Files: edit(t, onlyInterpreter(t).Files, "interpreter.go", "runs++", "runs = nothing")}
	want := wt.Build(t, a, src).Broken[adapter.Run]
	a.Anticipate(t.Context(), func() bool { return false })
	b = wt.Build(t, a, src)
	if got := b.Broken[adapter.Run]; got != want || !strings.Contains(got, "undefined: nothing") || b.Runner.(*runner).workshop.box != nil {
		t.Errorf("a compiler that was waiting says %q, and a new one %q", got, want)
	}

	a.Anticipate(t.Context(), func() bool { return false })
	spare := a.spare.Load()
	folders := []string{spare.launcher.guests.dir, spare.launcher.scratch.dir}
	for _, tool := range spare.workshop.waiting {
		folders = append(folders, tool.scratch.dir)
	}
	a.Close()
	for _, dir := range folders {
		if _, err := os.Stat(dir); err == nil {
			t.Errorf("%s is left behind", dir)
		}
	}
}
