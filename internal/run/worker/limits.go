package worker

import (
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// ErrKilled is the failure of a process that something else ended.
var ErrKilled = errors.New("the process was killed from outside the grader; the machine may be short of memory")

// Killed reports whether a process was ended by SIGKILL or SIGTERM although
// it kept its limits. That is the machine's doing, as far as can be told.
func Killed(exit sandbox.Exit) bool {
	return exit.Exceeded == "" && (exit.Code == 128+9 || exit.Code == 128+15)
}

// Exceeded gives the fault of a process that the sandbox stopped, or nil.
func Exceeded(exit sandbox.Exit, limits adapter.Limits) *adapter.Fault {
	switch exit.Exceeded {
	case "":
		return nil
	case sandbox.CPU:
		return fault(adapter.Hang, "did not finish in %v of processor time", limits.CPU)
	case sandbox.Idle:
		return fault(adapter.Hang, "did not finish: it was waiting for something that never came")
	case sandbox.Memory:
		return fault(adapter.Memory, "used too much memory")
	case sandbox.Output:
		return Flooded(limits.Output)
	case sandbox.FileSize:
		return fault(adapter.Flood, "wrote too much to a file")
	}
	return fault(adapter.Crash, "went over the limit on %s", exit.Exceeded)
}

// Flooded gives the fault of printing more than most bytes.
func Flooded(most int64) *adapter.Fault {
	return fault(adapter.Flood, "printed more than %d bytes", most)
}

// BuildFailure gives the error of a build that was stopped, or nil if it ran
// to its end. A stopped build says nothing about whether the code compiles.
func BuildFailure(tool string, exit sandbox.Exit) error {
	switch {
	case exit.Exceeded != "":
		return fmt.Errorf("%s went over the limit on %s for a build", tool, exit.Exceeded)
	case Killed(exit):
		return fmt.Errorf("%s: %w", tool, ErrKilled)
	}
	return nil
}

// A Log keeps the start of what a tool prints, and discards the rest.
type Log struct {
	mu   sync.Mutex
	text []byte
}

const maxLog = 8 << 10

func (l *Log) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.text = append(l.text, p[:min(len(p), maxLog+1-len(l.text))]...)
	return len(p), nil
}

func (l *Log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return strings.TrimSpace(strings.ToValidUTF8(textfile.Clip(string(l.text), maxLog), "\uFFFD"))
}
