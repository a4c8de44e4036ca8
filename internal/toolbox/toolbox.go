// Package toolbox turns submissions into running programs: it picks the adapter
// that the rubric names, mixes stages from several places, and reuses replies.
package toolbox

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/mousegrade/mousegrade"
	"github.com/mousegrade/mousegrade/internal/adapter"
	"github.com/mousegrade/mousegrade/internal/adapter/command"
	"github.com/mousegrade/mousegrade/internal/adapter/golang"
	"github.com/mousegrade/mousegrade/internal/adapter/scala"
	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/cache"
	"github.com/mousegrade/mousegrade/internal/intake"
	"github.com/mousegrade/mousegrade/internal/rubric"
)

// A Toolbox serves one assignment, and keeps compilers warm until it is closed.
// It is safe for concurrent use; the programs that it opens are not.
type Toolbox struct {
	Cache *cache.Cache // nil if there is none

	assignment *assignment.Assignment
	adapters   map[string]adapter.Adapter
}

// Options configure a Toolbox.
type Options struct {
	NoCache bool
	Tools   map[string]string // programs to use in place of those that a command names
}

// New returns a toolbox. It starts no process.
func New(a *assignment.Assignment, o Options) (*Toolbox, error) {
	t := &Toolbox{assignment: a}
	if !o.NoCache {
		root, err := cache.Root()
		if err != nil {
			return nil, err
		}
		if t.Cache, err = cache.Open(filepath.Join(root, "results")); err != nil {
			return nil, err
		}
	}
	stageSource, err := fs.Sub(mousegrade.Files, "harness/stage")
	if err != nil {
		return nil, err
	}
	t.adapters = map[string]adapter.Adapter{
		"scala":   scala.New(t.Cache),
		"go":      golang.New(t.Cache, stageSource),
		"command": command.New(t.Cache, o.Tools),
	}
	return t, nil
}

// Close stops whatever was kept warm.
func (t *Toolbox) Close() error {
	var errs []error
	for _, a := range t.adapters {
		errs = append(errs, a.Close())
	}
	return errors.Join(errs...)
}

// Anticipate lets the adapters use a pause to get ready for the next build.
// They return soon after interrupted holds.
func (t *Toolbox) Anticipate(ctx context.Context, interrupted func() bool) {
	for _, a := range t.adapters {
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

// ReadOne is ReadOne with what the toolbox's assignment expects.
func (t *Toolbox) ReadOne(target string) (*intake.Submission, error) {
	return ReadOne(target, t.assignment.Rubric.Expect)
}

func (t *Toolbox) form(work *intake.Submission) rubric.Form {
	if work.Form == solutionForm.Name {
		return rubric.Form{Adapter: "command"}
	}
	return t.assignment.Rubric.Forms[work.Form]
}

// source returns what the adapter for work needs. Without a form there is none.
func (t *Toolbox) source(work *intake.Submission) (adapter.Adapter, adapter.Source) {
	form := t.form(work)
	return t.adapters[form.Adapter], adapter.Source{
		Files: work.Files, Build: form.Build, Run: form.Run, Limits: t.assignment.Rubric.Limits,
	}
}

// keys digests how work is built and run, and apart from that, what it holds.
func (t *Toolbox) keys(ctx context.Context, work *intake.Submission) (tools, content string, err error) {
	a, src := t.source(work)
	if a != nil {
		if tools, err = a.Toolchain(ctx, src); err != nil {
			return "", "", err
		}
	}
	how := fmt.Sprintf("%q %q %v", src.Build, src.Run, src.Limits)
	return cache.Key(t.form(work).Adapter, tools, how), Digest(work), nil
}

// Digest identifies what a submission holds.
func Digest(work *intake.Submission) string {
	parts := []string{work.Form}
	for _, f := range work.Files {
		parts = append(parts, f.Name, f.Text)
	}
	return cache.Key(parts...)
}

// build compiles work, and puts a memory of replies in front of its program.
func (t *Toolbox) build(ctx context.Context, work *intake.Submission) (*adapter.Build, error) {
	tools, content, err := t.keys(ctx, work)
	if err != nil {
		return nil, err
	}
	b := &adapter.Build{Broken: map[adapter.Op]string{}}
	if a, src := t.source(work); a != nil {
		if b, err = a.Build(ctx, src); err != nil {
			return nil, err
		}
	} else {
		for _, op := range allOps {
			b.Broken[op] = "none of the expected files was handed in"
		}
	}
	return &adapter.Build{Program: newMemo(b, t.Cache, tools, content), Broken: b.Broken, Notes: b.Notes}, nil
}
