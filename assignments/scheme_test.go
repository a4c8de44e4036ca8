package assignments_test

import (
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
)

func TestSchemeCorrect(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	row := gradeSample(t, "scheme", "lena-lambda", "javac")
	wantLost(t, row)
	if *row.Score != 100 || len(row.Advisory) != 0 {
		t.Errorf("got %v and the advisory failures %v, want 100 and none", *row.Score, row.Advisory)
	}
}

func TestSchemeFlawed(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	row := gradeSample(t, "scheme", "barney-backslash", "javac")
	wantLost(t, row,
		"tokens/NUMBER", // no binary numbers
		"tokens/CHAR",   // any three digits are a code
		"errors/report") // tokens are printed before the error
	if *row.Score != 95 {
		t.Errorf("got %v, want 95", *row.Score)
	}
}
