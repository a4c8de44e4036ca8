package suite

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A Subject is what the cases are run on.
type Subject struct {
	Student   adapter.Runner
	Reference adapter.Runner
	Files     map[string]string // the submitted files, for answer tables
	Limits    adapter.Limits
	Slips     []string // the kinds of slip without which a failed case is judged again

	Examples    bool // a proof may show the reference's output in place of a pattern
	NoReference bool // the reference is not at hand, so a mix runs the student's own stages only

	// Spare, if it is set, holds the processors that nobody is using. While one can
	// be had, it judges cases too, so both runners must be safe for concurrent use.
	Spare *semaphore.Weighted
	// Busy holds the stages whose replies are still being worked out. Their cases are judged last.
	Busy map[adapter.Op]bool
}

// A Result is the outcome of one case.
type Result struct {
	Case     string
	Failure  *report.Failure // nil if the case passed
	Slip     *report.Failure // if the case passed only without a slip, how it failed with it
	Accepted bool            // the stage got through a valid program without an error, whatever it gave
	Seen     bool            // the judged node was in the tree, so its own method is at fault and nothing that it uses
	Unbuilt  bool            // it failed because the stage is missing or does not compile
	Mixes    []Mix           // of a mix case
}

// Every chooses all cases for Run.
func Every(*Case) bool { return true }

// Run judges the cases for which chosen holds, and returns their results in the
// order of the suite. An error is a failure of the grader or of the suite.
func (s *Suite) Run(ctx context.Context, chosen func(*Case) bool, subject Subject) ([]Result, error) {
	wanted := map[string]bool{}
	var checks []*check
	for _, c := range s.Cases {
		if chosen(c) {
			wanted[c.ID] = true
			checks = append(checks, c.check)
		}
	}
	checks = slices.Compact(checks)
	judged := make([][]Result, len(checks))
	order := orderOfWork(checks, subject.Busy)
	err := spread(len(checks), subject.Spare, func(i int) (err error) {
		judged[order[i]], err = checks[order[i]].judge(ctx, subject, slips{})
		return err
	})
	if err == nil {
		err = s.forgiveSlips(ctx, subject, checks, judged)
	}
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(slices.Concat(judged...), func(r Result) bool { return !wanted[r.Case] }), nil
}

// orderOfWork gives the indexes of checks. If a stage is busy, those that need not wait for it come
// first. The mixes follow, since they are slow to judge, and the stage can work on meanwhile.
func orderOfWork(checks []*check, busy map[adapter.Op]bool) []int {
	var free, mixes, waiting []int
	for i, c := range checks {
		switch {
		case c.command == "mix" && len(busy) > 0:
			mixes = append(mixes, i)
		case busy[c.op]:
			waiting = append(waiting, i)
		default:
			free = append(free, i)
		}
	}
	return slices.Concat(free, mixes, waiting)
}

// judge tries the check and then its alternatives, until one passes. The proof of
// a failure is that of the first.
func (c *check) judge(ctx context.Context, subject Subject, forgiven slips) ([]Result, error) {
	var first []Result
	for _, alternative := range c.all() {
		results, err := commands[c.command].judge(&trial{ctx: ctx, Subject: subject, check: alternative, forgiven: forgiven})
		switch {
		case err != nil:
			return nil, err
		case first == nil:
			first = results
		case results[0].Failure == nil:
			results[0].Case = first[0].Case
			return results, nil
		default:
			first[0].Accepted = first[0].Accepted || results[0].Accepted
			first[0].Seen = first[0].Seen || results[0].Seen
		}
		if first[0].Failure == nil {
			break
		}
	}
	return first, nil
}

// spread calls do for 0 to n-1, on this goroutine and on as many more as spare has
// room for, now or later. It returns the error with the lowest index.
func spread(n int, spare *semaphore.Weighted, do func(i int) error) error {
	var (
		next    atomic.Int64
		failed  atomic.Bool
		helpers sync.WaitGroup
	)
	errs := make([]error, n)
	step := func() (more bool) {
		i := int(next.Add(1)) - 1
		if i >= n {
			return false
		}
		defer func() {
			if cause := recover(); cause != nil {
				errs[i] = fmt.Errorf("a bug in the grader: %v", cause)
			}
			if errs[i] != nil {
				failed.Store(true)
			}
		}()
		errs[i] = do(i)
		return true
	}
	for more := true; more && !failed.Load(); more = step() {
		for started := 0; spare != nil && started < n-1-int(next.Load()) && spare.TryAcquire(1); started++ {
			helpers.Go(func() {
				defer spare.Release(1)
				for !failed.Load() && step() {
				}
			})
		}
	}
	helpers.Wait()
	return cmp.Or(errs...)
}
