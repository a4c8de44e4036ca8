// Package command builds and runs submissions in any programming language, by
// the commands in the rubric or in their manifest. See docs/commands.md.
package command

import (
	"context"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

var stages = []adapter.Op{adapter.Lex, adapter.Parse, adapter.Run}

type commandAdapter struct {
	cache  *cache.Cache
	chosen map[string]string
	found  sync.Map // the tool for each toolKey
	tried  sync.Map // the ids of the tools that work in confinement
}

type toolKey struct {
	name    string
	trusted bool
}

// New returns the adapter for commands. It keeps builds in c, which may be
// nil. tools maps a name in a command to the program to use for it, by name
// or by path: {"python": "python2.7"}.
func New(c *cache.Cache, tools map[string]string) adapter.Adapter {
	return &commandAdapter{cache: c, chosen: maps.Clone(tools)}
}

// Doctor reports on the named tools. One that does not work in confinement counts as missing.
func Doctor(names ...string) []adapter.Tool {
	report := make([]adapter.Tool, len(names))
	for i, name := range names {
		report[i] = adapter.Tool{Name: name, Fix: fix(name)}
		t, err := findTool(name, nil, true)
		if err != nil {
			continue
		}
		if version, err := t.try(context.Background(), buildMemory); err == nil {
			report[i].Found = strings.TrimSpace(version + " at " + t.path)
		}
	}
	return report
}

func (a *commandAdapter) Close() error { return nil }

func (a *commandAdapter) Toolchain(_ context.Context, src adapter.Source) (string, error) {
	r, problem := readRecipe(src)
	if problem != "" {
		return toolset{}.id(), nil // Build says what is wrong
	}
	tools, err := a.toolset(r)
	return tools.id(), err
}

func (a *commandAdapter) toolset(r recipe) (toolset, error) {
	tools := toolset{byName: map[string]tool{}, added: r.toolchain}
	for _, l := range r.lines() {
		name := l.words[0]
		if isOwn(name) || name == "PROGRAM" {
			continue
		}
		t, err := a.tool(toolKey{name, l.trusted})
		if err != nil {
			return tools, err
		}
		tools.byName[name] = t
		// What make builds depends on the compiler too, if there is one.
		if t.family == "make" {
			if cc, err := a.tool(toolKey{"cc", true}); err == nil {
				tools.byName["cc"] = cc
			}
		}
	}
	return tools, nil
}

func (a *commandAdapter) tool(key toolKey) (tool, error) {
	if t, ok := a.found.Load(key); ok {
		return t.(tool), nil
	}
	t, err := findTool(key.name, a.chosen, key.trusted)
	if err == nil {
		a.found.Store(key, t)
	}
	return t, err
}

func (a *commandAdapter) Build(ctx context.Context, src adapter.Source) (*adapter.Build, error) {
	r, problem := readRecipe(src)
	if problem != "" {
		return broken(problem), nil
	}
	limits := src.Limits.WithDefaults()
	tools, err := a.toolset(r)
	if err == nil {
		err = a.check(ctx, tools, r, limits.Memory)
	}
	if err != nil {
		return nil, err
	}
	key := digest(r, tools, src)
	o := outcome{Files: sources(src.Files)}
	if len(r.build) > 0 {
		if o, err = a.cachedBuild(key, func() (outcome, error) { return build(ctx, r, tools, o.Files, limits) }); err != nil {
			return nil, err
		}
	}
	if name := r.run.name(); o.Problem == "" && isOwn(name) &&
		!slices.ContainsFunc(o.Files, func(f file) bool { return f.Executable && f.Name == path.Clean(name) }) {
		o.Problem = name + " is missing or is not a program: the build must make it, or it must start with #!"
	}
	if o.Problem != "" {
		return broken(o.Problem), nil
	}
	return ready(r, runner{tools, r.run.words, o.Files}, key, limits.Memory), nil
}

// check tries each tool once, with the memory that it will have.
func (a *commandAdapter) check(ctx context.Context, tools toolset, r recipe, caseMemory int64) error {
	for _, name := range tools.names() {
		memory := int64(buildMemory)
		if name == r.run.name() {
			memory = caseMemory
		}
		key := cache.Key(tools.byName[name].id, fmt.Sprint(memory))
		if _, ok := a.tried.Load(key); ok {
			continue
		}
		if _, err := tools.byName[name].try(ctx, memory); err != nil {
			return err
		}
		a.tried.Store(key, true)
	}
	return nil
}

func (a *commandAdapter) cachedBuild(key string, build func() (outcome, error)) (o outcome, err error) {
	if a.cache.Get(key, &o) {
		return o, nil
	}
	if o, err = build(); err == nil {
		a.cache.Put(key, o)
	}
	return o, err
}

func digest(r recipe, tools toolset, src adapter.Source) string {
	parts := []string{tools.id(), fmt.Sprintf("%#v", r)}
	for _, f := range src.Files {
		parts = append(parts, f.Name, f.Text)
	}
	return cache.Key(parts...)
}

func broken(problem string) *adapter.Build {
	b := &adapter.Build{Runner: runner{}, Broken: map[adapter.Op]string{adapter.Command: problem}}
	for _, op := range stages {
		b.Broken[op] = problem
	}
	return b
}

func ready(r recipe, p runner, key string, memory int64) *adapter.Build {
	b := broken("the submission is a plain command; to offer stages, it needs `worker: true` in " + manifestName)
	served := []adapter.Op{adapter.Command}
	b.Runner, b.Concurrent = p.forCases(), true
	if r.worker {
		b = broken("the submission is a worker, which offers stages and no command")
		b.Runner, served = p.asWorker(memory), stages
	}
	b.Keys = map[adapter.Op]string{}
	for _, op := range served {
		delete(b.Broken, op)
		b.Keys[op] = key
	}
	return b
}
