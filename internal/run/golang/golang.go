// Package golang builds and runs Go submissions, as docs/go.md describes.
//
// Each stage is cut out of the submission with the declarations that it uses,
// instrumented to count its steps, and linked into a program of its own, the guest.
// So a mistake in one file costs one stage, and an edit rebuilds one stage. The
// compiler and the linker are called directly, against a library of compiled packages.
//
// The worker is a supervisor with no student code, which starts the guests. A
// process costs far more than a case, so a guest whose only state is in package
// variables initializes them again and takes the next case. Any other guest exits
// after each case.
package golang

import (
	"context"
	"errors"
	"io/fs"
	"reflect"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

type goAdapter struct {
	cache     *cache.Cache
	toolchain func() (*toolchain, error)
	library   func() (*library, error)
	support   func() (*support, error)

	// These serve Anticipate.
	last  atomic.Pointer[need]
	spare atomic.Pointer[runner]
}

// New returns the adapter for Go submissions. It keeps builds in c, which may
// be nil. stageSource holds the .go files of package stage at its root, so
// that submissions build without a checkout.
func New(c *cache.Cache, stageSource fs.FS) adapter.Adapter {
	a := &goAdapter{cache: c}
	// The answer is shared, so one caller's context must not spoil it.
	a.toolchain = sync.OnceValues(func() (*toolchain, error) { return findToolchain(context.Background()) })
	a.support = sync.OnceValues(func() (*support, error) { return loadSupport(stageSource) })
	a.library = sync.OnceValues(func() (*library, error) {
		t, err := a.toolchain()
		if err != nil {
			return nil, err
		}
		return openLibrary(t)
	})
	return a
}

func (a *goAdapter) Toolchain(context.Context, adapter.Source) (string, error) {
	t, err := a.toolchain()
	if err != nil {
		return "", err
	}
	return t.id, nil
}

func (a *goAdapter) Close() error { return a.spare.Swap(nil).Close() }

func (a *goAdapter) Build(ctx context.Context, src adapter.Source) (*adapter.Build, error) {
	wanted, sub := need{src.Limits.WithDefaults(), src.Toolchain}, readSubmission(src.Files)
	a.last.Store(&wanted)
	spare := a.spare.Swap(nil)
	if spare != nil && reflect.DeepEqual(spare.need, wanted) {
		// It may have been killed or cleared away while it waited, so only its success counts.
		if build, err := spare.build(ctx, sub); err == nil {
			return build, nil
		}
	}
	_ = spare.Close()
	r, err := a.newRunner(wanted)
	if err != nil {
		return nil, err
	}
	build, err := r.build(ctx, sub)
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return build, nil
}

// Anticipate uses a pause between two edits to get ready for a build like the last
// one: it starts the compiler, the linker and the supervisor.
// What fails here fails again in that build, and is reported there.
func (a *goAdapter) Anticipate(ctx context.Context, _ func() bool) {
	last := a.last.Load()
	if last == nil || a.spare.Load() != nil {
		return
	}
	r, err := a.newRunner(*last)
	if err != nil {
		return
	}
	// Somebody is waiting for that build, and nothing else runs beside it.
	r.workshop.cores = min(runtime.GOMAXPROCS(0), 4)
	if r.workshop.startTools(ctx) == nil && r.launcher.startAhead(ctx) == nil {
		r = a.spare.Swap(r)
	}
	_ = r.Close()
}
