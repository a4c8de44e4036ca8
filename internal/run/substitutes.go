package run

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// Substitutes say whose code serves a stage in place of the submission that is
// being graded. Nil stands for the reference.
type Substitutes map[adapter.Op]*intake.Submission

// ReadSubstitutes reads who is to supply each named stage: "reference", or the
// path of a submission. An empty choice is none.
func (b *Builder) ReadSubstitutes(choices map[string]string) (Substitutes, error) {
	substitutes := Substitutes{}
	read := map[string]*intake.Submission{"reference": nil}
	for _, name := range slices.Sorted(maps.Keys(choices)) {
		choice := choices[name]
		if choice == "" {
			continue
		}
		stage, err := b.config.Pipeline.Lookup(name)
		if _, known := read[choice]; err == nil && !known {
			read[choice], err = b.ReadOne(choice)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", Flag(name), err)
		}
		substitutes[stage.Op] = read[choice]
	}
	return substitutes, nil
}

// Flag names, for a message, the flag that chooses who supplies a stage.
func Flag(stage string) string {
	if _, err := adapter.ThreeStages.Lookup(stage); err == nil {
		return "--" + stage
	}
	return "--use " + stage
}

// Choices joins the choices of --use with those of --lexer, --parser and --interpreter.
func Choices(use map[string]string, lexer, parser, interpreter string) map[string]string {
	choices := map[string]string{}
	maps.Copy(choices, use)
	for i, choice := range []string{lexer, parser, interpreter} {
		if choice != "" {
			choices[adapter.ThreeStages[i].Op.Name()] = choice
		}
	}
	return choices
}

func (s Substitutes) choose(op adapter.Op, otherwise *intake.Submission) *intake.Submission {
	if work, chosen := s[op]; chosen {
		return work
	}
	return otherwise
}

// Notes tells the reader of a grade which stages were not the submission's own.
func (s Substitutes) Notes() []string {
	var notes []string
	for _, op := range slices.Sorted(maps.Keys(s)) {
		from := "the reference"
		if s[op] != nil {
			from = s[op].Name
		}
		notes = append(notes, fmt.Sprintf("In this run %s comes from %s, so its points are not this submission's own.", op.Noun(), from))
	}
	return notes
}

// Key digests the code and tools that replies from Open depend on, apart from the
// instructor's solution. It builds nothing.
func (b *Builder) Key(ctx context.Context, work *intake.Submission, substitutes Substitutes) (string, error) {
	parts := []string{b.config.BuiltIn.Language.Name, b.config.BuiltIn.Verb, fmt.Sprintf("%q", b.config.Pipeline)}
	digests := map[*intake.Submission]string{nil: "reference"}
	for _, op := range b.config.Pipeline.Ops() {
		chosen := substitutes.choose(op, work)
		if digests[chosen] == "" {
			tools, content, err := b.keys(ctx, chosen)
			if err != nil {
				return "", err
			}
			digests[chosen] = tools + content
		}
		parts = append(parts, digests[chosen])
	}
	return cache.Key(parts...), nil
}

// Open builds work, with the substitutes in place of its own stages. A nil work is
// the reference. The runner also takes requests for broken stages, and answers
// them with a fault. The caller closes it.
func (b *Builder) Open(ctx context.Context, work *intake.Submission, substitutes Substitutes) (*adapter.Build, error) {
	r := &router{byOp: map[adapter.Op]adapter.Runner{}}
	joined := &adapter.Build{Runner: r, Broken: map[adapter.Op]string{}, Busy: map[adapter.Op]bool{}, Concurrent: true}
	builds := map[*intake.Submission]*adapter.Build{}
	for _, op := range b.config.Pipeline.Ops() {
		chosen := substitutes.choose(op, work)
		built := builds[chosen]
		if built == nil {
			var err error
			if built, err = b.buildOrReference(ctx, chosen); err != nil {
				return nil, errors.Join(err, r.Close())
			}
			builds[chosen] = built
			r.all = append(r.all, built.Runner)
			joined.Notes = append(joined.Notes, built.Notes...)
			joined.Concurrent = joined.Concurrent && built.Concurrent
		}
		r.byOp[op] = built.Runner
		if built.Busy[op.Served()] {
			joined.Busy[op] = true
		}
		if message, broken := built.Broken[op.Served()]; broken {
			joined.Broken[op] = message
		}
	}
	joined.Prove = builds[work].Prove
	return joined, nil
}

func (b *Builder) buildOrReference(ctx context.Context, work *intake.Submission) (*adapter.Build, error) {
	if work == nil {
		return &adapter.Build{Runner: b.Reference(), Concurrent: true}, nil
	}
	return b.build(ctx, work)
}

// A router sends each request to the runner that serves its Op.
type router struct {
	byOp map[adapter.Op]adapter.Runner
	all  []adapter.Runner
}

func (r *router) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	return r.byOp[req.Op].Do(ctx, req)
}

func (r *router) Close() error {
	var errs []error
	for _, runner := range r.all {
		errs = append(errs, runner.Close())
	}
	return errors.Join(errs...)
}
