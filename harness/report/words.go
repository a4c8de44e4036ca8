package report

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// The phrases that all formats share.

// hundredths turns points into a whole number, in which sums are exact.
func hundredths(points float64) int64 { return int64(math.Round(points * 100)) }

func fromHundredths(n int64) float64 { return float64(n) / 100 }

func pointsText(points float64) string {
	return strconv.FormatFloat(fromHundredths(hundredths(points)), 'f', -1, 64)
}

func outOf(score, most float64) string { return pointsText(score) + "/" + pointsText(most) }

// listed joins the first few words, and counts the others.
func listed(words []string, few int) string {
	if len(words) <= few+1 {
		return strings.Join(words, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(words[:few], ", "), len(words)-few)
}

func (a Assignment) heading() string { return cmp.Or(a.Title, a.Name, "Results") }

// scored reports whether s has a score. No output may show one otherwise.
func (s *Submission) scored() bool { return s.Status != Error && s.Score != nil }

// gradedItems gives no items where they would say nothing about the student's work.
func (s *Submission) gradedItems() []Item {
	if !s.scored() || s.Status == Missing {
		return nil
	}
	return s.Items
}

func (s *Submission) scoreText() string {
	if !s.scored() {
		return "no score"
	}
	return outOf(*s.Score, s.Max)
}

// standing explains, in sentences, a status or score that the items do not.
func (s *Submission) standing() []string {
	var lines []string
	switch {
	case s.Status == Error:
		return []string{"The grader could not grade this submission. That is neither a zero nor a pass."}
	case s.Status == Missing:
		lines = append(lines, "Nothing was handed in.")
	case s.Status == Late && s.OnTime != nil:
		lines = append(lines, "Handed in late. On time it would have scored "+outOf(*s.OnTime, s.Max)+".")
	case s.Status == Late:
		lines = append(lines, "Handed in late.")
	}
	if s.scored() && s.Computed != nil && len(s.Overrides) > 0 {
		lines = append(lines, fmt.Sprintf("Computed score %s; final score %s.", pointsText(*s.Computed), pointsText(*s.Score)))
	}
	return lines
}

func (it Item) scoreText() string {
	if it.Computed != nil {
		return fmt.Sprintf("%s (computed %s)", outOf(it.Score, it.Max), pointsText(*it.Computed))
	}
	return outOf(it.Score, it.Max)
}

func (o Override) sentence() string {
	text := cmp.Or(o.Change, o.Kind)
	if o.Reason != "" && o.Reason != o.Change {
		text += " (" + o.Reason + ")"
	}
	return text
}

func (u Unbuilt) heading() string {
	return "Could not be built: " + cmp.Or(strings.Join(u.Stages, ", "), "the submission")
}
