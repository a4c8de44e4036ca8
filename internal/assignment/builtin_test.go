package assignment_test

import (
	"maps"
	"math/big"
	"path/filepath"
	"testing"

	"pgregory.net/rapid"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
	"github.com/mousegrade/mousegrade/internal/testkit"
)

func TestOneMoreFailureNeverRaisesABuiltInScore(t *testing.T) {
	for _, name := range builtin.Names() {
		a, err := assignment.Load(assignment.Where{Name: name})
		if err != nil {
			t.Fatal(err)
		}
		testkit.SeedProperties(t)
		rapid.Check(t, func(t *rapid.T) {
			// Failures come in runs, as they do when a feature is missing.
			results, state := rubric.Results{}, 0
			for _, c := range a.Suite.Cases {
				if roll := rapid.IntRange(0, 15).Draw(t, "roll"); roll < 4 {
					state = roll
				}
				failure := &report.Failure{}
				results[c.ID] = [...]suite.Result{{}, {Slip: failure}, {Failure: failure, Accepted: true}, {Failure: failure}}[state]
			}
			before := a.Rubric.Earned(results)
			for range 5 {
				c := rapid.SampledFrom(a.Suite.Cases).Draw(t, "case")
				worse := maps.Clone(results)
				worse[c.ID] = suite.Result{Failure: &report.Failure{}, Accepted: results[c.ID].Failure == nil && rapid.Bool().Draw(t, "accepted")}
				if after := a.Rubric.Earned(worse); after.Cmp(before) > 0 {
					t.Fatalf("%s: failing %s raises %v to %v", name, c.ID, before, after)
				}
			}
		})
	}
}

// Instructors keep an edited copy of a rubric, and use it with the built-in suites.
func TestRubricsOfFormat1StillFitTheBuiltInSuites(t *testing.T) {
	for _, name := range builtin.Names() {
		a, err := assignment.Load(assignment.Where{Name: name, Rubric: filepath.Join("testdata", "format1", name+".yaml")})
		if err != nil {
			t.Fatal(err)
		}
		passed := rubric.Results{}
		for _, c := range a.Suite.Cases {
			passed[c.ID] = suite.Result{}
		}
		if got := a.Rubric.Earned(passed); got.Cmp(big.NewRat(100, 1)) < 0 {
			t.Errorf("%s: a right submission scores %v", name, got)
		}
	}
}
