package harness

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/course/class"
	"github.com/mousegrade/mousegrade/internal/course/review"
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
		s.flag(review.Error, o.err.Error())
		if !s.needsNoResults() {
			s.Row.Status, s.Row.Error = report.Error, o.err.Error()
			return s.Row
		}
	}
	s.results = rubric.Index(o.Results)
	s.addScores()
	s.addPenalties()
	s.addTotal()
	s.addUnscored()
	s.addReview(o)
	s.reviewOverrides()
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
		s.flag(review.Files, doubt)
	}
	if s.Row.Status == report.Late && s.Work.Earlier {
		s.flag(review.LateAttempt, "the latest attempt is late, but an earlier one may have been on time")
	}
	for _, f := range s.Work.Files {
		s.Row.Sources = append(s.Row.Sources, report.Source{Name: f.Name, Text: f.Text})
	}
}

// needsNoResults reports whether overrides give a score to every item that has cases.
func (s *sheet) needsNoResults() bool {
	return !slices.ContainsFunc(s.selection.items, func(item *rubric.Item) bool {
		return s.Adjust.Scores[item.ID] == nil && !item.ByHand
	}) && len(s.selection.items) > 0
}

// addScores is addItems with the points that were given by hand. They are part
// of the computed score, and an override outranks them.
func (s *sheet) addScores() {
	overridden := s.Adjust.Scores
	s.Adjust.Scores = map[string]*big.Rat{}
	maps.Copy(s.Adjust.Scores, s.Hand)
	maps.Copy(s.Adjust.Scores, overridden)
	s.addItems()
	s.Adjust.Scores = overridden
	for i, item := range s.selection.items {
		if !item.ByHand {
			continue
		}
		row, given := &s.Row.Items[i], cmp.Or(s.Hand[item.ID], overridden[item.ID])
		row.Computed, row.Pending = nil, given == nil
		if row.Pending {
			continue
		}
		s.computed.Add(&s.computed, given)
		if round(given) != row.Score {
			row.Computed = new(round(given))
		}
	}
}

// reviewOverrides flags those that work against the student, as one does that was written before the suites were fixed.
func (s *sheet) reviewOverrides() {
	for _, item := range s.Row.Items {
		if item.Computed != nil && item.Score < *item.Computed {
			s.flag(review.Override, fmt.Sprintf("An override lowers %s from %v to %v. Remove it, or confirm it with `release: override`.",
				item.ID, *item.Computed, item.Score))
		}
	}
	if s.Work.Manifest != "" && len(s.Row.Unbuilt) > 0 {
		s.flag(review.Override, "The build fails with the commands from the overrides file.")
	}
}

func (s *sheet) addTotal() {
	s.Row.Computed, s.Row.Score = new(max(round(&s.computed), 0)), new(max(round(&s.final), 0))
	if s.Row.Status != report.Late {
		return
	}
	s.Row.OnTime, s.Row.Score = s.Row.Score, new(0.0)
	cost, accepted := s.Assignment.Rubric.Late.Cost(s.Row.DaysLate)
	reason := fmt.Sprintf("days late: %d", s.Row.DaysLate)
	switch {
	case accepted:
		s.Row.Score = new(max(round(new(big.Rat).Sub(&s.final, cost)), 0))
		if cost.Sign() > 0 {
			s.Row.Penalties = append(s.Row.Penalties, report.Penalty{ID: "late", Points: round(cost), Reasons: []string{reason}})
		}
	case s.Row.DaysLate > 0:
		s.Row.Notes = append(s.Row.Notes, "The late policy gives nothing for work that is this late ("+reason+").")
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
