package run

import (
	"context"
	"errors"
	"fmt"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

var allOps = []adapter.Op{adapter.Lex, adapter.Parse, adapter.Run, adapter.Command}

// Substitutes say whose code serves an Op in place of the submission that is
// being graded. Nil stands for the reference.
type Substitutes map[adapter.Op]*intake.Submission

// ReadSubstitutes reads the choice of each stage: "reference", the path of a
// submission, or empty for no choice.
func (b *Builder) ReadSubstitutes(lexer, parser, interpreter string) (Substitutes, error) {
	substitutes := Substitutes{}
	read := map[string]*intake.Submission{"reference": nil}
	for i, choice := range []string{lexer, parser, interpreter} {
		if choice == "" {
			continue
		}
		if _, ok := read[choice]; !ok {
			work, err := b.ReadOne(choice)
			if err != nil {
				return nil, fmt.Errorf("--%s: %w", adapter.StageNames[allOps[i]], err)
			}
			read[choice] = work
		}
		substitutes[allOps[i]] = read[choice]
	}
	return substitutes, nil
}

func (l Substitutes) choose(op adapter.Op, otherwise *intake.Submission) *intake.Submission {
	if work, chosen := l[op]; chosen {
		return work
	}
	return otherwise
}

// Key digests all code and tools that replies from Open, and from the
// reference, depend on. It builds nothing.
func (b *Builder) Key(ctx context.Context, work *intake.Submission, substitutes Substitutes) (string, error) {
	parts := []string{b.config.BuiltIn.Language.Name, b.config.BuiltIn.Verb}
	digests := map[*intake.Submission]string{nil: "reference"}
	for _, op := range allOps {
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
	joined := &adapter.Build{Runner: r, Broken: map[adapter.Op]string{}}
	builds := map[*intake.Submission]*adapter.Build{}
	for _, op := range allOps {
		chosen := substitutes.choose(op, work)
		built := builds[chosen]
		if built == nil {
			var err error
			if built, err = b.buildOrReference(ctx, chosen); err != nil {
				return nil, errors.Join(err, r.Close())
			}
			builds[chosen], r.all = built, append(r.all, built.Runner)
			joined.Notes = append(joined.Notes, built.Notes...)
		}
		r.byOp[op] = built.Runner
		if message, broken := built.Broken[op]; broken {
			joined.Broken[op] = message
		}
	}
	joined.Prove = builds[substitutes.choose(adapter.Command, work)].Prove
	return joined, nil
}

// Notes tells the reader of a grade which stages were not the submission's own.
func (l Substitutes) Notes() []string {
	var notes []string
	for _, op := range allOps {
		work, chosen := l[op]
		if !chosen {
			continue
		}
		from := "the reference"
		if work != nil {
			from = work.Name
		}
		notes = append(notes, fmt.Sprintf("The %s comes from %s. The points for the %[1]s are not this submission's own.", adapter.StageNames[op], from))
	}
	return notes
}

func (b *Builder) buildOrReference(ctx context.Context, work *intake.Submission) (*adapter.Build, error) {
	if work == nil {
		return &adapter.Build{Runner: b.Reference()}, nil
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
	for _, p := range r.all {
		errs = append(errs, p.Close())
	}
	return errors.Join(errs...)
}
