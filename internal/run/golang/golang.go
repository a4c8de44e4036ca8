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
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"sync"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

type goAdapter struct {
	cache     *cache.Cache
	toolchain func() (*toolchain, error)
	library   func() (*library, error)
	support   func() (*support, error)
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

func (a *goAdapter) Close() error { return nil }

func (a *goAdapter) Build(ctx context.Context, src adapter.Source) (*adapter.Build, error) {
	l, err := a.library()
	if err != nil {
		return nil, err
	}
	s, err := a.support()
	if err != nil {
		return nil, err
	}
	b := builder{a.cache, l, s, src.Limits.WithDefaults(), src.Toolchain}
	return b.build(ctx, readSubmission(src.Files))
}

type builder struct {
	cache   *cache.Cache
	library *library
	support *support
	limits  adapter.Limits
	extra   adapter.Toolchain
}

func (b builder) build(ctx context.Context, sub submission) (*adapter.Build, error) {
	build := &adapter.Build{Broken: map[adapter.Op]string{}, Keys: map[adapter.Op]string{}}
	build.Broken[adapter.Command] = "a Go submission has stages, and no command"
	guests := map[adapter.Op][]byte{}
	for _, r := range roles {
		program, key, problem, err := b.stage(ctx, sub, r, true)
		if err != nil {
			return nil, err
		}
		if problem != "" {
			build.Broken[r.op] = problem
			continue
		}
		guests[r.op], build.Keys[r.op] = program, key
	}
	l := &launcher{builder: b, guests: guests}
	build.Runner = worker.New(worker.Config{Start: l.start, Ours: true, Cleanup: l.cleanUp})
	return build, nil
}

// stage gives the guest of one stage and the digest of its source, or why there is none.
func (b builder) stage(ctx context.Context, sub submission, r role, reuse bool) (program []byte, key, problem string, err error) {
	u, problem := sub.plan(r, reuse, func(path string) bool { return path == stagePath || b.library.isStandard(path) })
	if problem != "" {
		return nil, "", problem, nil
	}
	p, err := b.compile(ctx, u)
	switch {
	case err != nil || p.Message == "":
		return p.Data, u.digest(), "", err
	case u.files[resetFile] != "":
		// Only the program without our copies of the initializers shows what the student got wrong.
		return b.stage(ctx, sub, r, false)
	}
	return nil, "", sub.explain(p.Message), nil
}

func (b builder) compile(ctx context.Context, u unit) (p product, err error) {
	key := cache.Key("go stage", b.library.id, b.support.digest, u.digest())
	if b.cache.Get(key, &p) {
		return p, nil
	}
	archives, err := b.support.prepare(ctx, b.library, u)
	if err != nil {
		return p, err
	}
	if p, err = b.library.compile(ctx, u, archives, b.limits.BuildCPU); err == nil {
		b.cache.Put(key, p)
	}
	return p, err
}

// A launcher starts the supervisor of one submission.
type launcher struct {
	builder
	guests  map[adapter.Op][]byte
	folders []func() // each removes one of the latest process's folders
}

func (l *launcher) start(ctx context.Context) (*sandbox.Process, error) {
	l.cleanUp()
	archives, err := l.support.prepare(ctx, l.library)
	if err != nil {
		return nil, err
	}
	// The guests lie outside the scratch folder, where no case can change them.
	guests, err := l.folder()
	if err != nil {
		return nil, err
	}
	for op, program := range l.guests {
		if err := worker.WriteFile(filepath.Join(guests, string(op)+".exe"), program, 0o755); err != nil {
			return nil, err
		}
	}
	if err := os.Chmod(guests, 0o755); err != nil { // the sandbox may run them as another user
		return nil, err
	}
	dir, err := l.folder()
	if err != nil {
		return nil, err
	}
	supervisor := archives["main"]
	heap := strconv.FormatInt(l.limits.Memory/2, 10) // from here on, guests collect garbage eagerly
	return sandbox.Start(ctx, worker.WithToolchain(sandbox.Command{
		Path: supervisor, Args: []string{guests, heap}, Env: []string{"GOMAXPROCS=1"},
		Dir: dir, Read: []string{supervisor, guests}, Channel: true,
		Limits: sandbox.Limits{Memory: l.limits.Memory},
	}, l.extra))
}

func (l *launcher) folder() (string, error) {
	dir, remove, err := sandbox.Scratch()
	if err == nil {
		l.folders = append(l.folders, remove)
	}
	return dir, err
}

func (l *launcher) cleanUp() {
	for _, remove := range l.folders {
		remove()
	}
	l.folders = nil
}
