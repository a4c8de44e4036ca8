package golang

import (
	"context"
	"fmt"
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

// A runner builds the stages of one submission, and then answers requests with them.
type runner struct {
	need
	cache    *cache.Cache
	support  *support
	workshop workshop
	launcher launcher
	worker   adapter.Runner

	mu      sync.Mutex
	pending map[adapter.Op]unit // the stages whose guests no request has needed yet
	unsaved map[string]product  // what was compiled here, by key; Close adds it to the cache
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
		workshop: workshop{library: l, cpu: n.limits.BuildCPU},
		launcher: launcher{need: n, library: l, support: s},
		pending:  map[adapter.Op]unit{}, unsaved: map[string]product{},
	}
	r.worker = worker.New(worker.Config{Start: r.launcher.start, Ours: true, Cleanup: r.launcher.close})
	return r, nil
}

func (r *runner) build(ctx context.Context, sub submission) (*adapter.Build, error) {
	build := &adapter.Build{Runner: r, Broken: map[adapter.Op]string{}, Keys: map[adapter.Op]string{}}
	build.Broken[adapter.Command] = "a Go submission has stages, and no command"
	for _, role := range roles {
		u, problem, err := r.stage(ctx, sub, role, true)
		if err != nil {
			return nil, err
		}
		if problem != "" {
			build.Broken[role.op] = problem
			continue
		}
		r.pending[role.op], build.Keys[role.op] = u, u.digest()
	}
	return build, nil
}

// stage gives the source of one stage's guest, which compiles, or why there is none.
func (r *runner) stage(ctx context.Context, sub submission, role role, reuse bool) (u unit, problem string, err error) {
	u, problem = sub.plan(role, reuse, func(path string) bool { return path == stagePath || r.workshop.isStandard(path) })
	if problem != "" {
		return u, problem, nil
	}
	var message string
	if !r.cache.Get(verdictKey(r.key(u)), &message) {
		p, err := r.compile(ctx, u)
		if err != nil {
			return u, "", err
		}
		message = p.Message
	}
	switch {
	case message == "":
		return u, "", nil
	case u.files[resetFile] != "":
		// Only the program without our copies of the initializers shows what the student got wrong.
		return r.stage(ctx, sub, role, false)
	}
	return u, sub.explain(message), nil
}

func (r *runner) key(u unit) string {
	return cache.Key("go stage", r.workshop.id, r.support.digest, u.digest())
}

// verdictKey names the compiler's message alone. A guest takes megabytes, and
// is not read from the cache for a stage whose replies are all there too.
func verdictKey(key string) string { return cache.Key("verdict", key) }

func (r *runner) compile(ctx context.Context, u unit) (product, error) {
	key := r.key(u)
	p, known := r.unsaved[key]
	if known || r.cache.Get(key, &p) {
		return p, nil
	}
	archives, err := r.support.prepare(ctx, r.workshop.library, u)
	if err != nil {
		return p, err
	}
	if p, err = r.workshop.compile(ctx, u, archives); err == nil {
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

func (r *runner) install(ctx context.Context, op adapter.Op) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	u, pending := r.pending[op]
	if !pending {
		return nil
	}
	p, err := r.compile(ctx, u)
	if err != nil {
		return err
	}
	if p.Message != "" {
		return fmt.Errorf("%s no longer compiles, although it has not changed: %s", op.Noun(), p.Message)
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
		r.cache.Put(verdictKey(key), p.Message)
	}
	r.pending, r.unsaved = nil, nil
	r.workshop.close()
	return r.worker.Close()
}
