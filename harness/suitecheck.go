package harness

import (
	"context"
	"fmt"
	"slices"

	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// checkSuites warns of cases on disk that the built-in reference fails, since a
// slip in an expected result would cost every correct student. The instructor
// may mean it, so it is no refusal. An error is a case that cannot be run at all.
func (g *grader) checkSuites(ctx context.Context) (notes []string, err error) {
	if g.Solution != "" || g.Suites == "" && len(g.Sources) == 1 {
		return nil, nil
	}
	limits := g.Assignment.Rubric.Limits
	key := cache.Key("suites", g.Suite.Digest, fmt.Sprint(g.Assignment.Rubric.Reference, limits))
	var failed []suite.Result
	if !g.builder.Cache.Get(key, &failed) {
		reference := g.builder.Reference()
		defer reference.Close()
		results, err := g.Suite.Run(ctx, func(c *suite.Case) bool { return c.Command != "answers" },
			suite.Subject{Student: reference, Reference: reference, Limits: limits})
		if err != nil {
			return nil, err
		}
		failed = slices.DeleteFunc(results[0], func(r suite.Result) bool { return r.Failure == nil })
		g.builder.Cache.Put(key, failed)
	}
	if len(failed) == 0 {
		return nil, nil
	}
	return []string{fmt.Sprintf("The reference itself fails %d of the cases, so correct work may lose points. "+
		"Run mousegrade audit on the suites.", len(failed))}, nil
}
