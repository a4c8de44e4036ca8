package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// How many entries a list has at most.
const (
	summaryShown = 5
	reviewShown  = 15
)

// Overview writes the table of a class and its most common failures, with hidden
// cases withheld. The format "text" of [Write] has each student's report in place
// of those failures.
func Overview(w io.Writer, r *Results, colour bool) error {
	r = redacted(r)
	p := printer{colour: colour}
	p.classTable(r)
	links := make([]studentLink, len(r.Submissions))
	for i, s := range r.Submissions {
		links[i].Name = s.Name
	}
	var lines []string
	for _, g := range failureGroups(r, links) {
		var names []string
		for _, student := range g.Students {
			names = append(names, student.Name)
		}
		lines = append(lines, fmt.Sprintf("%s: %s\n%s", listed(g.Items, 2), clipEnd(oneLine(g.summary()), 2*briefWidth), listed(names, summaryShown)))
	}
	p.list(badStyle, "Most common failures", firstFew(lines, commonGroups))
	return p.flush(w)
}

// Summary writes the few lines that close a class run: how many students have
// each status, and what needs the instructor's attention.
func Summary(w io.Writer, r *Results, colour bool) error {
	p := printer{colour: colour}
	p.commonFailure(findCommonFailure(r))
	r = redacted(r)
	line := textfile.Counted(len(r.Submissions), "student")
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
			first, _, _ := strings.Cut(flag.Detail, "\n")
			flags.add(clipEnd(first, 3*briefWidth), s.Name)
		}
	}
	p.list(badStyle, "Not graded, and without a score", firstFew(errs.lines(), summaryShown))
	p.list(warnStyle, "To review", firstFew(flags.lines(), reviewShown))
	p.list(plainStyle, "Notes", firstFew(r.Notes, summaryShown))
	p.list(plainStyle, "To check by hand", r.Assignment.ByHand)
	return p.flush(w)
}

func (p *printer) commonFailure(c *commonFailure) {
	const height = 3
	if c == nil {
		return
	}
	lines := excerpt(strings.TrimSpace(c.message), height)
	if c.hidden {
		lines = []string{"(a hidden case)"}
	}
	p.say(badStyle, c.headline()+":")
	for _, line := range lines {
		p.say(plainStyle, "  "+line)
	}
	p.say(plainStyle, c.advice())
	p.line()
}

// flagsBesideError leaves out the flag that repeats the row's error, for lists that show errors apart.
func (s *Submission) flagsBesideError() []Flag {
	return slices.DeleteFunc(slices.Clone(s.Review), func(f Flag) bool { return s.Status == Error && f.Detail == s.Error })
}

func firstFew(entries []string, few int) []string {
	if len(entries) <= few+1 {
		return entries
	}
	return append(entries[:few:few], fmt.Sprintf("and %d more", len(entries)-few))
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
