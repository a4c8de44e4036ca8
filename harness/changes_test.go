package harness

import (
	"context"
	"errors"
	"os"
	"path/filepath"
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

func TestAnEmptiedFileIsGivenTimeToFill(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lexer.go")
	write := func(text string) {
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Error(err)
		}
	}
	synctest.Test(t, func(t *testing.T) {
		edits := changes{stamp: func() stamp { return stampOf(filepath.Dir(path)) }}
		write("old")
		edits.during(func() {})
		write("")
		time.AfterFunc(settle/2, func() { write("new text") })
		err := edits.await(t.Context())
		if text, _ := os.ReadFile(path); err != nil || string(text) != "new text" {
			t.Errorf("the round would read %q (%v)", text, err)
		}
		write("")
		if err := edits.await(t.Context()); err != nil {
			t.Errorf("a file that stays empty starts no round: %v", err)
		}
	})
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
