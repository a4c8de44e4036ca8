// Package run turns a submission into something that answers requests.
//
// A Builder picks the adapter that the rubric names for the submission's form:
// scala, golang or command. The adapter compiles the code in confinement and
// returns an adapter.Runner. Scala and Go stages then live in a worker process,
// which speaks the protocol of package worker, and a command is started for each
// case. Student code never runs in this process, and never sees an expected result.
//
// Requests and replies are plain data. That is what lets Open take each stage from
// a different submission, and what lets replies be cached: a request is not sent
// again while the code that can affect it stays the same.
//
// Nothing here judges a reply. That is the job of package suite.
package run

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"sync"

	"github.com/mousegrade/mousegrade"
	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/run/command"
	"github.com/mousegrade/mousegrade/internal/run/golang"
	"github.com/mousegrade/mousegrade/internal/run/scala"
)

// A Builder serves one assignment, and keeps compilers warm until it is closed.
// It is safe for concurrent use; the runners that it opens are not.
type Builder struct {
	Cache *cache.Cache // nil if there is none

	config   Config
	adapters map[string]adapter.Adapter
	solution solution
	unhide   func()
	watching bool
	asked    sync.Map // by a submission's name, the []question of its latest round
}

// A Config is what a Builder needs to know of an assignment.
type Config struct {
	Expect    intake.Expect
	Forms     map[string]adapter.Form // by name
	Limits    adapter.Limits
	Toolchain adapter.Toolchain

	Pipeline adapter.Pipeline
	Commands [][]string    // those that cases may ask a submission to run, in place of its own
	Private  []string      // the assignment's own files and folders, which student code must not read
	Provided []intake.File // laid over each submission before it is built

	Solution string      // the path of the instructor's own solution
	BuiltIn  lang.Runner // the reference, if there is no Solution
}

// Options are the user's choices for a Builder.
type Options struct {
	NoCache  bool
	Watching bool              // the same submissions will be built again and again
	Private  []string          // further paths that student code must not read
	Tools    map[string]string // programs to use in place of those that a command names
}

// OpenCache opens the cache of builds and results. With NoCache it gives nil.
func (o Options) OpenCache() (*cache.Cache, error) {
	if o.NoCache {
		return nil, nil
	}
	root, err := cache.Root()
	if err != nil {
		return nil, err
	}
	return cache.Open(filepath.Join(root, "results"))
}

// New returns a Builder. It starts no process.
func New(c Config, o Options) (*Builder, error) {
	b := &Builder{config: c, watching: o.Watching}
	b.solution = solution{builder: b, read: sync.OnceValues(func() (*intake.Submission, error) { return ReadSolution(c) })}
	var err error
	if b.Cache, err = o.OpenCache(); err != nil {
		return nil, adapter.GraderFailed(err)
	}
	stageSource, err := fs.Sub(mousegrade.Files, "harness/stage")
	if err != nil {
		return nil, err
	}
	b.adapters = map[string]adapter.Adapter{
		"scala":   scala.New(b.Cache),
		"go":      golang.New(b.Cache, stageSource),
		"command": command.New(b.Cache, o.Tools),
	}
	root, _ := cache.Root() // if there is none, there is nothing to hide
	b.unhide = sandbox.Hide(slices.Concat(c.Private, o.Private, []string{root, c.Solution})...)
	return b, nil
}

// Close stops whatever was kept warm.
func (b *Builder) Close() error {
	defer b.unhide()
	var errs []error
	if b.solution.built != nil {
		errs = append(errs, b.solution.built.Runner.Close())
	}
	for _, a := range b.adapters {
		errs = append(errs, a.Close())
	}
	return errors.Join(errs...)
}

// Anticipate lets the adapters use a pause to get ready for the next build.
// They return soon after interrupted holds.
func (b *Builder) Anticipate(ctx context.Context, interrupted func() bool) {
	for _, a := range b.adapters {
		if a, ok := a.(interface {
			Anticipate(context.Context, func() bool)
		}); ok {
			a.Anticipate(ctx, interrupted)
		}
	}
}

// ReadOne reads a target that has to be a single, readable submission.
func ReadOne(target string, expect intake.Expect) (*intake.Submission, error) {
	d, err := intake.Read(target, expect)
	switch {
	case err != nil:
		return nil, err
	case len(d.Submissions) != 1:
		return nil, fmt.Errorf("%s holds %d submissions, and one is needed here", target, len(d.Submissions))
	case d.Submissions[0].Problem != "":
		return nil, fmt.Errorf("%s: %s", target, d.Submissions[0].Problem)
	}
	return &d.Submissions[0], nil
}

// ReadOne is ReadOne with what the assignment expects.
func (b *Builder) ReadOne(target string) (*intake.Submission, error) {
	return ReadOne(target, b.config.Expect)
}

func (b *Builder) form(work *intake.Submission) adapter.Form {
	if work.Form == solutionForm.Name || work.Manifest != "" {
		return adapter.Form{Adapter: "command"}
	}
	return b.config.Forms[work.Form]
}

// source returns what the adapter for work needs. Without a form there is none.
func (b *Builder) source(work *intake.Submission) (adapter.Adapter, adapter.Source) {
	form := b.form(work)
	return b.adapters[form.Adapter], adapter.Source{
		Files: overlay(work.Tree(), b.config.Provided), Commands: b.config.Commands, Build: form.Build, Run: form.Run, Limits: b.config.Limits,
		Manifest: work.Manifest, Toolchain: b.config.Toolchain,
	}
}

// keys returns two digests: of how work is built and run, and of its files.
func (b *Builder) keys(ctx context.Context, work *intake.Submission) (tools, content string, err error) {
	a, src := b.source(work)
	if a != nil {
		if tools, err = a.Toolchain(ctx, src); err != nil {
			return "", "", err
		}
	}
	how := fmt.Sprintf("%q %q %v %q %q", src.Build, src.Run, src.Limits, src.Commands, src.Toolchain)
	return cache.Key(b.form(work).Adapter, tools, how, Digest(&intake.Submission{Files: b.config.Provided})), Digest(work), nil
}

// build compiles work, and puts a cache of replies in front of its runner.
func (b *Builder) build(ctx context.Context, work *intake.Submission) (*adapter.Build, error) {
	tools, content, err := b.keys(ctx, work)
	if err != nil {
		return nil, err
	}
	built := &adapter.Build{Broken: map[adapter.Op]string{}}
	if a, src := b.source(work); a != nil {
		if built, err = a.Build(ctx, src); err != nil {
			return nil, err
		}
	} else {
		for _, op := range adapter.ThreeStages.Ops() {
			built.Broken[op] = "none of the expected files was handed in: " + b.config.Expect.Describe()
		}
	}
	m := newMemo(built, b.Cache, tools, content)
	build := &adapter.Build{Runner: m, Broken: built.Broken, Notes: built.Notes, Concurrent: built.Concurrent, Prove: m.prove}
	if b.watching {
		last, _ := b.asked.Load(work.Name)
		expected, _ := last.([]question)
		build.Busy = m.lookAhead(ctx, expected, func(asked []question) { b.asked.Store(work.Name, asked) })
	}
	return build, nil
}
