package rubric

import (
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

// A Score is what an item earned, exactly, and why.
type Score struct {
	Points  *big.Rat
	Passed  []*suite.Case
	Failed  []*suite.Case // these cost points
	Excused []*suite.Case // these failed along with a case that they need, and do not count
	Idle    []*suite.Case // error cases that passed, but earn nothing, since no other case passed
}

// Score judges the item by those of its cases that have results.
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
			case slices.ContainsFunc(c.Needs, results.failed):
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
		if len(passed) > 0 && (item.proportional || len(failed) == 0) {
			earned := big.NewRat(int64(len(passed)), int64(len(passed)+len(failed)))
			score.Points.Add(score.Points, earned.Mul(earned, s.points))
		}
		score.Passed = append(score.Passed, passed...)
		score.Failed = append(score.Failed, failed...)
		score.Excused = append(score.Excused, excused...)
	}
	return score
}

func (results Results) failed(c *suite.Case) bool { return results[c.ID].Failure != nil }

// acceptsSomething keeps a stage that rejects everything from earning the
// points for reporting errors. It holds too if only error cases were run.
func (item *Item) acceptsSomething(results Results) bool {
	tried := false
	for _, c := range item.Cases {
		if r, ran := results[c.ID]; ran && !c.Rejects {
			if r.Failure == nil {
				return true
			}
			tried = true
		}
	}
	return !tried
}
