package report

import (
	"encoding/json"
	"io"
	"slices"
	"strings"
)

// autolabPenalties is the problem that takes the parts' sum to the final score.
const autolabPenalties = "penalties"

// writeAutolab writes the feedback, and then the line that Autolab parses.
func writeAutolab(w io.Writer, r *Results) error {
	s, err := soleSubmission(r, "autolab")
	if err != nil {
		return err
	}
	// The last line is always ours, so that a student's text cannot pass for scores.
	last := []byte("No scores are reported. Autolab shows 0 for that, but it is not your score. Please tell the course staff.")
	if s.scored() {
		last, err = json.Marshal(map[string]any{"scores": autolabScores(r.Assignment, s)})
		if err != nil {
			return err
		}
	}
	_, err = io.WriteString(w, plainText(func(p *printer) { p.submission(s) })+"\n"+string(last)+"\n")
	return err
}

// awaitsPerson reports whether all items of a part are still to be scored by hand.
func (s *Submission) awaitsPerson(part string) bool {
	return slices.ContainsFunc(s.Items, func(it Item) bool { return it.Part == part }) &&
		!slices.ContainsFunc(s.Items, func(it Item) bool { return it.Part == part && !it.Pending })
}

func autolabScores(a Assignment, s *Submission) map[string]float64 {
	problem := strings.NewReplacer(":", "-").Replace
	sums := map[string]int64{autolabPenalties: hundredths(*s.Score)}
	for _, name := range a.Parts {
		sums[problem(name)] += 0 // a missing submission has no parts of its own
	}
	for _, part := range s.Parts {
		if s.awaitsPerson(part.Name) {
			delete(sums, problem(part.Name)) // the staff score it on the site, and a new run must not undo that
			continue
		}
		sums[problem(part.Name)] += hundredths(part.Score)
		sums[autolabPenalties] -= hundredths(part.Score)
	}
	scores := map[string]float64{}
	for name, sum := range sums {
		scores[name] = fromHundredths(sum)
	}
	return scores
}
