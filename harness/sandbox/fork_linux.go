package sandbox

import (
	"cmp"
	"fmt"
	"runtime"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A script is the system calls that a child makes between fork and exec.
// os/exec has no way to apply Landlock or seccomp there, and a second run of
// this binary to do so would double the cost of a start.
type script struct {
	calls  []call
	pinned runtime.Pinner
}

type call struct {
	purpose string // completes "cannot …"
	number  uintptr
	args    [6]uintptr
}

// An outcome tells how far the child came. It lies in memory that both processes share.
type outcome struct {
	begun int // calls
	errno syscall.Errno
}

func newOutcome() (*outcome, error) {
	page, err := unix.Mmap(-1, 0, int(unsafe.Sizeof(outcome{})), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED|unix.MAP_ANONYMOUS)
	if err != nil {
		return nil, fmt.Errorf("cannot map memory: %w", err)
	}
	return (*outcome)(unsafe.Pointer(&page[0])), nil
}

func (s *script) add(purpose string, number uintptr, args ...uintptr) {
	c := call{purpose: purpose, number: number}
	copy(c.args[:], args)
	s.calls = append(s.calls, c)
}

// address keeps a value in place until the script has run.
func address[T any](s *script, value *T) uintptr {
	s.pinned.Pin(value)
	return uintptr(unsafe.Pointer(value))
}

// run forks, and returns when the child has made its last call, which must be execve or exit.
func (s *script) run(last *outcome) (pid int, err error) {
	*last = outcome{}
	if pid = clone(s.calls, last); pid < 0 {
		return 0, fmt.Errorf("cannot fork: %w", syscall.Errno(-pid))
	}
	if last.errno == 0 && last.begun == len(s.calls) {
		return pid, nil
	}
	_, _ = awaitProgram(pid)
	if last.begun == len(s.calls) {
		return 0, fmt.Errorf("%w: %w", errExec, last.errno)
	}
	return 0, fmt.Errorf("cannot %s: %w", s.calls[max(last.begun-1, 0)].purpose, cmp.Or(last.errno, syscall.EINTR))
}

// deafen makes the warden ignore every signal that it can, and has the child
// start with none ignored or blocked, however the grader was started.
func (s *script) deafen() {
	const setSize = 8
	byDefault, ignore := address(s, &[4]uintptr{0}), address(s, &[4]uintptr{1}) // struct sigaction
	for signal := syscall.Signal(1); signal <= 64; signal++ {
		action := ignore
		switch signal {
		case unix.SIGKILL, unix.SIGSTOP:
			continue
		case unix.SIGCHLD: // if it is ignored, exit codes are lost
			action = byDefault
		}
		// An emulator may keep some signals for itself.
		if _, _, errno := syscall.RawSyscall6(unix.SYS_RT_SIGACTION, uintptr(signal), action, 0, setSize, 0, 0); errno == 0 {
			s.add("reset a signal", unix.SYS_RT_SIGACTION, uintptr(signal), byDefault, 0, setSize)
		}
	}
	s.add("unblock signals", unix.SYS_RT_SIGPROCMASK, unix.SIG_SETMASK, address(s, new(uint64)), 0, setSize)
}
