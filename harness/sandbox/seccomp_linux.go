package sandbox

import (
	"slices"

	"golang.org/x/sys/unix"
)

// What the filter can do with a system call.
const (
	allow     = unix.SECCOMP_RET_ALLOW
	refuse    = unix.SECCOMP_RET_ERRNO | uint32(unix.EPERM)
	unknown   = unix.SECCOMP_RET_ERRNO | uint32(unix.ENOSYS) // libraries then fall back on an older call
	askWarden = unix.SECCOMP_RET_USER_NOTIF
)

// newestCall is the last that these rules were written for. Later ones are
// unknown, and so are those of the x32 interface, whose numbers are higher.
const newestCall = unix.SYS_MSEAL

var refusedCalls = []uint32{
	// The network, and local services.
	unix.SYS_SOCKET, unix.SYS_CONNECT, unix.SYS_BIND,
	// Other processes.
	unix.SYS_PTRACE, unix.SYS_PROCESS_VM_READV, unix.SYS_PROCESS_VM_WRITEV, unix.SYS_KCMP, unix.SYS_PERF_EVENT_OPEN,
	unix.SYS_SETPRIORITY, unix.SYS_IOPRIO_SET, unix.SYS_SCHED_SETSCHEDULER, unix.SYS_SCHED_SETPARAM,
	unix.SYS_SCHED_SETATTR, unix.SYS_MIGRATE_PAGES, unix.SYS_MOVE_PAGES,
	// What is shared with them, or outlasts the program.
	unix.SYS_SHMGET, unix.SYS_SHMAT, unix.SYS_SHMCTL, unix.SYS_SEMGET, unix.SYS_SEMOP, unix.SYS_SEMTIMEDOP,
	unix.SYS_SEMCTL, unix.SYS_MSGGET, unix.SYS_MSGSND, unix.SYS_MSGRCV, unix.SYS_MSGCTL, unix.SYS_MQ_OPEN,
	unix.SYS_MQ_UNLINK, unix.SYS_ADD_KEY, unix.SYS_REQUEST_KEY, unix.SYS_KEYCTL,
	// Ways round the view of the file system.
	unix.SYS_UNSHARE, unix.SYS_SETNS, unix.SYS_MOUNT, unix.SYS_OPEN_BY_HANDLE_AT, unix.SYS_INOTIFY_ADD_WATCH,
	unix.SYS_FANOTIFY_INIT,
	// Parts of the kernel that no exercise needs.
	unix.SYS_BPF, unix.SYS_USERFAULTFD, unix.SYS_SYSLOG,
}

var unknownCalls = []uint32{
	// A filter cannot see what these are asked to do.
	unix.SYS_CLONE3, unix.SYS_OPENAT2, unix.SYS_IO_URING_SETUP, unix.SYS_PIDFD_OPEN, unix.SYS_PIDFD_SEND_SIGNAL,
	unix.SYS_PIDFD_GETFD, unix.SYS_FCHMODAT2,
	// These take memory or disk that the limits would miss.
	unix.SYS_MEMFD_CREATE, unix.SYS_MEMFD_SECRET,
}

var (
	unsupportedCalls = []uint32{
		unix.SYS_FALLOCATE, unix.SYS_SETXATTR, unix.SYS_LSETXATTR, unix.SYS_FSETXATTR,
		unix.SYS_REMOVEXATTR, unix.SYS_LREMOVEXATTR, unix.SYS_FREMOVEXATTR,
	}
	signalCalls = []uint32{unix.SYS_KILL, unix.SYS_TKILL, unix.SYS_TGKILL, unix.SYS_RT_SIGQUEUEINFO, unix.SYS_RT_TGSIGQUEUEINFO}
)

// The harmless ioctl requests that x/sys/unix does not name.
const fionbio, fionclex, fioclex = 0x5421, 0x5450, 0x5451

// A filter is a BPF program, or a part of one that ends in a verdict.
type filter []unix.SockFilter

func (g guards) filter() filter {
	const shared = unix.MAP_SHARED | unix.MAP_ANONYMOUS
	return slices.Concat(
		filter{load(4), jump(unix.BPF_JEQ, auditArch, 1, 0)}, verdict(unknown),
		filter{load(0), jump(unix.BPF_JGT, newestCall, 0, 1)}, verdict(unknown),
		on(verdict(refuse), refusedCalls...),
		on(verdict(unknown), unknownCalls...),
		on(verdict(unix.SECCOMP_RET_ERRNO|uint32(unix.EOPNOTSUPP)), unsupportedCalls...),
		// A datagram socket can send to any address, even as one of a pair.
		on(ifArg(1, 0xf, allow, refuse, unix.SOCK_STREAM, unix.SOCK_SEQPACKET), unix.SYS_SOCKETPAIR),
		on(ifArg(0, unix.CLONE_NEWUSER, allow, refuse, 0), unix.SYS_CLONE),
		on(ifArg(0, whole, allow, refuse, 0), unix.SYS_PRLIMIT64, unix.SYS_SCHED_SETAFFINITY),
		// An owner of a file descriptor is sent signals, and a lease holds up other readers.
		on(ifArg(1, whole, refuse, allow, unix.F_SETOWN, unix.F_SETOWN_EX, unix.F_SETLEASE, unix.F_NOTIFY), unix.SYS_FCNTL),
		on(ifArg(1, whole, allow, unix.SECCOMP_RET_ERRNO|uint32(unix.ENOTTY), unix.TIOCINQ, fionbio, fionclex, fioclex), unix.SYS_IOCTL),
		// These would hide open files and memory from the samples.
		on(ifArg(0, whole, refuse, allow, unix.PR_SET_DUMPABLE), unix.SYS_PRCTL),
		on(ifArg(3, shared, refuse, allow, shared), unix.SYS_MMAP),
		when(!g.all(namespaces), truncationRules()...),
		when(g.brokered(), brokerRules()...),
		verdict(allow),
	)
}

// truncationRules close what Landlock left open before its third version.
func truncationRules() filter {
	const mask = unix.O_ACCMODE | unix.O_TRUNC
	return slices.Concat(
		on(verdict(refuse), unix.SYS_TRUNCATE),
		on(ifArg(1, mask, refuse, allow, unix.O_TRUNC, mask), oldOpen...),
		on(ifArg(2, mask, refuse, allow, unix.O_TRUNC, mask), unix.SYS_OPENAT),
	)
}

// brokerRules cover what Landlock does not: the attributes of files and, before
// its sixth version, signals.
func brokerRules() filter {
	return slices.Concat(
		on(verdict(askWarden), slices.Concat(signalCalls, oldChmod, []uint32{unix.SYS_FCHMOD, unix.SYS_FCHMODAT, unix.SYS_UTIMENSAT})...),
		on(verdict(refuse), slices.Concat(oldAttributeCalls, []uint32{unix.SYS_FCHOWN, unix.SYS_FCHOWNAT})...),
	)
}

// on applies then to the given calls, and passes others on.
func on(then filter, calls ...uint32) (f filter) {
	if len(calls) == 0 {
		return nil
	}
	for i, call := range calls {
		f = append(f, jump(unix.BPF_JEQ, call, len(calls)-1-i, 0))
	}
	f[len(f)-1].Jf = uint8(len(then))
	return append(f, then...)
}

const whole = 1<<32 - 1

// ifArg decides by the masked low half of an argument, which is all that the
// kernel reads of the arguments in question.
func ifArg(index, mask, then, otherwise uint32, values ...uint32) filter {
	return slices.Concat(
		filter{load(16 + 8*index), {Code: unix.BPF_ALU | unix.BPF_AND | unix.BPF_K, K: mask}},
		on(verdict(then), values...),
		verdict(otherwise),
	)
}

// load reads from struct seccomp_data.
func load(offset uint32) unix.SockFilter {
	return unix.SockFilter{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, K: offset}
}

func jump(test uint16, value uint32, ifTrue, ifFalse int) unix.SockFilter {
	return unix.SockFilter{Code: unix.BPF_JMP | test | unix.BPF_K, K: value, Jt: uint8(ifTrue), Jf: uint8(ifFalse)}
}

func verdict(action uint32) filter { return filter{{Code: unix.BPF_RET | unix.BPF_K, K: action}} }
