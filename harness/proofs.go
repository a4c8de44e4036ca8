package harness

import (
	"cmp"
	"slices"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/files/shellword"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

func (s *sheet) itemRow(item *rubric.Item, score rubric.Score) report.Item {
	counted := slices.Concat(score.Passed, score.Failed, score.Idle)
	row := report.Item{
		ID: item.ID, Part: item.Part, Max: round(item.Max), Failures: s.failures(score.Failed), ByHand: item.ByHand,
		Passed: len(score.Passed), Cases: len(counted), Excused: len(score.Excused),
	}
	for _, c := range counted {
		if c.Hidden {
			row.Hidden++
		}
	}
	if len(score.Idle) > 0 && !slices.Contains(s.Row.Notes, idleNote) {
		s.Row.Notes = append(s.Row.Notes, idleNote)
	}
	return row
}

const idleNote = "Reporting errors earns nothing until a valid program gets through too."

// failures lists the proofs of those cases that failed. They keep the order of the
// suites, where the plainest case comes first, but hidden cases come last.
func (s *sheet) failures(cases []*suite.Case) []report.Failure {
	failures := []report.Failure{}
	for _, hidden := range []bool{false, true} {
		for _, c := range cases {
			if p := s.results[c.ID].Failure; p != nil && c.Hidden == hidden {
				failures = append(failures, s.failure(c, p))
			}
		}
	}
	return failures
}

func smallestFirst(a, b report.Failure) int {
	if a.Hidden != b.Hidden {
		return map[bool]int{true: 1, false: -1}[a.Hidden]
	}
	return cmp.Compare(len(a.Program)+len(a.Input), len(b.Program)+len(b.Input))
}

func (s *sheet) failure(c *suite.Case, p *report.Failure) report.Failure {
	f := *p
	f.Case, f.Hidden, f.Replay = c.ID, c.Hidden, s.replay+" --only "+shellword.Quote(c.ID)
	if culprit := s.culprit(c); culprit != nil && !s.results[c.ID].Unbuilt {
		f.Uses = culprit.ID
	}
	return f
}

// addUnscored reports the advisory cases, and the whole programs on each mix.
func (s *sheet) addUnscored() {
	s.Row.Advisory = s.failures(slices.DeleteFunc(slices.Clone(s.selection.advisory), func(c *suite.Case) bool {
		return c.Command == "mix" || slices.ContainsFunc(c.Needs, s.results.Failed)
	}))
	for _, c := range s.Suite.Cases {
		for i, mix := range s.results[c.ID].Mixes {
			if i == len(s.Row.Mixes) {
				s.Row.Mixes = append(s.Row.Mixes, s.newMix(mix.Student))
			}
			row := &s.Row.Mixes[i]
			row.Cases++
			if mix.Failure == nil {
				row.Passed++
			} else {
				row.Failures = []report.Failure{slices.MinFunc(append(row.Failures, s.failure(c, mix.Failure)), smallestFirst)}
			}
		}
	}
}

// newMix starts the row for one choice of stages.
func (s *sheet) newMix(student []bool) (mix report.Mix) {
	flawed := s.flawedStages(false)
	fields := map[adapter.Op]*string{adapter.Lex: &mix.Lexer, adapter.Parse: &mix.Parser, adapter.Run: &mix.Interpreter}
	for i, stage := range s.Assignment.Rubric.Pipeline.Whole() {
		mix.Stages = append(mix.Stages, report.MixStage{Name: stage.Op.Name(), Student: student[i]})
		mix.Explained = mix.Explained || student[i] && flawed[stage.Op]
		if field := fields[stage.Op]; field != nil {
			*field = map[bool]string{true: "student", false: "reference"}[student[i]]
		}
	}
	return mix
}
