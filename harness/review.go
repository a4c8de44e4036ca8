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

var penaltyIDs = []string{"names", "packaging"}

func (s *sheet) addPenalties() {
	if s.selection.partial {
		return
	}
	for _, id := range penaltyIDs {
		points := s.Assignment.Rubric.Penalties[id]
		if points == nil {
			continue
		}
		reasons := s.Work.Packaging
		if id == "names" {
			reasons = s.checkNames()
		}
		if len(reasons) == 0 {
			continue
		}
		s.computed.Sub(&s.computed, points)
		if !slices.Contains(s.Adjust.Waived, id) {
			s.final.Sub(&s.final, points)
			s.Row.Penalties = append(s.Row.Penalties, report.Penalty{ID: id, Points: round(points), Reasons: reasons})
		}
	}
}

// checkNames returns a reason for each source file that names no student.
func (s *sheet) checkNames() (reasons []string) {
	known := []string{s.Row.Student.Name}
	for _, student := range s.Work.Students {
		known = append(known, student.Name)
	}
	known = slices.DeleteFunc(known, func(name string) bool { return name == "" })
	for _, f := range s.Work.Files {
		if !s.Names.Required(f) {
			continue
		}
		found := s.Names.Find(f.Name, f.Text, known...)
		if len(found.Names) == 0 {
			reasons = append(reasons, f.Name+" has no student's name in a comment")
		}
		if found.Unsure != "" {
			s.flag("names", f.Name+": "+found.Unsure)
		}
	}
	return reasons
}

// addReview flags what a person should look at before the grade stands.
func (s *sheet) addReview(o *outcome) {
	for _, op := range []adapter.Op{adapter.Lex, adapter.Parse, adapter.Run, adapter.Command} {
		if message, broken := o.Broken[op]; broken && s.selection.ops[op] {
			s.Row.Unbuilt = append(s.Row.Unbuilt, report.Unbuilt{Stages: []string{adapter.StageNames[op]}, Message: message})
			s.flag("build", "the "+adapter.StageNames[op]+" is missing or does not compile")
		}
	}
	if s.selection.partial || o.err != nil {
		return
	}
	for _, part := range s.Row.Parts {
		if part.Score > 0 || part.Extra {
			continue
		}
		if cause := s.commonestCause(part.Name); cause != "" {
			s.flag("nothing earned", fmt.Sprintf("%s earned nothing; most often: %s", part.Name, cause))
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
		s.flag("suite", hole)
	}
}

// blameStrayText names the cause when each output of a part is right but for the
// same text before or after it, such as a banner. No single case can tell that
// from a wrong result, so each would give the hint of its own rule.
func (s *sheet) blameStrayText() {
	const enough = 5 // cases, to rule out chance
	prints := map[string]bool{}
	for _, c := range s.Suite.Cases {
		prints[c.ID] = c.Command == "run" || c.Command == "command"
	}
	for _, part := range s.Row.Parts {
		var failures []*report.Failure
		passed := 0
		for _, item := range s.Row.Items {
			if item.Part == part.Name {
				passed += item.Passed
				for i := range item.Failures {
					failures = append(failures, &item.Failures[i])
				}
			}
		}
		if passed > 0 || len(failures) < enough || slices.ContainsFunc(failures, func(f *report.Failure) bool { return !prints[f.Case] }) {
			continue
		}
		if sameExtra(failures, strings.CutSuffix) || sameExtra(failures, strings.CutPrefix) {
			for _, f := range failures {
				f.Cause, f.Hint = "every output has the same text that was not asked for", "is a debug print still on?"
			}
		}
	}
}

// sameExtra reports whether cutting the expected text off leaves the same in each failure.
func sameExtra(failures []*report.Failure, cut func(s, part string) (string, bool)) bool {
	extras := map[string]bool{}
	for _, f := range failures {
		extra, found := cut(strings.TrimSpace(f.Actual), strings.TrimSpace(f.Expected))
		if !found || f.Message != "" {
			return false
		}
		extras[strings.TrimSpace(extra)] = true
	}
	return len(extras) == 1 && !extras[""]
}

// commonestCause leaves out stages that were not built, which have their own flag.
func (s *sheet) commonestCause(part string) string {
	counts := map[string]int{}
	for _, item := range s.Row.Items {
		for _, f := range item.Failures {
			if item.Part == part && !s.results[f.Case].Unbuilt {
				counts[f.Cause]++
			}
		}
	}
	commonest := ""
	for _, cause := range slices.Sorted(maps.Keys(counts)) {
		if counts[cause] > counts[commonest] {
			commonest = cause
		}
	}
	return commonest
}
