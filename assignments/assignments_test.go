package assignments_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/mousegrade/mousegrade/harness"
	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/testkit"
)

// gradeSample grades a sample submission of a built-in assignment, with the
// first of the tools that is installed.
func gradeSample(t *testing.T, assignment, sample string, tools ...string) report.Submission {
	t.Helper()
	if !slices.ContainsFunc(tools, func(tool string) bool { _, err := exec.LookPath(tool); return err == nil }) {
		testkit.Need(t, &os.PathError{Op: "find", Path: tools[0], Err: exec.ErrNotFound})
	}
	target := filepath.Join(assignment, "submissions", sample)
	results, err := harness.Grade(t.Context(), target, harness.Options{Assignment: assignment, NoCache: true})
	if err != nil {
		t.Fatal(err)
	}
	row := results.Submissions[0]
	if row.Status != report.Graded {
		t.Fatalf("%s has the status %s: %s", sample, row.Status, row.Error)
	}
	return row
}

// wantLost checks that just the given items lost points, in the rubric's order.
func wantLost(t *testing.T, row report.Submission, want ...string) {
	t.Helper()
	var lost []string
	for _, item := range row.Items {
		if item.Score < item.Max {
			lost = append(lost, item.ID)
		}
	}
	if !slices.Equal(lost, want) {
		t.Errorf("%s lost points in %q, want %q", row.Name, lost, want)
	}
}
