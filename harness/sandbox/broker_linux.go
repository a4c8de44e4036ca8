package sandbox

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A broker answers the calls that the filter cannot judge by their arguments.
// It lets signals through to the program's own processes, and changes modes and
// times for it within the scratch folder.
type broker struct {
	listener uintptr
	dir      string
}

// A question is struct seccomp_notif.
type question struct {
	id     uint64
	thread uint32
	_      uint32
	call   uint32
	_      uint32
	_      uint64
	args   [6]uint64
}

// An answer is struct seccomp_notif_resp.
type answer struct {
	id    uint64
	_     int64
	errno int32 // negated
	flags uint32
}

func (b broker) serve() {
	for {
		var q question
		_, _, errno := unix.Syscall(unix.SYS_IOCTL, b.listener, unix.SECCOMP_IOCTL_NOTIF_RECV, uintptr(unsafe.Pointer(&q)))
		if errno == unix.EINTR || errno == unix.ENOENT && !b.deserted() { // the caller was interrupted, or is gone
			continue
		}
		if errno != 0 {
			closeFD(int(b.listener)) // the calls fail from now on
			return
		}
		a := b.answer(&q)
		_, _, _ = unix.Syscall(unix.SYS_IOCTL, b.listener, unix.SECCOMP_IOCTL_NOTIF_SEND, uintptr(unsafe.Pointer(&a)))
	}
}

// deserted reports whether every process under the filter has ended.
func (b broker) deserted() bool {
	fds := []unix.PollFd{{Fd: int32(b.listener)}}
	_, err := unix.Poll(fds, 0)
	return err == nil && fds[0].Revents&unix.POLLHUP != 0
}

func (b broker) answer(q *question) answer {
	a := answer{id: q.id}
	var err error
	if !slices.Contains(signalCalls, q.call) {
		err = b.change(q)
	} else if err = maySignal(int(int32(q.args[0]))); err == nil {
		// The target is in a register, so it cannot have changed since.
		a.flags = unix.SECCOMP_USER_NOTIF_FLAG_CONTINUE
	}
	if err != nil {
		errno := unix.EPERM
		errors.As(err, &errno)
		a.errno = -int32(errno)
	}
	return a
}

// maySignal allows a process or thread that descends from the warden, or the
// group of one. The program has its own session, so its groups hold no others.
func maySignal(target int) error {
	if target == 0 {
		return nil
	}
	stat, ok := readStat(strconv.Itoa(max(target, -target)))
	if !ok {
		return unix.ESRCH
	}
	for self := strconv.Itoa(os.Getpid()); ok; stat, ok = readStat(stat.parent) {
		if stat.parent == self {
			return nil
		}
	}
	return unix.EPERM
}

// change makes the call itself, on a file that it has opened and checked. If
// the program's call went ahead, the path could be swapped in between.
func (b broker) change(q *question) error {
	from, path, value, flags := q.args[0], q.args[1], q.args[2], 0
	switch q.call {
	case unix.SYS_FCHMODAT:
	case unix.SYS_FCHMOD:
		path, value = 0, q.args[1]
	case unix.SYS_UTIMENSAT:
		if q.args[3]&unix.AT_SYMLINK_NOFOLLOW != 0 {
			flags = unix.O_NOFOLLOW
		}
	default: // chmod
		from, path, value = unix.AT_FDCWD&whole, q.args[0], q.args[1]
	}
	fd, err := q.open(int(int32(from)), path, flags)
	if err != nil {
		return err
	}
	defer closeFD(fd)
	if name, _ := os.Readlink(pathOf(fd)); !within(name, b.dir) {
		return unix.EPERM
	}
	if q.call != unix.SYS_UTIMENSAT {
		return unix.Chmod(pathOf(fd), uint32(value)&0o777)
	}
	times := [2]unix.Timespec{{Nsec: unix.UTIME_NOW}, {Nsec: unix.UTIME_NOW}}
	if raw := unsafe.Slice((*byte)(unsafe.Pointer(&times)), unsafe.Sizeof(times)); value != 0 && q.peek(value, raw) < len(raw) {
		return unix.EFAULT
	}
	return unix.UtimesNanoAt(unix.AT_FDCWD, pathOf(fd), times[:], 0)
}

// open finds the file that the caller means by a descriptor and the address of
// a path, which may be nil.
func (q *question) open(from int, address uint64, flags int) (int, error) {
	start := q.proc() + "fd/" + strconv.Itoa(from)
	if from == unix.AT_FDCWD {
		start = q.proc() + "cwd"
	}
	if address == 0 {
		return unix.Open(start, unix.O_PATH|unix.O_CLOEXEC, 0)
	}
	buf := make([]byte, unix.PathMax)
	name, _, ok := bytes.Cut(buf[:q.peek(address, buf)], []byte{0})
	if !ok {
		return 0, unix.EFAULT
	}
	path := string(name)
	if rest, ok := strings.CutPrefix(path, "/proc/self/"); ok { // glibc's lchmod
		path = q.proc() + rest
	} else if !strings.HasPrefix(path, "/") {
		path = start + "/" + path
	}
	return unix.Open(path, unix.O_PATH|unix.O_CLOEXEC|flags, 0)
}

func (q *question) proc() string { return "/proc/" + strconv.Itoa(int(q.thread)) + "/" }

// peek reads as much of the caller's memory as is there.
func (q *question) peek(address uint64, buf []byte) int {
	memory, err := os.Open(q.proc() + "mem")
	if err != nil {
		return 0
	}
	defer closeAll(memory)
	n, _ := memory.ReadAt(buf, int64(address))
	return n
}
