package assignments_test

import (
	"os/exec"
	"testing"

	"github.com/mousegrade/mousegrade/harness"
	"github.com/mousegrade/mousegrade/internal/testkit"
)

func TestMyPLCorrectSample(t *testing.T) {
	t.Parallel()
	row := gradeSample(t, "mypl", "penny-parsewell", "python", "python3")
	wantLost(t, row)
	if *row.Score != 100 {
		t.Errorf("the score is %v, want 100", *row.Score)
	}
}

func TestMyPLFlawedSample(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	row := gradeSample(t, "mypl", "harry-hangsby", "python", "python3")
	wantLost(t, row, "tokens/comments", "grammar/expr", "errors/reports")
	// 1 for the hang, 4.5 for nesting to the left, and a third of 5 for the tracebacks.
	if *row.Score != 92.83 {
		t.Errorf("the score is %v, want 92.83", *row.Score)
	}
}

func TestMyPLUnderPython2(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	if _, err := exec.LookPath("python2.7"); err != nil {
		t.Skip(err) // also in CI: current distributions have no package to install
	}
	options := harness.Options{Assignment: "mypl", NoCache: true, Tools: map[string]string{"python": "python2.7"}}
	results, err := harness.Grade(t.Context(), "mypl/submissions/penny-parsewell", options)
	if err != nil {
		t.Fatal(err)
	}
	row := results.Submissions[0]
	if row.Score == nil {
		t.Fatalf("the status is %s: %s", row.Status, row.Error)
	}
	wantLost(t, row)
}
