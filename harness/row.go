package harness

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/course/class"
)

// A sheet is one student's row while it is being filled in.
type sheet struct {
	*grader
	class.Entry
	results rubric.Results
	replay  string // the command that grades this submission alone

	computed, final big.Rat // totals without and with the instructor's overrides
}

// row scores an outcome, which is nil for a student who handed in nothing.
func (g *grader) row(entry class.Entry, o *outcome, replay string) report.Submission {
	s := &sheet{grader: g, Entry: entry, replay: replay}
	s.Row.Max = g.maxPoints()
	s.Row.Items, s.Row.Penalties = []report.Item{}, []report.Penalty{}
	s.Row.Notes = append([]string{}, s.Row.Notes...)
	if o == nil {
		s.addItems()
		s.addTotal()
		return s.Row
	}
	s.addWork(o)
	if o.err != nil {
		s.flag("error", o.err.Error())
		if !s.gradedByHand() {
			s.Row.Status, s.Row.Error = report.Error, o.err.Error()
			return s.Row
		}
	}
	s.results = rubric.Index(o.Results)
	s.addItems()
	s.blameStrayText()
	s.addPenalties()
	s.addTotal()
	s.addUnscored()
	s.addReview(o)
	return s.Row
}

func (s *sheet) addWork(o *outcome) {
	upload := s.Work.Notes
	if s.Shared {
		// The upload's path and notes carry the name and ids of the one who handed it in.
		upload, s.replay = nil, s.command(s.authorsCopy())
	}
	s.Row.Notes = slices.Concat(s.Row.Notes, upload, o.Notes, s.substitutes.Notes())
	if s.selection.partial {
		s.Row.Notes = append(s.Row.Notes, "Only the cases chosen by --only count here, and no penalties do.")
	}
	for _, doubt := range s.Work.Review {
		s.flag("files", doubt)
	}
	if s.Row.Status == report.Late && s.Work.Earlier {
		s.flag("late", "the latest attempt is late, but an earlier one may have been on time")
	}
	for _, f := range s.Work.Files {
		s.Row.Sources = append(s.Row.Sources, report.Source{Name: f.Name, Text: f.Text})
	}
}

// gradedByHand reports whether the overrides leave nothing to compute.
func (s *sheet) gradedByHand() bool {
	return !slices.ContainsFunc(s.selection.items, func(item *rubric.Item) bool {
		return s.Adjust.Scores[item.ID] == nil
	}) && len(s.selection.items) > 0
}

func (s *sheet) addTotal() {
	s.Row.Computed, s.Row.Score = new(max(round(&s.computed), 0)), new(max(round(&s.final), 0))
	if s.Row.Status == report.Late {
		s.Row.OnTime, s.Row.Score = s.Row.Score, new(0.0)
	}
}

func (s *sheet) flag(kind, detail string) {
	s.Row.Review = append(slices.Clip(s.Row.Review), report.Flag{Kind: kind, Detail: detail})
}

// round is the one place where exact points become two decimals.
func round(points *big.Rat) float64 {
	f, _ := strconv.ParseFloat(points.FloatString(2), 64) // FloatString gives a valid number
	return f
}
