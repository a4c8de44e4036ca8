package mousegrade_test

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/mousegrade/mousegrade/"

func dependencies(t *testing.T, pattern string) []string {
	t.Helper()
	out, err := exec.Command("go", "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", "./"+pattern).Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Fields(strings.ReplaceAll(string(out), module, ""))
}

func TestImportsFollowTheFlow(t *testing.T) {
	const course, run, assignment, author = "internal/course", "internal/run", "internal/assignment", "internal/author"
	for pattern, forbidden := range map[string][]string{
		"internal/files/...":   {course, run, assignment, author, "internal/lang", "harness"},
		course + "/...":        {run, assignment, author, "internal/lang", "reference"},
		run + "/...":           {assignment, author, "internal/lang/", "reference", "harness/report"},
		"internal/lang/...":    {assignment, author},
		assignment + "/...":    {author},
		assignment + "/rubric": {run + "/worker", "harness/sandbox", "reference"},
		"harness/report":       {run, assignment, author, "reference"},
	} {
		for _, imported := range dependencies(t, pattern) {
			if imported == "harness" || slices.ContainsFunc(forbidden, func(prefix string) bool { return strings.HasPrefix(imported, prefix) }) {
				t.Errorf("%s depends on %s", pattern, imported)
			}
		}
	}
	if got := dependencies(t, "harness/stage"); len(got) != 1 {
		t.Errorf("students import stage, and it depends on %q", got)
	}
}

func TestInternalHasFewFolders(t *testing.T) {
	if entries, err := os.ReadDir("internal"); err != nil || len(entries) > 9 {
		t.Errorf("internal has %d folders (%v); put a new package below one of them", len(entries), err)
	}
}
