package harness

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/course/class"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// An outcome is what running a submission showed. It holds no points, so a
// cached one serves any rubric with the same limits.
type outcome struct {
	Results []suite.Result
	Broken  map[adapter.Op]string
	Notes   []string

	err error // a failure of the grader, and then the rest is empty
}

// run never panics: one submission must not take the whole gradebook with it.
func (g *grader) run(ctx context.Context, work *intake.Submission, cores *semaphore.Weighted) (o outcome) {
	defer func() {
		if cause := recover(); cause != nil {
			o = outcome{err: fmt.Errorf("a bug in the grader: %v", cause)}
		}
	}()
	if work.Problem != "" {
		return outcome{err: errors.New(work.Problem)}
	}
	code, err := g.builder.Key(ctx, work, g.substitutes)
	if err != nil {
		return outcome{err: err}
	}
	key := cache.Key("outcome", code, g.Suite.Digest, g.selection.digest, fmt.Sprint(g.Assignment.Rubric.Slips))
	// A watched submission always reaches its adapter, so that this can get ready for the first edit.
	if !g.watching && g.builder.Cache.Get(key, &o) {
		return o
	}
	if o, err = g.runCases(ctx, work, cores); err != nil {
		return outcome{err: err}
	}
	if !g.leansOnSolution() {
		saved := o
		g.tidy(func() { g.builder.Cache.Put(key, saved) })
	}
	return o
}

func (g *grader) runCases(ctx context.Context, work *intake.Submission, cores *semaphore.Weighted) (outcome, error) {
	build, err := g.builder.Open(ctx, work, g.substitutes)
	if err != nil {
		return outcome{}, err
	}
	defer g.tidy(func() { _ = build.Runner.Close() }) // the results are complete by then
	subject := g.Subject(build.Runner, g.builder.Reference())
	subject.Files, subject.Busy = map[string]string{}, build.Busy
	if build.Concurrent {
		subject.Spare = cores
	}
	for _, f := range work.Files {
		subject.Files[f.Name] = f.Text
	}
	results, err := g.Suite.Run(ctx, func(c *suite.Case) bool { return g.selection.run[c] }, subject)
	if err == nil && build.Prove != nil && !g.somethingWorks(results) {
		err = build.Prove(ctx)
	}
	return outcome{Results: results, Broken: build.Broken, Notes: build.Notes}, errors.Join(err, ctx.Err())
}

// tidy does work that no result depends on, or leaves it to finishTidying.
func (g *grader) tidy(work func()) {
	if g.awaited {
		g.untidy = append(g.untidy, work)
	} else {
		work()
	}
}

func (g *grader) finishTidying() {
	for _, work := range g.untidy {
		work()
	}
	g.untidy = nil
}

// somethingWorks reports whether the submission's code got a valid program right.
// An error case proves nothing, since a broken tool reports errors too.
func (g *grader) somethingWorks(results []suite.Result) bool {
	index := rubric.Index(results)
	return slices.ContainsFunc(g.Suite.Cases, func(c *suite.Case) bool {
		result, ran := index[c.ID]
		return ran && result.Failure == nil && !c.Rejects && c.Command != "answers"
	})
}

// leansOnSolution reports whether results depend on the instructor's own
// solution, which the key of an outcome does not cover. Replies are still cached.
func (g *grader) leansOnSolution() bool {
	return g.Solution != "" && slices.ContainsFunc(g.Assignment.Rubric.Pipeline, func(s adapter.Stage) bool { return g.selection.ops[s.Op] })
}

// runAll runs each piece of work once, however many partners share it.
func (g *grader) runAll(ctx context.Context, entries []class.Entry) (map[*intake.Submission]*outcome, error) {
	outcomes := map[*intake.Submission]*outcome{}
	var queue []*intake.Submission
	for _, entry := range entries {
		if entry.Work != nil && outcomes[entry.Work] == nil {
			outcomes[entry.Work] = &outcome{}
			queue = append(queue, entry.Work)
		}
	}
	var (
		pool sync.WaitGroup
		mu   sync.Mutex
		done = -1
	)
	advance := func() {
		mu.Lock()
		defer mu.Unlock()
		if done++; g.Progress != nil {
			g.Progress(done, len(queue))
		}
	}
	advance()
	g.awaited = g.watching && len(queue) == 1
	// Each submission takes one core. Once none is waiting, their cases spread over those that fall idle.
	cores := semaphore.NewWeighted(int64(g.jobs()))
	for _, work := range queue {
		if cores.Acquire(ctx, 1) != nil {
			break
		}
		pool.Go(func() {
			defer cores.Release(1)
			*outcomes[work] = g.run(ctx, work, cores)
			advance()
		})
	}
	pool.Wait()
	return outcomes, ctx.Err()
}
