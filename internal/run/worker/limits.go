package worker

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// ErrKilled is the failure of a process that something else ended.
var ErrKilled = errors.New("the process was killed from outside the grader; the machine may be short of memory")

// Killed reports whether a build or a worker was ended by SIGKILL or SIGTERM
// although it kept its limits. That is the machine's doing, as far as can be told.
// It goes by the code, because a shell or a supervisor passes such a signal on as one.
func Killed(exit sandbox.Exit) bool {
	return exit.Exceeded == "" && (exit.Code == 128+9 || exit.Code == 128+15)
}

// refusals holds what programs print when the sandbox or the machine, and not a
// bug of theirs, has stopped them. The kernel tells only the program of a refusal.
var refusals = []struct {
	sign   *regexp.Regexp
	reason string
}{
	{
		regexp.MustCompile(`(?i)no space left on device|disk quota exceeded`),
		"the disk filled up; make room, or set TMPDIR to another folder",
	},
	{
		regexp.MustCompile(`SemLock\(\n(?:.*\n){0,4}\w+Error: \[Errno (?:2|13|30|38)\].*|/dev/shm.*(?i:permission denied)|(?i:permission denied).*/dev/shm`),
		"the program needs /dev/shm, which confinement offers only on Linux with user namespaces",
	},
	{
		regexp.MustCompile(`LeakSanitizer has encountered a fatal error|Sanitizer: CHECK failed: sanitizer_(?:procmaps|linux)`),
		"a sanitizer cannot work in this machine's confinement; build without -fsanitize",
	},
	{
		regexp.MustCompile(`(?i)read-only file system|/tmp/[^/\s]+\s.*permission denied|permission denied.*/tmp/[^/\s]+(?:\s|$)`),
		"confinement refused a write outside the program's own folder and $TMPDIR",
	},
	{
		// An interpreter may say "not implemented" of its own accord, so those words need an error number.
		regexp.MustCompile(`(?m)(?:: |\] )[Oo]peration not permitted(?:$|:| \()|\bEPERM\b|\bENOSYS\b|Network is unreachable|` +
			`\[Errno (?:38|95)\]|\(os error (?:38|95)\)`),
		"confinement refused a system call, as it does for sockets, tracing and shared memory",
	},
}

// Refused gives the error of a failed program whose log shows that confinement
// or a full disk stopped it, or nil. What also stands in given, the program's
// own input, is no such sign.
func Refused(log string, given ...string) error {
	if log == "" {
		return nil
	}
	for _, r := range refusals {
		at := r.sign.FindStringIndex(log)
		if at == nil {
			continue
		}
		words := strings.Trim(log[at[0]:at[1]], ":]( \n")
		if slices.ContainsFunc(given, func(text string) bool { return strings.Contains(text, words) }) {
			continue
		}
		line, _, _ := strings.Cut(log[strings.LastIndexByte(log[:at[1]-1], '\n')+1:], "\n")
		return fmt.Errorf("%s: %s", r.reason, Shorten(strings.TrimSpace(line), 300))
	}
	return nil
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
