package golang

import (
	"os"
	"testing"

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
	a := New(nil, stageSource).(*goAdapter)
	wt.Build(t, a, onlyInterpreter(t))
	for _, tc := range []struct {
		name   string
		happen func(*runner, *adapter.Source)
		used   bool
	}{
		{"nothing happens", func(*runner, *adapter.Source) {}, true},
		{"the supervisor is killed", func(r *runner, _ *adapter.Source) { r.launcher.ahead.Kill(); _, _ = r.launcher.ahead.Wait() }, true},
		{"the compiler's folder is cleared away", func(r *runner, _ *adapter.Source) { os.RemoveAll(r.workshop.box.Dir()) }, false},
		{"the limits change", func(_ *runner, src *adapter.Source) { src.Limits.Memory = 300 << 20 }, false},
	} {
		t.Run(tc.name, func(t *testing.T) {
			a.Anticipate(t.Context(), func() bool { return false })
			spare, src := a.spare.Load(), onlyInterpreter(t)
			tc.happen(spare, &src)
			b := wt.Build(t, a, src)
			wantCalm(t, b)
			if used := b.Runner == spare; used != tc.used {
				t.Errorf("what was made ready was used: %v", used)
			}
		})
	}
	a.Anticipate(t.Context(), func() bool { return false })
	spare := a.spare.Load()
	folders := []string{spare.workshop.box.Dir(), spare.launcher.guests.dir, spare.launcher.scratch.dir}
	a.Close()
	for _, dir := range folders {
		if _, err := os.Stat(dir); err == nil {
			t.Errorf("%s is left behind", dir)
		}
	}
}
