package harness

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestASaveInSeveralStepsIsReadWhole(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const steps = 20
		var version atomic.Uint64
		edits := changes{stamp: func() stamp { return stamp{digest: version.Load()} }}
		var read uint64
		if !edits.during(func() { read = version.Load() }) {
			t.Fatal("files that nobody touched did not keep still")
		}
		go func() {
			time.Sleep(time.Minute)
			for range steps {
				version.Add(1)
				time.Sleep(settle / 2)
			}
		}()
		if err := edits.await(t.Context()); err != nil || version.Load() == 0 {
			t.Fatalf("the wait ended before the first step, with %v", err)
		}
		if edits.during(func() { read = version.Load() }) {
			t.Errorf("step %d of %d was taken for the whole save", read, steps)
		}
		if err := edits.awaitRest(t.Context()); err != nil || version.Load() != steps {
			t.Errorf("the files were at rest after step %d, with %v", version.Load(), err)
		}
	})
}

func TestAnEditorIsGivenTimeToFinishItsSave(t *testing.T) {
	const file, other = "lexer.go", "lexer.go~"
	write := func(name, text string) func() error {
		return func() error { return os.WriteFile(name, []byte(text), 0o644) }
	}
	rename := func(from, to string) func() error { return func() error { return os.Rename(from, to) } }
	remove := func() error { return os.Remove(other) }
	for name, steps := range map[string][]func() error{
		"it empties the file":    {write(file, ""), write(file, "new text")},
		"it replaces the file":   {write(other, ""), write(other, "new text"), rename(other, file)},
		"it keeps a backup":      {write(other, ""), remove, rename(file, other), write(file, "new text"), remove},
		"the file is left empty": {write(file, "")},
		"a file is added":        {write(other, "new text")},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			synctest.Test(t, func(t *testing.T) {
				came := make(chan struct{}, len(steps))
				edits := changes{stamp: func() stamp { return stampOf(".") }, hints: came}
				errs := []error{write(file, "old")()}
				edits.during(func() {})
				var done atomic.Int32
				go func() {
					for _, step := range steps {
						time.Sleep(settle / 2)
						errs = append(errs, step())
						done.Add(1)
						came <- struct{}{}
					}
				}()
				if err := edits.await(t.Context()); err != nil || int(done.Load()) != len(steps) {
					t.Fatalf("the round would start after step %d of %d (%v)", done.Load(), len(steps), err)
				}
				if err := errors.Join(errs...); err != nil {
					t.Error(err)
				}
			})
		})
	}
}

func TestAHintEndsTheWaitOnceTheSaveIsWhole(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var now atomic.Value
		now.Store(stamp{digest: 1, shape: 1})
		came := make(chan struct{})
		edits := changes{stamp: func() stamp { return now.Load().(stamp) }, hints: came}
		edits.during(func() {})
		steps := []stamp{{digest: 1, shape: 1}, {digest: 2}, {digest: 2}, {digest: 3, shape: 1}}
		go func() {
			for _, step := range steps {
				time.Sleep(time.Millisecond)
				now.Store(step)
				came <- struct{}{}
			}
		}()
		start := time.Now()
		if err := edits.await(t.Context()); err != nil || time.Since(start) != time.Duration(len(steps))*time.Millisecond {
			t.Errorf("the wait ended after %v, with %v", time.Since(start), err)
		}
	})
}

func TestHintsComeForASmallProjectOnly(t *testing.T) {
	dir := t.TempDir()
	write := func(name string) {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, nil, 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	write("src/lexer.c")
	write(".git/HEAD")
	h := newHints()
	defer h.close()
	h.follow(dir)
	if watched := h.watcher.WatchList(); len(watched) != 2 {
		t.Errorf("the watched folders are %q", watched)
	}
	write("src/parser.c")
	select {
	case <-h.came:
	case <-time.After(time.Minute):
		t.Error("no hint came")
	}
	for i := range mostHinted {
		write(strconv.Itoa(i))
	}
	if h.follow(dir); len(h.watcher.WatchList()) > 0 {
		t.Errorf("%q are still watched", h.watcher.WatchList())
	}
}

func TestAnEditDuringALongRoundStartsTheNext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var version atomic.Uint64
		edits := changes{stamp: func() stamp { return stamp{digest: version.Load()} }}
		still := edits.during(func() {
			time.Sleep(time.Second)
			version.Add(1)
		})
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		if err := edits.await(ctx); !still || err != nil {
			t.Errorf("the round is shown: %v; the next starts with %v", still, err)
		}
		edits.during(func() {})
		if err := edits.await(ctx); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("with no edit, the wait ended with %v", err)
		}
	})
}
