// Package testenv decides what a test does when the machine lacks something.
package testenv

import (
	"os"
	"testing"
)

// Need skips the test if missing is not nil. In CI it fails the test instead,
// because there a skip would hide a broken installation.
func Need(t testing.TB, missing error) {
	t.Helper()
	if missing == nil {
		return
	}
	if os.Getenv("CI") == "true" {
		t.Fatalf("cannot be skipped in CI: %v", missing)
	}
	t.Skip(missing)
}

// Handouts returns the folder of course material named by $MOUSEGRADE_SHARED,
// or skips the test. That material is other people's, so the project has no copy.
func Handouts(t testing.TB) string {
	t.Helper()
	dir := os.Getenv("MOUSEGRADE_SHARED")
	if dir == "" {
		t.Skip("MOUSEGRADE_SHARED does not name the course material")
	}
	return dir
}
