package class

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/hand"
	"github.com/mousegrade/mousegrade/internal/course/overrides"
	"github.com/mousegrade/mousegrade/internal/course/review"
)

// readHandPoints gives each student the points that were typed on the sheets.
func (e *enrolment) readHandPoints() error {
	if len(e.ByHand) == 0 {
		return nil
	}
	rows, notes, err := hand.Read(e.Sheets, e.ByHand, e.CodePage)
	if err != nil {
		return err
	}
	everyone, byKey := e.directory(), map[string][]*member{}
	for _, m := range e.members {
		byKey[hand.Key(m.Row.Name)] = append(byKey[hand.Key(m.Row.Name)], m)
		if m.Work != nil {
			m.Row.Version = hand.Version(m.Work.Files)
		}
	}
	for _, row := range rows {
		maps.DeleteFunc(row.Points, func(_, text string) bool { return text == "" })
		found := byKey[hand.Key(row.Name)]
		if len(found) != 1 {
			found = everyone.student(row.Name)
		}
		switch {
		case len(row.Points) == 0 && row.Comment == "":
		case len(found) != 1 || found[0].Work == nil:
			notes = append(notes, fmt.Sprintf("%s: %q is not one student with a submission, so this row was not used.", row.Place, row.Name))
		default:
			if err := e.givePoints(found[0], row); err != nil {
				return fmt.Errorf("%s: %w", row.Place, err)
			}
		}
	}
	if e.download.Class { // the report of one submission may go to its student, and these name others
		e.notes = append(e.notes, notes...)
	}
	return nil
}

func (e *enrolment) givePoints(m *member, row hand.Row) error {
	if m.Hand == nil {
		m.Hand, m.typedAt = map[string]*big.Rat{}, map[string]string{}
	}
	for _, id := range slices.Sorted(maps.Keys(row.Points)) {
		points, err := overrides.ParsePoints(row.Points[id], e.Items[id])
		if err != nil {
			return fmt.Errorf("%s: %w", id, err)
		}
		if earlier := m.Hand[id]; earlier != nil && earlier.Cmp(points) != 0 {
			return fmt.Errorf("%s has %s for %s here, and %s at %s; clear one of them", m.Row.Name, row.Points[id], id, overrides.Decimal(earlier), m.typedAt[id])
		}
		m.Hand[id], m.typedAt[id] = points, row.Place
	}
	if note := "Comment: " + row.Comment; row.Comment != "" && !slices.Contains(m.Row.Notes, note) {
		m.notef("%s", note)
	}
	if len(row.Points) > 0 && row.Version != "" && !strings.EqualFold(row.Version, m.Row.Version) && !m.isFlagged(review.ByHand) {
		m.flagf(review.ByHand, "The files have changed since %s was written. If its points still hold, set its version to %s.", row.Place, m.Row.Version)
	}
	return nil
}
