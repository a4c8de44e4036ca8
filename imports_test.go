package mousegrade_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/mousegrade/mousegrade/"

func dependencies(t *testing.T, pkg string) []string {
	t.Helper()
	out, err := exec.Command("go", "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", "./"+pkg).Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Fields(strings.ReplaceAll(string(out), module, ""))
}

func TestImportsFollowTheFlow(t *testing.T) {
	flow := []string{"internal/intake/...", "internal/adapter/...", "internal/suite", "internal/rubric", "harness/report"}
	for i, pkg := range flow {
		for _, imported := range dependencies(t, pkg) {
			later := slices.ContainsFunc(flow[i+1:], func(p string) bool { return strings.HasPrefix(imported, strings.TrimSuffix(p, "/...")) })
			if later || imported == "harness" || strings.HasPrefix(imported, "reference/") {
				t.Errorf("%s depends on %s", pkg, imported)
			}
		}
	}
	if got := dependencies(t, "harness/stage"); len(got) != 1 {
		t.Errorf("students import stage, and it depends on %q", got)
	}
}
