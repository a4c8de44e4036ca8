// Package testkit decides which tests run on a machine. The packages below it
// hold what the tests of several packages share.
package testkit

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

// Long skips a slow or exhaustive test unless $MOUSEGRADE_LONG_TESTS is set.
func Long(t testing.TB) {
	t.Helper()
	if os.Getenv("MOUSEGRADE_LONG_TESTS") == "" {
		t.Skip("a long test; set MOUSEGRADE_LONG_TESTS=1 to run it")
	}
}
