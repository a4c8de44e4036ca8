package gradetest_test

import (
	"testing"

	"github.com/mousegrade/mousegrade/harness/gradetest"
	"github.com/mousegrade/mousegrade/reference/mouse"
)

// Run needs a *testing.T, so this is the body of a test function, with the
// reference's parser in place of yours.
func ExampleRun() {
	_ = func(t *testing.T) {
		gradetest.Run(t, gradetest.Config{Parser: mouse.Parser{}})
	}
}
