package harness

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/shellword"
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

const idleNote = "Reporting errors earns nothing in an item until a valid program passes in that item too."

// failures lists the proofs of those cases that failed: the smallest program
// first, and hidden cases last.
func (s *sheet) failures(cases []*suite.Case) []report.Failure {
	failures := []report.Failure{}
	for _, c := range cases {
		if p := s.results[c.ID].Failure; p != nil {
			failures = append(failures, s.failure(c, p))
		}
	}
	slices.SortStableFunc(failures, smallestFirst)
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
	return f
}

// addUnscored reports the advisory cases, and the whole programs on each mix.
func (s *sheet) addUnscored() {
	s.Row.Advisory = s.failures(slices.DeleteFunc(slices.Clone(s.selection.advisory), func(c *suite.Case) bool {
		return c.Command == "mix" || slices.ContainsFunc(c.Needs, func(needed *suite.Case) bool {
			return s.results[needed.ID].Failure != nil
		})
	}))
	whose := map[bool]string{true: "student", false: "reference"}
	flawed := map[string]bool{} // the stages that fail a scored case that the student can see
	for _, item := range s.selection.items {
		for _, c := range item.Cases {
			flawed[c.Command] = flawed[c.Command] || !c.Hidden && s.results[c.ID].Failure != nil
		}
	}
	for _, c := range s.Suite.Cases {
		for i, mix := range s.results[c.ID].Mixes {
			if i == len(s.Row.Mixes) {
				s.Row.Mixes = append(s.Row.Mixes, report.Mix{
					Lexer: whose[mix.Student[0]], Parser: whose[mix.Student[1]], Interpreter: whose[mix.Student[2]],
					Explained: mix.Student[0] && flawed["lex"] || mix.Student[1] && flawed["parse"] || mix.Student[2] && flawed["run"],
				})
			}
			row := &s.Row.Mixes[i]
			if row.Cases++; mix.Failure == nil {
				row.Passed++
			} else {
				row.Failures = []report.Failure{slices.MinFunc(append(row.Failures, s.failure(c, mix.Failure)), smallestFirst)}
			}
		}
	}
}

// replayCommand grades one submission with this run's assignment and stages.
// Work out of a download has no path, so it is named as its author would have it.
func (g *grader) replayCommand(target string, d *intake.Download, work *intake.Submission) string {
	if d.Class && work != nil {
		target = filepath.Join(target, filepath.FromSlash(work.Origin))
		if _, err := os.Stat(target); err != nil || d.LMS != "" {
			target = g.authorsCopy()
		}
	}
	return g.command(target)
}

func (g *grader) authorsCopy() string { return cmp.Or(g.Assignment.Rubric.Expect.Archive, ".") }

func (g *grader) command(target string) string {
	words := []string{"mousegrade"}
	if g.Suites != "" {
		words = append(words, g.Suites)
	}
	words = append(words, target)
	for _, flag := range [][2]string{
		{"--assignment", g.Options.Assignment}, {"--rubric", g.Options.Rubric},
		{"--lexer", g.Lexer}, {"--parser", g.Parser}, {"--interpreter", g.Interpreter},
	} {
		if flag[1] != "" {
			words = append(words, flag[:]...)
		}
	}
	return shellword.Join(words...)
}
