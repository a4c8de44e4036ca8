package toolbox

import (
	"context"
	"errors"
	"fmt"

	"github.com/mousegrade/mousegrade/internal/adapter"
	"github.com/mousegrade/mousegrade/internal/cache"
	"github.com/mousegrade/mousegrade/internal/intake"
)

var allOps = []adapter.Op{adapter.Lex, adapter.Parse, adapter.Run, adapter.Command}

// StageNames gives the word for what serves each Op.
var StageNames = map[adapter.Op]string{
	adapter.Lex: "lexer", adapter.Parse: "parser", adapter.Run: "interpreter", adapter.Command: "program",
}

// A Lineup says whose code serves an Op, where that is not the submission being
// graded. Nil stands for the reference.
type Lineup map[adapter.Op]*intake.Submission

// ReadLineup reads the choice of each stage: "reference", the path of a
// submission, or empty for no choice.
func (t *Toolbox) ReadLineup(lexer, parser, interpreter string) (Lineup, error) {
	lineup := Lineup{}
	read := map[string]*intake.Submission{"reference": nil}
	for i, choice := range []string{lexer, parser, interpreter} {
		if choice == "" {
			continue
		}
		if _, ok := read[choice]; !ok {
			work, err := t.ReadOne(choice)
			if err != nil {
				return nil, fmt.Errorf("--%s: %w", StageNames[allOps[i]], err)
			}
			read[choice] = work
		}
		lineup[allOps[i]] = read[choice]
	}
	return lineup, nil
}

func (l Lineup) choose(op adapter.Op, otherwise *intake.Submission) *intake.Submission {
	if work, chosen := l[op]; chosen {
		return work
	}
	return otherwise
}

// Key digests all code and tools that replies from Open, and from the
// reference, depend on. It builds nothing.
func (t *Toolbox) Key(ctx context.Context, work *intake.Submission, lineup Lineup) (string, error) {
	parts := []string{t.assignment.Reference.Language.Name, t.assignment.Rubric.Reference.Verb}
	digests := map[*intake.Submission]string{nil: "reference"}
	for _, op := range allOps {
		chosen := lineup.choose(op, work)
		if digests[chosen] == "" {
			tools, content, err := t.keys(ctx, chosen)
			if err != nil {
				return "", err
			}
			digests[chosen] = tools + content
		}
		parts = append(parts, digests[chosen])
	}
	return cache.Key(parts...), nil
}

// Open builds work, with the lineup's stages in place of its own. A nil work is
// the reference. The program also takes requests for broken stages, and answers
// them with a fault. The caller closes it.
func (t *Toolbox) Open(ctx context.Context, work *intake.Submission, lineup Lineup) (*adapter.Build, error) {
	r := &router{byOp: map[adapter.Op]adapter.Program{}}
	joined := &adapter.Build{Program: r, Broken: map[adapter.Op]string{}}
	builds := map[*intake.Submission]*adapter.Build{}
	for _, op := range allOps {
		chosen := lineup.choose(op, work)
		b := builds[chosen]
		if b == nil {
			var err error
			if b, err = t.buildOrReference(ctx, chosen); err != nil {
				return nil, errors.Join(err, r.Close())
			}
			builds[chosen], r.all = b, append(r.all, b.Program)
			joined.Notes = append(joined.Notes, b.Notes...)
		}
		r.byOp[op] = b.Program
		if message, broken := b.Broken[op]; broken {
			joined.Broken[op] = message
		}
	}
	return joined, nil
}

// Notes tells the reader of a grade which stages were not the submission's own.
func (l Lineup) Notes() []string {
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
		notes = append(notes, fmt.Sprintf("The %s was taken from %s, and its items score that one.", StageNames[op], from))
	}
	return notes
}

func (t *Toolbox) buildOrReference(ctx context.Context, work *intake.Submission) (*adapter.Build, error) {
	if work == nil {
		return &adapter.Build{Program: t.Reference()}, nil
	}
	return t.build(ctx, work)
}

// A router sends each request to the program that serves its Op.
type router struct {
	byOp map[adapter.Op]adapter.Program
	all  []adapter.Program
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
