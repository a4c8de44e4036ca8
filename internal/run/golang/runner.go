package golang

import (
	"context"
	"sync"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

// A need is what a runner is made for.
type need struct {
	limits adapter.Limits
	extra  adapter.Toolchain
}

// A runner compiles the stages of one submission, and then answers requests with
// them. Linking takes three times as long, so it waits until a request needs the guest,
// unless a linker is running already.
type runner struct {
	need
	cache    *cache.Cache
	support  *support
	workshop workshop
	launcher launcher
	worker   adapter.BatchRunner

	mu      sync.Mutex
	pending map[adapter.Op]compiled // the stages whose guests no request has needed yet
	unsaved map[string]product      // what was made here, by key; Close adds it to the cache
}

// A compiled is the source of one stage's guest, with what the compiler made of it.
type compiled struct {
	unit
	product
}

func (a *goAdapter) newRunner(n need) (*runner, error) {
	l, err := a.library()
	if err != nil {
		return nil, err
	}
	s, err := a.support()
	if err != nil {
		return nil, err
	}
	r := &runner{
		need: n, cache: a.cache, support: s,
		workshop: workshop{library: l, cpu: n.limits.BuildCPU, cores: 1},
		launcher: launcher{need: n, library: l, support: s},
		pending:  map[adapter.Op]compiled{}, unsaved: map[string]product{},
	}
	r.worker = worker.New(worker.Config{Start: r.launcher.start, Ours: true, Cleanup: r.launcher.close}).(adapter.BatchRunner)
	return r, nil
}

func (r *runner) build(ctx context.Context, sub submission) (*adapter.Build, error) {
	build := &adapter.Build{Runner: r, Broken: map[adapter.Op]string{}, Keys: map[adapter.Op]string{}}
	build.Broken[adapter.Command] = "a Go submission has stages, and no command"
	for _, role := range roles {
		c, err := r.stage(ctx, sub, role, true)
		if err != nil {
			return nil, err
		}
		if c.Message != "" {
			build.Broken[role.op] = c.Message
			continue
		}
		r.pending[role.op], build.Keys[role.op] = c, c.digest()
	}
	return build, nil
}

func (r *runner) stage(ctx context.Context, sub submission, role role, reuse bool) (c compiled, err error) {
	c.unit, c.Message = sub.plan(role, reuse, func(path string) bool { return path == stagePath || r.workshop.isStandard(path) })
	if c.Message != "" {
		return c, nil
	}
	c.product, err = r.obtain(ctx, "archive", c.unit, func(archives map[string]string) (product, error) {
		return r.workshop.compile(ctx, c.unit, archives)
	})
	switch {
	case err != nil || c.Message == "":
		return c, err
	case c.files[resetFile] != "":
		// Only the program without our copies of the initializers shows what the student got wrong.
		return r.stage(ctx, sub, role, false)
	}
	c.Message = sub.explain(c.Message)
	return c, nil
}

// obtain gives one kind of product of u from the cache, or else from build.
func (r *runner) obtain(ctx context.Context, kind string, u unit, build func(archives map[string]string) (product, error)) (p product, err error) {
	key := cache.Key("go", kind, r.workshop.id, r.support.digest, u.digest())
	if r.cache.Get(key, &p) {
		return p, nil
	}
	archives, err := r.support.prepare(ctx, r.workshop.library, u)
	if err != nil {
		return p, err
	}
	if p, err = build(archives); err == nil {
		r.unsaved[key] = p
	}
	return p, err
}

func (r *runner) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	if err := r.install(ctx, req.Op); err != nil {
		return adapter.Reply{}, err
	}
	return r.worker.Do(ctx, req)
}

func (r *runner) DoAll(ctx context.Context, reqs []adapter.Request, answered func(int, adapter.Reply)) {
	for _, req := range reqs {
		if r.install(ctx, req.Op) != nil {
			return
		}
	}
	r.worker.DoAll(ctx, reqs, answered)
}

func (r *runner) install(ctx context.Context, op adapter.Op) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	c, pending := r.pending[op]
	if !pending {
		return nil
	}
	p, err := r.obtain(ctx, "program", c.unit, func(archives map[string]string) (product, error) {
		return r.workshop.link(ctx, c.Data, archives)
	})
	if err != nil {
		return err
	}
	if err := r.launcher.install(op, p.Data); err != nil {
		return err
	}
	delete(r.pending, op)
	return nil
}

// Close does nothing if r is nil.
func (r *runner) Close() error {
	if r == nil {
		return nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for key, p := range r.unsaved {
		r.cache.Put(key, p)
	}
	r.pending, r.unsaved = nil, nil
	r.workshop.close()
	return r.worker.Close()
}
