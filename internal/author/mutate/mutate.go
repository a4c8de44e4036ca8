// Package mutate tests the suites of an assignment against small changes to the
// instructor's solution, in whatever language that is written.
//
// Changes finds the places by tokens alone, with a small table of each language's
// comments, strings and conditions. It does not parse, so some changes do not
// compile. Those are passed over and not counted.
//
// Each mutant is built in confinement like a submission, and runs the scored cases
// until it loses a point. One that loses none has survived: either the suites have a
// gap, or the change makes no difference. Package explore can then look for a program
// that tells it from the solution.
//
// What became of each mutant is kept in the cache under all that it depends on, so an
// interrupted run goes on where it stopped.
package mutate

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/author/explore"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// A Trial is one run of mutants against an assignment's suites.
type Trial struct {
	Assignment *assignment.Assignment
	Solution   *intake.Submission
	Reference  adapter.Runner // the built solution
	// Build builds a changed solution. It is called from several goroutines.
	Build func(context.Context, *intake.Submission) (*adapter.Build, error)

	Count    int // how many mutants are wanted
	Seed     uint64
	Programs int // how many programs are tried on each survivor; 0 for no search

	Cache *cache.Cache // it may be nil
	Key   string       // digests the solution and its tools
	// Progress, if it is set, is told of each mutant that is done, one at a time.
	Progress func(done, total int)
}

// A Status is what became of a mutant.
type Status int

// The statuses.
const (
	NotBuilt Status = iota
	Caught          // it loses a point
	Survived
	Unjudged // the grader failed on it
)

// A Mutant is the solution with one change.
type Mutant struct {
	Change
	Status  Status
	Problem string           // why it is Unjudged
	Proof   *explore.Finding // a program that tells a survivor from the solution, if one was found

	Searched int // the Programs with which it was searched
}

// A Result lists the mutants in the order of the seed, with those that were not built.
type Result struct {
	Mutants  []Mutant
	Possible int // changes in all
	Resumed  int // mutants that an earlier run had done
}

// With returns the mutants that have the status.
func (r Result) With(status Status) []Mutant {
	return slices.DeleteFunc(slices.Clone(r.Mutants), func(m Mutant) bool { return m.Status != status })
}

// The reasons for which no mutant is tried.
var (
	ErrNoSource      = errors.New("no source that can be changed")
	ErrSolutionFails = errors.New("the solution itself fails scored cases")
)

// maxUnbuilt is how many changes may fail to compile for each mutant that is wanted.
const maxUnbuilt = 10

// A runner holds the state of a Trial.
type runner struct {
	Trial
	full *big.Rat // the solution's score

	mu     sync.Mutex
	order  []*suite.Case // the scored cases, those first that caught a mutant lately
	result Result
	done   int
}

// Run tries the mutants.
func (t Trial) Run(ctx context.Context) (Result, error) {
	changes := Changes(t.Solution.Files, t.Assignment.Provided, t.Seed)
	if len(changes) == 0 {
		return Result{}, ErrNoSource
	}
	r := &runner{Trial: t, result: Result{Possible: len(changes)}}
	if err := r.prepare(ctx); err != nil {
		return Result{}, err
	}
	changes = changes[:min(len(changes), (maxUnbuilt+1)*t.Count)]
	// Each round makes up for those that did not build, so that which are tried does not depend on timing.
	for len(changes) > 0 && r.done < t.Count {
		round := make([]Mutant, min(t.Count-r.done, len(changes)))
		pool, ctx := errgroup.WithContext(ctx)
		pool.SetLimit(runtime.GOMAXPROCS(0))
		for i, change := range changes[:len(round)] {
			pool.Go(func() (err error) {
				round[i], err = r.try(ctx, change)
				return err
			})
		}
		if err := pool.Wait(); err != nil {
			return r.result, err
		}
		r.result.Mutants, changes = append(r.result.Mutants, round...), changes[len(round):]
	}
	return r.result, nil
}

// try takes the mutant from the cache as far as it is there.
func (r *runner) try(ctx context.Context, change Change) (m Mutant, err error) {
	if err := ctx.Err(); err != nil {
		return m, err
	}
	key := cache.Key("mutant", r.Key, r.Assignment.Suite.Digest, string(r.Assignment.RubricText), fmt.Sprint(r.Seed, change))
	isKnown := r.Cache.Get(key, &m)
	isDone := isKnown && (m.Status != Survived || r.Programs == 0 || m.Searched == r.Programs)
	if !isDone {
		m, err = r.test(ctx, change, isKnown)
	}
	switch {
	case ctx.Err() != nil:
		return m, ctx.Err()
	case err != nil:
		m = Mutant{Change: change, Status: Unjudged, Problem: err.Error()}
	case !isDone:
		r.Cache.Put(key, m)
	case r.Programs == 0:
		m.Proof = nil
	}
	r.count(m, isDone)
	return m, nil
}

func (r *runner) count(m Mutant, resumed bool) {
	if m.Status == NotBuilt {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.done++
	if resumed {
		r.result.Resumed++
	}
	if r.Progress != nil {
		r.Progress(r.done, min(r.Count, r.result.Possible))
	}
}

func (r *runner) test(ctx context.Context, change Change, survives bool) (m Mutant, err error) {
	m = Mutant{Change: change}
	built, err := r.Build(ctx, change.apply(r.Solution))
	if err != nil {
		return m, err
	}
	defer func() { err = errors.Join(err, built.Runner.Close()) }()
	if r.isBroken(built) {
		return m, nil
	}
	m.Status = Caught
	if !survives {
		if lost, err := r.losesPoints(ctx, built.Runner); lost || err != nil {
			return m, err
		}
	}
	m.Status, m.Searched = Survived, r.Programs
	m.Proof, err = r.search(ctx, built.Runner)
	return m, err
}

// isBroken reports whether the build lacks a stage that a case needs.
func (r *runner) isBroken(built *adapter.Build) bool {
	return slices.ContainsFunc(r.Assignment.Suite.Cases, func(c *suite.Case) bool {
		op := c.Op
		if op == "" {
			op = r.Assignment.Rubric.Pipeline[0].Op
		}
		_, broken := built.Broken[op]
		return broken
	})
}

// search returns nil if no stage gives a program that tells the mutant from the solution.
func (r *runner) search(ctx context.Context, mutant adapter.Runner) (*explore.Finding, error) {
	if r.Programs == 0 {
		return nil, nil
	}
	e := explore.Explorer{
		Assignment: r.Assignment, Student: mutant, Reference: r.Reference, Mutant: true,
		Generation: lang.Generation{Seed: r.Seed, Random: r.Programs},
	}
	for _, op := range explore.Stages(r.Assignment) {
		outcome, err := e.Stage(ctx, op)
		if err != nil {
			return nil, err
		}
		if len(outcome.Findings) > 0 {
			return &outcome.Findings[0], nil
		}
	}
	return nil, nil
}
