package command

import (
	"fmt"
	"regexp"
	"syscall"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

var (
	outOfMemory = regexp.MustCompile(`(?m)^Exception in thread .* java\.lang\.OutOfMemoryError|^Exception: java\.lang\.OutOfMemoryError|^MemoryError\b|JavaScript heap out of memory|^memory allocation of \d+ bytes failed`)
	outOfStack  = regexp.MustCompile(`(?m)^Exception in thread .* java\.lang\.StackOverflowError|^(Recursion|Runtime)Error: maximum recursion depth|^RangeError: Maximum call stack size|^fatal (runtime )?error: stack overflow|^Fatal error: exception Stack.overflow|ERROR: AddressSanitizer: stack-overflow`)
)

// signals describes the usual signals, and holds what a shell prints when one ends its child.
var signals = map[syscall.Signal]struct {
	name  string
	shell *regexp.Regexp
}{
	syscall.SIGILL:  {"an illegal instruction", shellReport("Illegal instruction")},
	syscall.SIGABRT: {"an abort", shellReport("Abort(ed| trap)")},
	syscall.SIGBUS:  {"a bus error", shellReport("Bus error")},
	syscall.SIGFPE:  {"an arithmetic fault", shellReport("Floating.point exception")},
	syscall.SIGKILL: {"SIGKILL", shellReport("Killed")},
	syscall.SIGSEGV: {"a segmentation fault", shellReport("Segmentation fault")},
}

func shellReport(words string) *regexp.Regexp {
	return regexp.MustCompile(`(?m)(^|: line \d+: +\d+ )` + words + `\b`)
}

// ending judges how a program that kept its limits has ended. It recognises the
// ends that are no report of an error: without that, endless recursion would
// pass a case that expects one. An error means that the program is not to blame.
func ending(exit sandbox.Exit, stderr string, req adapter.Request) (*adapter.Fault, error) {
	signal := signalOf(exit, stderr)
	switch {
	case exit.Code == 0:
		return nil, nil
	case signal == syscall.SIGKILL || signal == syscall.SIGTERM:
		return nil, worker.ErrKilled
	case outOfMemory.MatchString(stderr):
		return &adapter.Fault{Kind: adapter.Memory, Message: "used too much memory"}, nil
	case outOfStack.MatchString(stderr):
		return &adapter.Fault{Kind: adapter.Stack, Message: "overflowed the stack"}, nil
	}
	if err := worker.Refused(stderr, req.Source, req.Input); err != nil || signal == 0 {
		return nil, err
	}
	fault := &adapter.Fault{Kind: adapter.Crash, Message: fmt.Sprintf("was ended by signal %d (%v)", int(signal), signal)}
	if known, ok := signals[signal]; ok {
		fault.Message = "was ended by " + known.name
	}
	if signal == syscall.SIGABRT {
		fault.Kind = adapter.Raised // this is how C++ ends on an exception that nothing catches
	}
	return fault, nil
}

// signalOf gives the signal that ended a program, or 0. A shell that runs the
// program turns the signal into an exit code, but also says so.
func signalOf(exit sandbox.Exit, stderr string) syscall.Signal {
	passedOn := syscall.Signal(exit.Code - 128)
	if known, ok := signals[passedOn]; ok && known.shell.MatchString(stderr) {
		return passedOn
	}
	return exit.Signal
}
