package golang

import (
	"context"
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

func TestBuildIsCached(t *testing.T) {
	c, err := cache.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	a, src := New(c, stageSource), onlyInterpreter(t)
	first := wt.Build(t, a, src).Runner.(*runner)
	key := first.key(first.pending[adapter.Run])
	first.Close()

	// With its context ended, a build cannot start a compiler.
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := New(nil, stageSource).Build(ctx, src); err == nil {
		t.Error("built without a cache or a compiler")
	}
	for _, lost := range []bool{false, true} {
		if lost {
			c.Put(key, "no guest")
		}
		b, err := a.Build(ctx, src)
		if err != nil {
			t.Fatal(err)
		}
		wantCalm(t, b)
		if compiled := len(b.Runner.(*runner).unsaved) > 0; compiled != lost {
			t.Errorf("the cache has lost the guest: %v; it was compiled again: %v", lost, compiled)
		}
		b.Runner.Close()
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
		{"the supervisor is killed", func(r *runner, _ *adapter.Source) { r.launcher.ahead.Kill(); r.launcher.ahead.Wait() }, true},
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
