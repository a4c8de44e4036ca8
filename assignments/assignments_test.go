package assignments_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness"
	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

// A sample is a submission to a built-in assignment, with the tools of which it needs one.
type sample struct {
	assignment, name string
	tools            []string
}

var (
	mouse83 = sample{"mouse83", "tilly-topofstack", []string{"cc"}}
	scheme  = sample{"scheme", "lena-lambda", []string{"javac"}}
	mypl    = sample{"mypl", "penny-parsewell", []string{"python", "python3"}}
)

func gradeSample(t *testing.T, assignment, name string, tools ...string) report.Submission {
	t.Helper()
	return sample{assignment, name, tools}.grade(t, "")
}

// grade grades the parts in only, with each triple of file, old text and new text applied.
func (s sample) grade(t *testing.T, only string, edits ...string) report.Submission {
	t.Helper()
	if !slices.ContainsFunc(s.tools, func(tool string) bool { _, err := exec.LookPath(tool); return err == nil }) {
		testkit.Need(t, &os.PathError{Op: "find", Path: s.tools[0], Err: exec.ErrNotFound})
	}
	target := lmstest.Write(t, fixture.Edited(t, filepath.Join(s.assignment, "submissions", s.name), edits...))
	results, err := harness.Grade(t.Context(), target, harness.Options{Assignment: s.assignment, NoCache: true, Only: strings.Fields(only)})
	if err != nil {
		t.Fatal(err)
	}
	row := results.Submissions[0]
	if row.Status != report.Graded {
		t.Fatalf("%s has the status %s: %s", s.name, row.Status, row.Error)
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
