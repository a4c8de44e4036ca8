// Package audit tests an assignment's suites.
//
// The reference must pass every case, and doing nothing must earn nothing. For a
// built-in language, the reference is then graded with each of its faulty variants
// put in. A variant must lose points, and only in its own item; one that cuts across
// items must lose no more than it says. Last come pairs of variants, since a
// second bug must never raise a score.
//
// Variants run in this process and are cheap. Pairs are many, so most of them are
// cleared by a bound, and only the rest are graded in full: see pairs.go.
package audit

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/big"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// An Audit is what there is to check.
type Audit struct {
	Assignment *assignment.Assignment
	Reference  adapter.Runner
	Programs   map[string]string // model answers for the programs that students hand in
	Variants   []lang.Variant    // of the assignment's built-in language
	MaxPairs   int               // if there are more pairs, so many are tried, evenly spread; 0 is all
}

// Findings list what is wrong with the suites. Each list is empty if all is well.
type Findings struct {
	Reference []suite.Result // cases that the reference fails
	Free      []string       // items that pay a submission which does nothing, or a variant which lacks their feature
	Missed    []string       // variants that lost no points
	Spilled   []string       // variants that lost points outside their own item, or more than they may
	Raised    []string       // pairs of variants that score more than one of the two alone
	Pairs     int            // how many were tried

	// Warnings name each place where "needs" lets a second bug pay. They do not fail
	// the audit, since that is the documented meaning of needs.
	Warnings []string
}

// OK reports whether nothing was found.
func (f Findings) OK() bool {
	return len(f.Reference)+len(f.Free)+len(f.Missed)+len(f.Spilled)+len(f.Raised) == 0
}

// A graded variant has been run on all cases.
type graded struct {
	lang.Variant
	results rubric.Results
	score   *big.Rat
}

// Run carries out the audit. If the reference fails, nothing else is tried.
func (a Audit) Run(ctx context.Context) (f Findings, err error) {
	subject := a.subject(a.Reference, a.Programs)
	subject.Slips, subject.Spare = nil, semaphore.NewWeighted(int64(runtime.GOMAXPROCS(0)-1))
	results, err := a.Assignment.Suite.Run(ctx, suite.Every, subject)
	if err != nil {
		return f, err
	}
	perfect := rubric.Index(results)
	if f.Reference = slices.DeleteFunc(results, func(r suite.Result) bool { return r.Failure == nil }); len(f.Reference) > 0 {
		return f, nil
	}
	f.Warnings = a.needsThatPay(perfect)
	scored := a.scoredCases()
	if f.Free, err = a.freeItems(ctx, scored); err != nil {
		return f, err
	}
	variants := make([]graded, len(a.Variants))
	err = inParallel(ctx, len(variants), func(i int) (err error) {
		variants[i], err = a.grade(ctx, a.Variants[i], func(c *suite.Case) bool { return c.Command != "mix" || scored[c] })
		return err
	})
	if err != nil {
		return f, err
	}
	for _, v := range variants {
		a.judge(v, a.Assignment.Rubric.Earned(perfect), &f)
	}
	if len(f.Missed) == 0 { // pairs take long, and a fault that nothing sees makes them meaningless
		f.Raised, f.Pairs, err = a.tryPairs(ctx, variants, scored)
	}
	return f, err
}

func (a Audit) scoredCases() map[*suite.Case]bool {
	scored := map[*suite.Case]bool{}
	for _, item := range a.Assignment.Rubric.Items {
		for _, c := range item.Cases {
			scored[c] = true
		}
	}
	return scored
}

func (a Audit) freeItems(ctx context.Context, scored map[*suite.Case]bool) (ids []string, err error) {
	results, err := a.Assignment.Suite.Run(ctx, func(c *suite.Case) bool { return c.Command != "mix" || scored[c] }, a.subject(idle{}, nil))
	index := rubric.Index(results)
	for _, item := range a.Assignment.Rubric.Items {
		if item.Score(index).Points.Sign() > 0 {
			ids = append(ids, item.ID)
		}
	}
	return ids, err
}

// judge adds to f what is wrong with a variant's loss against the full score.
func (a Audit) judge(v graded, full *big.Rat, f *Findings) {
	var others []string
	noticed := false
	for _, item := range a.Assignment.Rubric.Items {
		score := item.Score(v.results)
		noticed = noticed || item.ID == v.Item && len(score.Failed) > 0 // an item may be worth no points
		if slices.Contains(v.Lacks, item.ID) && score.Points.Sign() > 0 {
			f.Free = append(f.Free, fmt.Sprintf("%s pays for %s when %s", item.ID, score.Passed[0].ID, v.Name))
		}
		if item.ID != v.Item && score.Points.Cmp(item.Max) < 0 {
			others = append(others, item.ID)
		}
	}
	cost, _ := new(big.Rat).Sub(full, v.score).Float64()
	if v.Item == "" && v.Most == 0 { // it is free by design, and an advisory case has to show it
		noticed = slices.ContainsFunc(a.Assignment.Suite.Cases, v.results.Failed)
	}
	name := fmt.Sprintf("%s (%s)", v.Name, cmp.Or(v.Item, "across items"))
	switch {
	case cost == 0 && !noticed:
		f.Missed = append(f.Missed, name)
	case v.Item == "" && cost > v.Most:
		f.Spilled = append(f.Spilled, fmt.Sprintf("%s costs %.2f points, and may cost %v: %s", name, cost, v.Most, strings.Join(others, ", ")))
	case v.Item != "" && len(others) > 0:
		f.Spilled = append(f.Spilled, name+" costs "+strings.Join(others, ", "))
	}
}

func (a Audit) subject(student adapter.Runner, files map[string]string) suite.Subject {
	subject := a.Assignment.Subject(student, a.Reference)
	subject.Files, subject.Examples = files, false // nobody reads these proofs
	return subject
}

// grade runs the chosen cases on a variant.
func (a Audit) grade(ctx context.Context, v lang.Variant, chosen func(*suite.Case) bool) (graded, error) {
	results, err := a.Assignment.Suite.Run(ctx, chosen, a.variantSubject(v))
	index := rubric.Index(results)
	return graded{v, index, a.Assignment.Rubric.Earned(index)}, err
}

func (a Audit) variantSubject(v lang.Variant) suite.Subject {
	faulty, files := a.Assignment.RunConfig().BuiltIn, map[string]string{}
	if v.Apply != nil {
		faulty.Language = v.Apply(faulty.Language)
	}
	maps.Copy(files, a.Programs)
	maps.Copy(files, v.Files)
	return a.subject(adapter.Guarded{Runner: faulty}, files)
}

func inParallel(ctx context.Context, n int, do func(i int) error) error {
	pool, ctx := errgroup.WithContext(ctx)
	pool.SetLimit(runtime.GOMAXPROCS(0))
	for i := 0; i < n && ctx.Err() == nil; i++ {
		pool.Go(func() error { return do(i) })
	}
	return pool.Wait()
}

// idle is a submission that runs, and does nothing.
type idle struct{}

func (idle) Do(context.Context, adapter.Request) (adapter.Reply, error) { return adapter.Reply{}, nil }
func (idle) Close() error                                               { return nil }
