// Package command builds and runs submissions in any programming language.
// docs/commands.md has the rules.
//
// A submission goes through four steps.
//
//  1. Its recipe, the commands that build and run it, comes from an override, the
//     rubric or its manifest. Package project infers what none of them gives.
//  2. Its toolset is gathered: the tools that the commands name, those that its
//     scripts mention, and those that these call. Each is looked up behind version
//     managers and brings its installation and its package cache, read-only. No tool
//     is run to find this out, so the toolset is quick to make and can be a cache key.
//  3. It is built once, offline and in confinement. The built folder is cached.
//  4. Each case runs in a fresh view of that folder.
//
// A compiler that cannot work looks just like a program that does not compile. So
// before a failure counts against a student, its log is searched for something that
// the machine lacks, and each tool has to build and run a program known to be good.
// If that fails, the result is an error, which is never scored and never cached.
package command

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"sync"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

var stages = []adapter.Op{adapter.Lex, adapter.Parse, adapter.Run}

type commandAdapter struct {
	cache  *cache.Cache
	chosen map[string]string
	found  sync.Map // the tool for each toolKey
	tasks  sync.Map // the *task for each key given to once
	warm   sync.Map // the files for each key of goPackages
}

type toolKey struct {
	name, search string
	trusted      bool
}

// New returns the adapter for commands. It keeps builds in c, which may be
// nil. tools maps a name in a command to the program to use for it, by name
// or by path: {"python": "python2.7"}.
func New(c *cache.Cache, tools map[string]string) adapter.Adapter {
	return &commandAdapter{cache: c, chosen: maps.Clone(tools)}
}

func (a *commandAdapter) Close() error { return nil }

type task struct {
	sync.Mutex
	done bool
}

// once calls do until it has succeeded for the key, in one goroutine at a time.
func (a *commandAdapter) once(key string, do func() error) error {
	stored, _ := a.tasks.LoadOrStore(key, new(task))
	t := stored.(*task)
	t.Lock()
	defer t.Unlock()
	if t.done {
		return nil
	}
	err := do()
	t.done = err == nil
	return err
}

// A job is one submission on its way to a runner.
type job struct {
	*commandAdapter
	recipe
	src     adapter.Source
	limits  adapter.Limits
	tools   toolset
	instead map[string]tool // what a name means for this submission alone
}

func (a *commandAdapter) newJob(src adapter.Source) (*job, error) {
	r, err := readRecipe(src)
	if err != nil {
		return nil, err
	}
	j := &job{commandAdapter: a, recipe: r, src: src, limits: src.Limits.WithDefaults()}
	if len(j.python2Sources()) > 0 {
		j.plan.Tools = append(j.plan.Tools, "python2")
	}
	return j, j.gather()
}

func (j *job) gather() (err error) {
	j.tools, err = gather(j.find, j.isKnown, j.recipe, j.src)
	return err
}

func (j *job) isKnown(name string) bool {
	// Nearly all words are ruled out without a pattern.
	_, isFamily := families[name]
	return isFamily || j.chosen[name] != "" || name[len(name)-1] <= '9' && familyOf(name) != ""
}

func (j *job) find(name string, trusted bool) (tool, error) {
	if t, ok := j.instead[name]; ok {
		return t, nil
	}
	key := toolKey{name, j.src.Toolchain.Env["PATH"], trusted}
	if t, ok := j.found.Load(key); ok {
		return t.(tool), nil
	}
	t, err := newFinder(j.chosen, key.search).find(name, trusted)
	if err == nil {
		j.found.Store(key, t)
	}
	return t, err
}

func (a *commandAdapter) Toolchain(_ context.Context, src adapter.Source) (string, error) {
	j, err := a.newJob(src)
	switch {
	case errors.As(err, new(studentsFault)):
		return toolset{}.id(), nil // Build says what is wrong
	case err != nil:
		return "", err
	}
	return j.tools.id(), nil
}

func (a *commandAdapter) Build(ctx context.Context, src adapter.Source) (*adapter.Build, error) {
	j, err := a.newJob(src)
	if errors.As(err, new(studentsFault)) {
		return broken(err.Error()), nil
	}
	if err == nil {
		err = j.checkTools(ctx, j.caseLines(), j.limits.Memory)
	}
	if err == nil {
		err = j.choosePython(ctx)
	}
	if err != nil {
		return nil, err
	}
	key, p := j.digest(), new(pack)
	o, err := j.build(ctx, key, p)
	if err == nil && o.Problem == "" {
		o, err = j.complete(ctx, o.Files)
	}
	if err != nil {
		p.close()
		return nil, err
	}
	b := broken(o.Problem)
	if o.Problem == "" {
		b = j.ready(o.Files, key)
	}
	b.Runner, b.Notes = packedRunner{b.Runner, p}, append(j.inferred(), j.notes...)
	return b, nil
}

// complete finds the program among the files of a build, and adds what cases need.
func (j *job) complete(ctx context.Context, files []file) (outcome, error) {
	if j.plan.Pick != nil {
		made, err := madeFiles(files)
		if err != nil {
			return outcome{}, err
		}
		words, err := j.plan.Pick(made)
		if err != nil {
			return outcome{}, cannotInfer(err)
		}
		j.run = line{words: words}
		if err := j.gather(); err != nil {
			return outcome{}, err
		}
	}
	if len(j.plan.Build) > 0 {
		files = j.linkPrograms(files)
	}
	if name := j.run.name(); isOwn(name) && !hasProgram(files, name) {
		return outcome{Problem: name + " is missing or is not a program: the build must make it, or it must start with #!"}, j.proveTools(ctx)
	}
	if j.casesMayCompile(files) {
		warm, err := j.goPackages(ctx)
		if err != nil {
			return outcome{}, err
		}
		files = append(files, warm...)
	}
	return outcome{Files: append(files, j.tools.support...)}, nil
}

// casesMayCompile reports whether a case runs go, or a script that may call it.
func (j *job) casesMayCompile(files []file) bool {
	return slices.ContainsFunc(j.caseLines(), func(l line) bool {
		return slices.Contains([]string{"go", "make", "sh", "bash"}, l.name()) || slices.ContainsFunc(files, func(f file) bool {
			return f.Name == path.Clean(l.name()) && bytes.HasPrefix(f.Data, []byte("#!"))
		})
	})
}

// digest covers all that the built folder and the replies depend on.
func (j *job) digest() string {
	parts := []string{j.tools.id(), fmt.Sprintf("%#v %v %q %q %q", j.lines(), j.worker, j.classes, j.plan.Env, j.src.Toolchain), fmt.Sprint(j.src.Run, j.src.Manifest)}
	for _, f := range j.src.Files {
		parts = append(parts, f.Name, f.Text, f.Raw, fmt.Sprint(f.Folder, f.Executable, f.Expected, f.Order))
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

func (j *job) runner(files []file) runner { return runner{j.tools, j.run.words, files} }

func (j *job) ready(files []file, key string) *adapter.Build {
	b := broken("the submission is a plain command; to offer stages, it needs `worker: true` in " + manifestName)
	served := []adapter.Op{adapter.Command}
	p := j.runner(files)
	b.Runner, b.Concurrent = p.forCases(), true
	if j.worker {
		b = broken("the submission is a worker, which offers stages and no command")
		b.Runner, served = p.asWorker(j.limits.Memory), stages
	}
	b.Keys = map[adapter.Op]string{}
	for _, op := range served {
		delete(b.Broken, op)
		b.Keys[op] = key
	}
	b.Prove = func(ctx context.Context) error { return j.prove(ctx, files) }
	return b
}
