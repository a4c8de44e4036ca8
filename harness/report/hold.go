package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/review"
	"github.com/mousegrade/mousegrade/internal/course/roster"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// This file holds the one rule for what is exported: no grade in doubt is. The
// import file, the feedback archive, the class page and the closing lines of a
// run all take their rows from holdBack.

// A hold is why a row's grade is not exported. The zero value exports it.
type hold struct {
	why   string
	doubt string // its name in a release; empty if no release can lift it
}

// A listing is what the gradebook export says about a row.
type listing struct {
	unlisted bool   // the LMS could not tell whose row it is
	grade    string // that it has there already
}

// holdBack returns a hold for each row of r. The sheet is nil if there is no import file.
func holdBack(r *Results, book *sheet) []hold {
	everyone := classDoubts(r)
	holds := make([]hold, len(r.Submissions))
	for i := range r.Submissions {
		s := &r.Submissions[i]
		for _, h := range slices.Concat(s.doubts(book.listingOf(s)), everyone(s)) {
			if !r.releases(s, h.doubt) {
				holds[i] = h
				break
			}
		}
	}
	if book != nil && book.LMS == roster.Canvas {
		holdGroupsTogether(r, book, holds)
	}
	return holds
}

func (r *Results) releases(s *Submission, doubt string) bool {
	return doubt != "" && (slices.Contains(r.Released, doubt) || slices.Contains(s.Released, doubt) || slices.Contains(s.Released, review.All))
}

// doubts lists all that speaks against exporting a row, the weightiest first.
func (s *Submission) doubts(at listing) (doubts []hold) {
	switch {
	case s.Status == Error, s.Score == nil && s.Status != Missing:
		return []hold{{why: "grading failed"}}
	case at.unlisted:
		return []hold{{why: "not found in the LMS's own list; give its export as --roster, or a match in the overrides file"}}
	case strings.EqualFold(at.grade, "EX"), strings.EqualFold(at.grade, "excused"):
		return []hold{{why: "excused in the gradebook"}}
	case slices.ContainsFunc(s.Items, func(it Item) bool { return it.Pending }):
		return []hold{{why: "points are still to be given by hand"}}
	}
	for _, flag := range s.Review {
		if s.isInDoubt(flag.Kind) {
			doubts = append(doubts, hold{review.RuleFor(flag.Kind).Doubt, flag.Kind})
		}
	}
	if old, isNumber := roster.ParseNumber(at.grade); s.isUnearnedZero() && at.grade != "" && (!isNumber || old > 0) {
		doubts = append(doubts, hold{string(s.Status) + ", but already graded in the gradebook", review.Zero})
	}
	return doubts
}

// isInDoubt reports whether a flag of this kind puts the row's grade in doubt.
func (s *Submission) isInDoubt(kind string) bool {
	switch review.RuleFor(kind).Weight {
	case review.Never:
		return false
	case review.IfPointsLost:
		return s.Status == Missing || *s.Score < s.Max || len(s.Penalties) > 0 || slices.ContainsFunc(s.Items, Item.lost)
	case review.IfPenalised:
		return slices.ContainsFunc(s.Penalties, func(p Penalty) bool { return p.ID == kind })
	}
	return true
}

// isUnearnedZero reports whether the score is 0 because the work is missing or late.
func (s *Submission) isUnearnedZero() bool {
	return s.Status == Missing || s.Status == Late && *s.Score == 0
}

// classDoubts returns the doubts about a row that come from the other rows.
func classDoubts(r *Results) func(*Submission) []hold {
	var unmatched []string
	for _, s := range r.Submissions {
		if s.Status != Missing && s.Student.RosterRow == 0 && s.isFlagged(review.Match) {
			unmatched = append(unmatched, s.Name)
		}
	}
	return func(s *Submission) []hold {
		if s.Status != Missing || len(unmatched) == 0 {
			return nil
		}
		return []hold{{fmt.Sprintf("missing, while some work is matched with nobody (%s)", listed(unmatched, 2)), review.Zero}}
	}
}

func (s *Submission) isFlagged(kind string) bool {
	return slices.ContainsFunc(s.Review, func(f Flag) bool { return f.Kind == kind })
}

// holdGroupsTogether is for Canvas, which gives one member's grade to the whole group.
func holdGroupsTogether(r *Results, book *sheet, holds []hold) {
	held := map[string]bool{}
	for i := range r.Submissions {
		if s := &r.Submissions[i]; s.Group != "" && holds[i].why != "" && !book.listingOf(s).unlisted {
			held[s.Group] = true
		}
	}
	for i := range r.Submissions {
		if s := &r.Submissions[i]; held[s.Group] && holds[i].why == "" && !r.releases(s, review.Group) {
			holds[i] = hold{"Canvas could copy the grade to a member of the group who is held back", review.Group}
		}
	}
}

func (h hold) String() string {
	if h.doubt == "" {
		return h.why
	}
	return fmt.Sprintf("%s [release: %s]", h.why, h.doubt)
}

// heldNotes are the lines that close a run. The import file's name is empty if there is none.
func heldNotes(r *Results, holds []hold, file string) []string {
	reasons, count := newTally(), 0
	for i, h := range holds {
		if h.why != "" {
			reasons.add(h.String(), oneLine(r.Submissions[i].Name))
			count++
		}
	}
	rows := textfile.Counted(len(holds), "row")
	head := fmt.Sprintf("Held back from %s: %d of %s", file, count, rows)
	switch {
	case count == 0 && file == "":
		return nil
	case count == 0:
		return []string{head + "."}
	case file == "":
		head = fmt.Sprintf("In doubt, and to be held back from any gradebook: %d of %s", count, rows)
	}
	notes := []string{head + "."}
	for _, line := range reasons.lines() {
		notes = append(notes, "  "+line)
	}
	return notes
}
