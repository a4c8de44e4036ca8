package report

import (
	"encoding/json"
	"io"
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
	last := []byte("No scores are reported. Please tell the course staff.")
	if s.scored() {
		last, err = json.Marshal(map[string]any{"scores": autolabScores(r.Assignment, s)})
		if err != nil {
			return err
		}
	}
	_, err = io.WriteString(w, plainText(func(p *printer) { p.submission(s) })+"\n"+string(last)+"\n")
	return err
}

func autolabScores(a Assignment, s *Submission) map[string]float64 {
	problem := strings.NewReplacer(":", "-").Replace
	sums := map[string]int64{autolabPenalties: hundredths(*s.Score)}
	for _, name := range a.Parts {
		sums[problem(name)] += 0 // a missing submission has no parts of its own
	}
	for _, part := range s.Parts {
		sums[problem(part.Name)] += hundredths(part.Score)
		sums[autolabPenalties] -= hundredths(part.Score)
	}
	scores := map[string]float64{}
	for name, sum := range sums {
		scores[name] = fromHundredths(sum)
	}
	return scores
}
