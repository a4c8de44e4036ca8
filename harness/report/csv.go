package report

import (
	"io"
	"slices"

	"github.com/mousegrade/mousegrade/internal/files/table"
)

// writeGrades writes a row a student and a column an item. A cell is empty, never
// 0, where there is no score.
func writeGrades(w io.Writer, r *Results) error {
	text := func(s string) string { return table.AsText(oneLine(s)) }
	header := []string{"name", "status", "score", "computed", "on_time", "max", "penalties", "id", "login", "email"}
	for _, id := range r.Assignment.Items {
		header = append(header, text(id))
	}
	rows := [][]string{header}
	for _, s := range r.Submissions {
		row := slices.Concat([]string{text(s.Name), string(s.Status)}, s.scoreCells(),
			[]string{text(s.Student.ID), text(s.Student.Login), text(s.Student.Email)})
		for _, id := range r.Assignment.Items {
			score := ""
			if it, ok := s.item(id); ok {
				score = pointsText(it.Score)
			}
			row = append(row, score)
		}
		rows = append(rows, row)
	}
	_, err := io.WriteString(w, table.ForExcel(table.Format(rows, ',', false)))
	return err
}

// scoreCells gives the final, computed, on-time and greatest score, and the penalties.
func (s *Submission) scoreCells() []string {
	if !s.scored() {
		return []string{"", "", "", pointsText(s.Max), ""}
	}
	onTime := ""
	if s.OnTime != nil {
		onTime = pointsText(*s.OnTime)
	}
	return []string{pointsText(*s.Score), pointsText(s.computed()), onTime, pointsText(s.Max), pointsText(s.penaltyPoints())}
}

// computed is the score before overrides and lateness, of a scored submission.
func (s *Submission) computed() float64 {
	if s.Computed != nil {
		return *s.Computed
	}
	return *s.Score
}

func (s *Submission) penaltyPoints() float64 {
	sum := 0.0
	for _, penalty := range s.Penalties {
		sum += penalty.Points
	}
	return sum
}

func (s *Submission) item(id string) (Item, bool) {
	i := slices.IndexFunc(s.Items, func(it Item) bool { return it.ID == id })
	if i < 0 || !s.scored() {
		return Item{}, false
	}
	return s.Items[i], true
}
