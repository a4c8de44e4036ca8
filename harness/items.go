package harness

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/mousegrade/mousegrade/harness/report"
)

func (s *sheet) addItems() {
	var partScore, partMax big.Rat
	for i, item := range s.selection.items {
		score := item.Score(s.results)
		final := cmp.Or(s.Adjust.Scores[item.ID], score.Points)
		row := s.itemRow(item, score)
		row.Score = round(final)
		if s.Adjust.Scores[item.ID] != nil {
			row.Computed = new(round(score.Points))
		}
		s.Row.Items = append(s.Row.Items, row)
		s.computed.Add(&s.computed, score.Points)
		s.final.Add(&s.final, final)
		partScore.Add(&partScore, final)
		partMax.Add(&partMax, item.Max)
		if rest := s.selection.items[i+1:]; len(rest) == 0 || rest[0].Part != item.Part {
			part := report.Part{Name: item.Part, Score: round(&partScore), Max: round(&partMax), Extra: item.Extra}
			s.Row.Parts = append(s.Row.Parts, part)
			partScore, partMax = big.Rat{}, big.Rat{}
		}
	}
}

func (g *grader) describe() report.Assignment {
	r := g.Assignment.Rubric
	a := report.Assignment{Name: r.Name, Title: r.Title, Max: g.maxPoints(), ByHand: r.ByHand}
	for _, item := range g.selection.items {
		a.Items, a.Parts = append(a.Items, item.ID), append(a.Parts, item.Part)
	}
	a.Parts = slices.Compact(a.Parts)
	return a
}

func (g *grader) maxPoints() float64 {
	sum := new(big.Rat)
	for _, item := range g.selection.items {
		if !item.Extra {
			sum.Add(sum, item.Max)
		}
	}
	return round(sum)
}
