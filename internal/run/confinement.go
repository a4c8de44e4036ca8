package run

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/mousegrade/mousegrade/harness/sandbox"
)

// Confinement returns an error that lists what this machine cannot confine, if anything.
func Confinement() error {
	missing := sandbox.Probe().Missing
	if len(missing) == 0 {
		return nil
	}
	return errors.New("student code cannot be fully confined on this machine:\n  - " + strings.Join(missing, "\n  - "))
}

// NoticeConfinement tells someone who runs one submission what is not confined.
func NoticeConfinement(w io.Writer) {
	if err := Confinement(); err != nil {
		fmt.Fprintln(w, "Notice:", err)
	}
}
