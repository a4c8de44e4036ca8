package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

const summaryShown = 5 // entries of each kind

// Summary writes the few lines that close a class run: how many students have
// each status, and what needs the instructor's attention.
func Summary(w io.Writer, r *Results, colour bool) error {
	r = redacted(r)
	p := printer{colour: colour}
	line := counted(len(r.Submissions), "student")
	if counts := statusCounts(r); len(counts) > 0 {
		line += ": " + strings.Join(counts, ", ")
	}
	if scores := handedInScores(r); len(scores) > 0 {
		line += ". Median " + outOf(medianOf(scores), r.Assignment.Max)
	}
	p.say(strongStyle, line+".")

	errs, flags := newTally(), newTally()
	for _, s := range r.Submissions {
		if s.Status == Error {
			first, _, _ := strings.Cut(s.Error, "\n")
			errs.add(first, s.Name)
		}
		for _, flag := range s.flagsBesideError() {
			flags.add(flag.Kind, s.Name)
		}
	}
	p.list(badStyle, "Not graded, and without a score", firstFew(errs.lines()))
	p.list(warnStyle, "To review", flags.lines())
	p.list(plainStyle, "Notes", firstFew(r.Notes))
	p.list(plainStyle, "To check by hand", r.Assignment.ByHand)
	return p.flush(w)
}

// flagsBesideError is for lists that give the cause of an error a place of its own.
func (s *Submission) flagsBesideError() []Flag {
	return slices.DeleteFunc(slices.Clone(s.Review), func(f Flag) bool { return s.Status == Error && f.Detail == s.Error })
}

func firstFew(entries []string) []string {
	if len(entries) <= summaryShown+1 {
		return entries
	}
	return append(entries[:summaryShown:summaryShown], fmt.Sprintf("and %d more", len(entries)-summaryShown))
}

// A tally gathers students under headings, in the order that these first appear.
type tally struct {
	headings []string
	names    map[string][]string
}

func newTally() *tally { return &tally{names: map[string][]string{}} }

func (t *tally) add(heading, name string) {
	if t.names[heading] == nil {
		t.headings = append(t.headings, heading)
	}
	t.names[heading] = append(t.names[heading], name)
}

func (t *tally) lines() []string {
	var lines []string
	for _, heading := range t.headings {
		lines = append(lines, listed(slices.Compact(t.names[heading]), summaryShown)+": "+heading)
	}
	return lines
}

func statusCounts(r *Results) []string {
	tallies := map[Status]int{}
	for _, s := range r.Submissions {
		tallies[s.Status]++
	}
	var counts []string
	for _, status := range []Status{Graded, Late, Missing, Error} {
		if n := tallies[status]; n > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", n, status))
		}
	}
	return counts
}

// handedInScores gives the final scores of the work that was handed in, sorted.
func handedInScores(r *Results) []float64 {
	var scores []float64
	for _, s := range r.Submissions {
		if s.scored() && s.Status != Missing {
			scores = append(scores, *s.Score)
		}
	}
	slices.Sort(scores)
	return scores
}

func medianOf(sorted []float64) float64 {
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
