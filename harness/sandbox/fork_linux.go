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

// An outcome is the child's last call. It lies in memory that both processes share.
type outcome struct {
	index, result uintptr
	errno         syscall.Errno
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

// run forks, and returns when the child has made its last call, which must be
// execve or exit. result is that of the call before. The two processes share
// their file descriptors until then, so it may be one.
func (s *script) run() (pid int, result uintptr, err error) {
	defer s.pinned.Unpin()
	page, err := unix.Mmap(-1, 0, int(unsafe.Sizeof(outcome{})), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED|unix.MAP_ANONYMOUS)
	if err != nil {
		return 0, 0, fmt.Errorf("cannot map memory: %w", err)
	}
	last := (*outcome)(unsafe.Pointer(&page[0]))
	child, errno := fork(s.calls, last)
	if errno != 0 {
		return 0, 0, fmt.Errorf("cannot fork: %w", errno)
	}
	if last.errno != 0 || int(last.index) != len(s.calls)-1 {
		_, _ = awaitProgram(int(child))
		return 0, 0, fmt.Errorf("cannot %s: %w", s.calls[last.index].purpose, cmp.Or(last.errno, syscall.EINTR))
	}
	return int(child), last.result, nil
}

// The child has one thread and no working runtime: it must not allocate, grow
// its stack or take a signal. deafen has removed the handlers.
//
//go:nosplit
//go:norace
//go:noinline
func fork(calls []call, last *outcome) (uintptr, syscall.Errno) {
	pid, _, errno := syscall.RawSyscall6(unix.SYS_CLONE, unix.CLONE_VFORK|unix.CLONE_FILES|uintptr(unix.SIGCHLD), 0, 0, 0, 0, 0)
	if pid != 0 || errno != 0 {
		return pid, errno
	}
	for i := 0; i < len(calls) && last.errno == 0; i++ {
		c := &calls[i]
		last.index = uintptr(i)
		last.result, _, last.errno = syscall.RawSyscall6(c.number, c.args[0], c.args[1], c.args[2], c.args[3], c.args[4], c.args[5])
	}
	for {
		_, _, _ = syscall.RawSyscall6(unix.SYS_EXIT_GROUP, 127, 0, 0, 0, 0, 0)
	}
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
