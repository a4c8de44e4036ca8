package mutate

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// prepare checks that the solution passes, since otherwise every mutant would be caught.
func (r *runner) prepare(ctx context.Context) error {
	for _, item := range r.Assignment.Rubric.Items {
		if item.Max.Sign() > 0 {
			r.order = append(r.order, item.Cases...)
		}
	}
	// Every item comes up early, so that a mutant soon meets the one that it breaks.
	rank, seen := map[*suite.Case]int{}, map[string]int{}
	for _, c := range r.order {
		script, _ := c.Script()
		rank[c] = seen[script]
		seen[script]++
	}
	slices.SortStableFunc(r.order, func(a, b *suite.Case) int { return rank[a] - rank[b] })

	results, err := r.Assignment.Suite.Run(ctx, func(c *suite.Case) bool { return slices.Contains(r.order, c) }, r.subject(r.Reference))
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(results, func(result suite.Result) bool { return result.Failure != nil }); i >= 0 {
		return fmt.Errorf("%w, such as %s", ErrSolutionFails, results[i].Case)
	}
	r.full = r.Assignment.Rubric.Earned(rubric.Index(results))
	return nil
}

func (r *runner) subject(student adapter.Runner) suite.Subject {
	subject := r.Assignment.Subject(student, r.Reference)
	subject.Slips = nil // a slip costs points too
	return subject
}

// losesPoints runs the scored cases until one of them costs a point.
func (r *runner) losesPoints(ctx context.Context, mutant adapter.Runner) (bool, error) {
	r.mu.Lock()
	order := slices.Clone(r.order)
	r.mu.Unlock()
	subject, results := r.subject(impatient{mutant, r.Reference}), rubric.Results{}
	for _, c := range order {
		isNew := func(other *suite.Case) bool {
			_, ran := results[other.ID]
			return !ran && (other == c || slices.Contains(c.Needs, other))
		}
		judged, err := r.Assignment.Suite.Run(ctx, isNew, subject)
		if err != nil {
			return false, err
		}
		for _, result := range judged {
			results[result.Case] = result
		}
		if results.Failed(c) && !slices.ContainsFunc(c.Needs, results.Failed) {
			r.promote(c)
			return true, nil
		}
	}
	return r.Assignment.Rubric.Earned(results).Cmp(r.full) < 0, nil
}

// promote puts a case first. That changes how soon a mutant is caught, and not whether.
func (r *runner) promote(c *suite.Case) {
	r.mu.Lock()
	defer r.mu.Unlock()
	at := slices.Index(r.order, c)
	copy(r.order[1:], r.order[:at])
	r.order[0] = c
}

// Many mutants loop for ever. One is taken to hang if it needs patience times as long as the solution.
const (
	firstTry = 250 * time.Millisecond
	patience = 10
)

// impatient gives a mutant little time at first, and more only if the solution is slow on that request too.
type impatient struct {
	adapter.Runner
	solution adapter.Runner
}

func (m impatient) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	hung := func(reply adapter.Reply) bool { return reply.Fault != nil && reply.Fault.Kind == adapter.Hang }
	within := func(r adapter.Runner, limit time.Duration) (adapter.Reply, error) {
		short := req
		short.Limits.CPU = limit
		return r.Do(ctx, short)
	}
	// A worker counts steps, and stops a loop by itself.
	for limit := firstTry; req.Op.Served() == adapter.Command && limit < req.Limits.WithDefaults().CPU; limit *= 4 {
		reply, err := within(m.Runner, limit)
		if err != nil || !hung(reply) {
			return reply, err
		}
		if model, err := within(m.solution, limit/patience); err != nil || !hung(model) {
			return reply, err
		}
	}
	return m.Runner.Do(ctx, req)
}
