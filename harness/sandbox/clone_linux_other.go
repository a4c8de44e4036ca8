//go:build linux && !amd64

package sandbox

import (
	"syscall"

	"golang.org/x/sys/unix"
)

// clone makes the calls in a child, and returns the child's id or a negated error
// number. The child has one thread and no working runtime: it must not allocate,
// grow its stack or take a signal. deafen has removed the handlers.
//
//go:nosplit
//go:norace
//go:noinline
func clone(calls []call, last *outcome) int {
	pid, _, errno := syscall.RawSyscall6(unix.SYS_CLONE, unix.CLONE_VFORK|uintptr(unix.SIGCHLD), 0, 0, 0, 0, 0)
	if errno != 0 {
		return -int(errno)
	}
	if pid != 0 {
		return int(pid)
	}
	for i := 0; i < len(calls) && last.errno == 0; i++ {
		c := &calls[i]
		last.begun++
		_, _, last.errno = syscall.RawSyscall6(c.number, c.args[0], c.args[1], c.args[2], c.args[3], c.args[4], c.args[5])
	}
	for {
		_, _, _ = syscall.RawSyscall6(unix.SYS_EXIT_GROUP, 127, 0, 0, 0, 0, 0)
	}
}
