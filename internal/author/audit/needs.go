package audit

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
)

// needsThatPay names each needed case whose failure excuses more than it costs. It
// tries a first bug that fails one of the cases that need it, and one that fails them all.
func (a Audit) needsThatPay(perfect rubric.Results) (warnings []string) {
	scored := a.scoredCases()
	dependents := map[*suite.Case][]*suite.Case{}
	for _, c := range a.Assignment.Suite.Cases {
		for _, needed := range c.Needs {
			if scored[c] {
				dependents[needed] = append(dependents[needed], c)
			}
		}
	}
	score := func(failing ...*suite.Case) *big.Rat {
		results := maps.Clone(perfect)
		for _, c := range failing {
			results[c.ID] = suite.Result{Case: c.ID, Failure: &report.Failure{}}
		}
		return a.Assignment.Rubric.Earned(results)
	}
	for _, needed := range a.Assignment.Suite.Cases {
		for _, first := range append(slices.Collect(slices.Chunk(dependents[needed], 1)), dependents[needed]) {
			if len(first) == 0 {
				continue
			}
			before, after := score(first...), score(append(slices.Clip(first), needed)...)
			if after.Cmp(before) > 0 {
				others := map[bool]string{true: fmt.Sprintf(" and %d more", len(first)-1)}[len(first) > 1]
				warnings = append(warnings, fmt.Sprintf("%s: failing %s%s scores %s, and failing %s too scores %s",
					first[0].Place, first[0].ID, others, before.FloatString(2), needed.ID, after.FloatString(2)))
				break
			}
		}
	}
	return warnings
}
