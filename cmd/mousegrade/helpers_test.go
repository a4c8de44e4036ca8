package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
)

// TestMain lets the test binary stand in for the command.
func TestMain(m *testing.M) {
	if os.Getenv("MOUSEGRADE_TEST_AS_COMMAND") != "" {
		main()
	}
	fixture.Main(m)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type call struct {
	stdout, stderr string
	code           int
}

// mousegrade runs the command in this process.
func mousegrade(t *testing.T, args ...string) call {
	t.Helper()
	return mousegradeWithInput(t, "", args...)
}

func mousegradeWithInput(t *testing.T, input string, args ...string) call {
	t.Helper()
	var stdout, stderr strings.Builder
	code := execute(t.Context(), args, strings.NewReader(input), &stdout, &stderr)
	return call{stdout.String(), stderr.String(), code}
}

// process returns the command as a process of its own.
func process(t *testing.T, args ...string) *exec.Cmd {
	self, err := os.Executable()
	check(t, err)
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), "MOUSEGRADE_TEST_AS_COMMAND=1")
	return cmd
}

// want checks the exit code, and that each text is on one of the two streams.
func (c call) want(t *testing.T, code int, texts ...string) call {
	t.Helper()
	lacks := slices.IndexFunc(texts, func(text string) bool { return !strings.Contains(c.stdout+c.stderr, text) })
	if c.code != code || lacks >= 0 {
		t.Fatalf("want exit code %d and %q; got %d\n%.4000s\n%.4000s", code, texts, c.code, c.stdout, c.stderr)
	}
	return c
}

// rows reads the output of --format json.
func (c call) rows(t *testing.T) map[string]report.Submission {
	t.Helper()
	var results report.Results
	check(t, json.Unmarshal([]byte(c.stdout), &results))
	rows := map[string]report.Submission{}
	for _, row := range results.Submissions {
		rows[row.Name] = row
	}
	return rows
}

// grade expects exit code 0, and returns the rows by name.
func grade(t *testing.T, args ...string) map[string]report.Submission {
	t.Helper()
	return mousegrade(t, append(args, "--format=json", "--no-sandbox")...).want(t, 0).rows(t)
}

// gradeOne is grade for a single submission.
func gradeOne(t *testing.T, args ...string) report.Submission {
	t.Helper()
	rows := grade(t, args...)
	if len(rows) != 1 {
		t.Fatalf("got %d rows", len(rows))
	}
	for _, row := range rows {
		return row
	}
	panic("unreachable")
}
