package harness_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness"
	"github.com/mousegrade/mousegrade/harness/report"
)

func grade(t *testing.T, target string, o harness.Options) *report.Results {
	t.Helper()
	o.NoSandbox = true
	results, err := harness.Grade(t.Context(), target, o)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// rowOf returns the row of a student who has to have a score.
func rowOf(t *testing.T, results *report.Results, name string) report.Submission {
	t.Helper()
	i := slices.IndexFunc(results.Submissions, func(row report.Submission) bool { return row.Name == name })
	if i < 0 {
		t.Fatalf("%s has no row", name)
	}
	if row := results.Submissions[i]; row.Score == nil {
		t.Fatalf("%s has no score: %s", name, row.Error)
	}
	return results.Submissions[i]
}

func wantTexts(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Fatalf("%q is not in:\n%.6000s", want, text)
		}
	}
}
