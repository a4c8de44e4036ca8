package harness

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// addReview flags what a person should look at before the grade stands.
func (s *sheet) addReview(o *outcome) {
	if note := s.Assignment.Rubric.Note; note != "" {
		s.Row.Notes = append(s.Row.Notes, note)
	}
	for _, op := range s.Assignment.Rubric.Pipeline.Ops() {
		if message, broken := o.Broken[op]; broken && s.selection.ops[op] {
			s.Row.Unbuilt = append(s.Row.Unbuilt, report.Unbuilt{Stages: []string{op.Name()}, Message: message})
			s.flag("build", op.Noun()+" is missing or does not compile")
		}
	}
	if s.selection.partial || o.err != nil {
		return
	}
	for _, part := range s.Row.Parts {
		if part.Score > 0 || part.Extra {
			s.flagDoubts(part)
		} else if reason := s.whyNothing(part.Name); reason != "" {
			s.flag("nothing earned", part.Name+" earned nothing; "+reason)
		}
	}
	s.flagWholePrograms()
}

// whyNothing names the cause that leads the failures in half of a part's items or, if there
// is none, its first failure. It leaves out stages that were not built, which have their own flag.
func (s *sheet) whyNothing(part string) string {
	var failures []report.Failure
	counts := map[string]int{}
	for _, item := range s.Row.Items {
		for _, f := range item.Failures[:min(1, len(item.Failures))] {
			if item.Part == part && !s.results[f.Case].Unbuilt {
				failures = append(failures, f)
				counts[f.Cause]++
			}
		}
	}
	if len(failures) == 0 {
		return ""
	}
	commonest := slices.MaxFunc(failures, func(a, b report.Failure) int { return counts[a.Cause] - counts[b.Cause] })
	if n := counts[commonest.Cause]; n > 1 && 2*n >= len(failures) {
		return "most often: " + commonest.Cause
	}
	return "first: " + failures[0].Cause
}

// flagDoubts flags the items that lost points only on cases which use something that
// fails in another item. Output cannot tell whether such an item is at fault itself.
func (s *sheet) flagDoubts(part report.Part) {
	var doubted []string
	culprits := map[string]bool{}
	for _, item := range s.selection.items {
		if item.Part != part.Name || part.Score == 0 || s.Adjust.Scores[item.ID] != nil {
			continue
		}
		failed := item.Score(s.results).Failed
		if item.Max.Sign() == 0 || len(failed) == 0 || slices.ContainsFunc(failed, func(c *suite.Case) bool { return s.culprit(c) == nil }) {
			continue
		}
		doubted = append(doubted, item.ID)
		for _, c := range failed {
			culprits[s.selection.owner[s.culprit(c)].ID] = true
		}
	}
	if len(doubted) > 0 {
		s.flag("cause", fmt.Sprintf("%s lost points only on cases that also use %s; output cannot tell which is at fault",
			strings.Join(doubted, ", "), strings.Join(slices.Sorted(maps.Keys(culprits)), ", ")))
	}
}

// culprit returns a failed case of another item that may be why c failed, or nil.
func (s *sheet) culprit(c *suite.Case) *suite.Case {
	if s.results[c.ID].Seen {
		return nil
	}
	for _, used := range c.Uses {
		if owner := s.selection.owner[used]; owner != nil && owner != s.selection.owner[c] && !used.Hidden && s.results.Failed(used) {
			return used
		}
	}
	return nil
}

// flagWholePrograms flags work whose scores say more than its whole programs bear out.
func (s *sheet) flagWholePrograms() {
	flawed, before := s.flawedStages(true), len(s.Row.Review)

	for i, stage := range s.Assignment.Rubric.Pipeline.Whole() {
		if isFlawed, scored := flawed[stage.Op]; scored && !isFlawed && s.failsEveryProgram(i) {
			s.flag("whole programs", stage.Op.Noun()+" has full marks, but every whole program fails on it")
		}
	}
	flawless := !slices.ContainsFunc(s.Row.Items, func(item report.Item) bool {
		return item.Max > 0 && len(item.Failures)+item.Excused > 0
	})
	if flawless && slices.ContainsFunc(s.Row.Mixes, func(mix report.Mix) bool { return mix.Passed < mix.Cases }) {
		const hole = "A whole program fails although every scored case passed: the suite has a hole. It costs no points."
		// Notes are shown before grades are published, and this one tells how hidden cases went.
		if !slices.ContainsFunc(s.Suite.Cases, func(c *suite.Case) bool { return c.Hidden }) {
			s.Row.Notes = append(s.Row.Notes, hole)
		}
		if len(s.Row.Review) == before {
			s.flag("suite", hole)
		}
	}
}

// failsEveryProgram reports whether a mix passes no whole program, and passes some
// once the stage at index i is the reference's.
func (s *sheet) failsEveryProgram(i int) bool {
	passed := map[string]int{}
	for _, mix := range s.Row.Mixes {
		passed[fmt.Sprint(mix.Stages)] = mix.Passed
	}
	return slices.ContainsFunc(s.Row.Mixes, func(mix report.Mix) bool {
		swapped := slices.Clone(mix.Stages)
		swapped[i].Student = false
		return mix.Passed == 0 && passed[fmt.Sprint(swapped)] > 0
	})
}

// flawedStages tells, for each stage that has scored cases, whether it fails one.
func (s *sheet) flawedStages(withHidden bool) map[adapter.Op]bool {
	flawed := map[adapter.Op]bool{}
	for c, item := range s.selection.owner {
		if item.Max.Sign() > 0 {
			flawed[c.Op] = flawed[c.Op] || (withHidden || !c.Hidden) && s.results.Failed(c)
		}
	}
	return flawed
}
