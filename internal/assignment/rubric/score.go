package rubric

import (
	"maps"
	"math/big"
	"slices"

	"github.com/mousegrade/mousegrade/internal/assignment/suite"
)

// Results holds the outcome of each case that was run, by its id.
type Results map[string]suite.Result

// Index makes Results of a list.
func Index(list []suite.Result) Results {
	results := make(Results, len(list))
	for _, r := range list {
		results[r.Case] = r
	}
	return results
}

// Failed reports whether the case was run, and failed.
func (results Results) Failed(c *suite.Case) bool { return results[c.ID].Failure != nil }

// A Score is what an item earned, exactly, and why.
type Score struct {
	Points  *big.Rat
	Passed  []*suite.Case
	Failed  []*suite.Case // these cost points
	Excused []*suite.Case // these failed along with a case that they need, and do not count
	Idle    []*suite.Case // error cases that passed, but earn nothing, since no valid program got through
}

// Score judges the item by those of its cases that have results. Unless its cases
// have needs, one more failure never raises the score.
func (item *Item) Score(results Results) Score {
	score := Score{Points: new(big.Rat)}
	accepts := item.acceptsSomething(results)
	for _, s := range item.shares {
		var passed, failed, excused []*suite.Case
		for _, c := range s.cases {
			switch r, ran := results[c.ID]; {
			case !ran:
			case r.Failure == nil:
				passed = append(passed, c)
			case slices.ContainsFunc(c.Needs, results.Failed):
				excused = append(excused, c)
			default:
				failed = append(failed, c)
			}
		}
		if !accepts {
			score.Idle, passed = append(score.Idle, passed...), nil
		}
		if len(passed)+len(failed) == 0 { // nothing shows that it works, so these are the proof
			failed, excused = excused, nil
		}
		missedAStep := item.scoring == "steps" && len(score.Failed) > 0
		if len(passed) > 0 && !missedAStep && (item.scoring == "proportional" || len(failed) == 0) {
			earned := big.NewRat(int64(len(passed)), int64(len(passed)+len(failed)))
			score.Points.Add(score.Points, earned.Mul(earned, s.points))
		}
		score.Passed = append(score.Passed, passed...)
		score.Failed = append(score.Failed, failed...)
		score.Excused = append(score.Excused, excused...)
	}
	return score
}

// Proofs lists the valid programs, one of which has to get through before the
// item's error cases earn anything.
func (item *Item) Proofs() []*suite.Case { return item.proofs }

// acceptsSomething keeps a stage that rejects everything from earning the
// points for reporting errors. It holds too if only error cases were run.
func (item *Item) acceptsSomething(results Results) bool {
	tried := false
	for _, c := range item.proofs {
		r, ran := results[c.ID]
		if ran && (r.Failure == nil || r.Accepted) {
			return true
		}
		tried = tried || ran
	}
	return !tried
}

// Sum adds up what the items earn.
func Sum(items []*Item, results Results) *big.Rat {
	sum := new(big.Rat)
	for _, item := range items {
		sum.Add(sum, item.Score(results).Points)
	}
	return sum
}

// SlipCost is the penalty for the cases that pass only without a slip, such as a
// banner. It is never more than those cases are worth, so forgiving a slip cannot
// lower a score.
func (r *Rubric) SlipCost(results Results) *big.Rat {
	var strict Results
	for id, result := range results {
		if result.Slip != nil {
			if strict == nil {
				strict = maps.Clone(results)
			}
			strict[id] = suite.Result{Case: id, Failure: result.Slip}
		}
	}
	most, cost := r.Penalties["slips"], new(big.Rat)
	if most == nil || strict == nil {
		return cost
	}
	if cost.Sub(Sum(r.Items, results), Sum(r.Items, strict)).Sign() < 0 {
		return new(big.Rat)
	}
	return slices.MinFunc([]*big.Rat{cost, most}, (*big.Rat).Cmp)
}

// Earned is the score for the results: all items, less the cost of slips.
func (r *Rubric) Earned(results Results) *big.Rat {
	sum := Sum(r.Items, results)
	return sum.Sub(sum, r.SlipCost(results))
}
