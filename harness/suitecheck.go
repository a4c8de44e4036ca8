package harness

import (
	"context"
	"fmt"
	"slices"

	"golang.org/x/sync/semaphore"

	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// checkSuites warns of cases on disk that a built-in reference fails, since a slip
// in an expected result would cost every correct student. The instructor may mean
// it, so it is no refusal. An error is a case that cannot be run at all.
func (g *grader) checkSuites(ctx context.Context) (warnings []string, err error) {
	if g.Solution != "" || g.Suites == "" && len(g.Sources) == 1 {
		return nil, nil
	}
	return g.tryReference(ctx)
}

// checkSolution is checkSuites for the instructor's own solution. That takes as long
// as a submission, so it waits until a case has failed. A shard cannot know that, and always checks.
func (g *grader) checkSolution(ctx context.Context, outcomes map[*intake.Submission]*outcome) (warnings []string) {
	failed := g.Shard != ""
	for _, o := range outcomes {
		failed = failed || slices.ContainsFunc(o.Results, func(r suite.Result) bool { return r.Failure != nil && !r.Unbuilt })
	}
	if g.Solution == "" || !g.HasReference() || !failed {
		return nil
	}
	warnings, err := g.tryReference(ctx)
	if err != nil {
		return []string{"The expected results could not be checked against the solution: " + err.Error()}
	}
	return warnings
}

func (g *grader) tryReference(ctx context.Context) (warnings []string, err error) {
	code, err := g.builder.ReferenceKey(ctx)
	if err != nil {
		return nil, err
	}
	subject := g.Subject(g.builder.Reference(), g.builder.Reference())
	subject.Slips, subject.Spare = nil, semaphore.NewWeighted(int64(g.jobs()-1))
	chosen := func(c *suite.Case) bool { return c.Command != "answers" && (g.Solution == "" || g.selection.run[c]) }
	key := cache.Key("suites", code, g.Suite.Digest, fmt.Sprint(subject.Limits))
	if g.Solution != "" {
		key = cache.Key(key, g.selection.digest)
	}
	var failed []suite.Result
	if !g.builder.Cache.Get(key, &failed) {
		results, err := g.Suite.Run(ctx, chosen, subject)
		if err != nil {
			return nil, err
		}
		failed = slices.DeleteFunc(results, func(r suite.Result) bool { return r.Failure == nil })
		g.builder.Cache.Put(key, failed)
	}
	if len(failed) == 0 {
		return nil, nil
	}
	example, index := "", rubric.Index(failed)
	if i := slices.IndexFunc(g.Suite.Cases, func(c *suite.Case) bool { return !c.Hidden && index.Failed(c) }); i >= 0 {
		example = ", such as " + g.Suite.Cases[i].ID
	}
	return []string{fmt.Sprintf("The reference itself fails %d of the cases%s, so correct work may lose points. "+
		"Run mousegrade audit on the suites.", len(failed), example)}, nil
}
