package assignments_test

import (
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
)

func TestExceSamples(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	for _, sample := range []struct {
		name  string
		score float64
		lost  []string
	}{
		{"nora-nodeworth", 100, nil},
		// 4 for school precedence, 2 for >=, and 1 for not checking a skipped block.
		{"felix-faultley", 93, []string{"expressions/precedence", "comparisons/GTE", "errors/reports"}},
	} {
		t.Run(sample.name, func(t *testing.T) {
			t.Parallel()
			row := gradeSample(t, "exce", sample.name, "node")
			wantLost(t, row, sample.lost...)
			if *row.Score != sample.score {
				t.Errorf("the score is %v, want %v", *row.Score, sample.score)
			}
		})
	}
}
