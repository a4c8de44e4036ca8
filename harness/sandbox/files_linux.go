package sandbox

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// newPipe is os.Pipe, but only the given end, 0 or 1, is made ready for Go's
// poller. The other is the program's, and that work would be undone at once.
func newPipe(ours int) (r, w *os.File, err error) {
	var fds [2]int
	if err := unix.Pipe2(fds[:], unix.O_CLOEXEC); err != nil {
		return nil, nil, os.NewSyscallError("pipe2", err)
	}
	_, _ = unix.FcntlInt(uintptr(fds[ours]), unix.F_SETFL, unix.O_NONBLOCK) // it cannot fail on a new pipe
	return os.NewFile(uintptr(fds[0]), "|0"), os.NewFile(uintptr(fds[1]), "|1"), nil
}

func changeTime(stat *syscall.Stat_t) int64 { return stat.Ctim.Nano() }
