package sandbox

import (
	"fmt"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The rules are made by bare system calls because they must bind a child
// between fork and exec, where a library cannot run, and never the warden.

const (
	readFile = unix.LANDLOCK_ACCESS_FS_READ_FILE | unix.LANDLOCK_ACCESS_FS_EXECUTE
	readTree = readFile | unix.LANDLOCK_ACCESS_FS_READ_DIR
	useNull  = unix.LANDLOCK_ACCESS_FS_READ_FILE | unix.LANDLOCK_ACCESS_FS_WRITE_FILE
)

func landlockVersion() int {
	version, _, errno := unix.Syscall(unix.SYS_LANDLOCK_CREATE_RULESET, 0, 0, unix.LANDLOCK_CREATE_RULESET_VERSION)
	if errno != 0 {
		return 0
	}
	return int(version)
}

// handledBy returns all that a version of Landlock can forbid and we want forbidden.
func handledBy(version int) unix.LandlockRulesetAttr {
	attr := unix.LandlockRulesetAttr{Handled_access_fs: unix.LANDLOCK_ACCESS_FS_REFER - 1}
	if version >= 2 {
		attr.Handled_access_fs |= unix.LANDLOCK_ACCESS_FS_REFER
	}
	if version >= 3 {
		attr.Handled_access_fs |= unix.LANDLOCK_ACCESS_FS_TRUNCATE
	}
	if version >= 4 {
		attr.Handled_access_net = unix.LANDLOCK_ACCESS_NET_BIND_TCP | unix.LANDLOCK_ACCESS_NET_CONNECT_TCP
	}
	if version >= 6 {
		attr.Scoped = unix.LANDLOCK_SCOPE_ABSTRACT_UNIX_SOCKET | unix.LANDLOCK_SCOPE_SIGNAL
	}
	return attr
}

// ruleset returns a Landlock ruleset that allows the view and nothing else.
// With namespaces, mounts have covered the closed paths already.
func (v *view) ruleset(isolated bool) (int, error) {
	attr := handledBy(landlockVersion())
	fd, _, errno := unix.Syscall(unix.SYS_LANDLOCK_CREATE_RULESET, uintptr(unsafe.Pointer(&attr)), unsafe.Sizeof(attr), 0)
	if errno != 0 {
		return 0, os.NewSyscallError("landlock_create_ruleset", errno)
	}
	rules := map[string]uint64{}
	if isolated {
		rules["/proc"] = readTree
	} else {
		v.divideAroundClosed()
	}
	for _, path := range v.borders() {
		if v.marks[path] {
			rules[path] = readTree
		}
	}
	rules[os.DevNull] = useNull
	if v.dir != "" {
		rules[v.dir] = attr.Handled_access_fs &^ (unix.LANDLOCK_ACCESS_FS_MAKE_CHAR | unix.LANDLOCK_ACCESS_FS_MAKE_BLOCK)
		if v.shared {
			rules[sharedMemory] = rules[v.dir]
		}
	}
	for path, access := range rules {
		if err := allowBeneath(fd, path, access); err != nil && !unreachable(err) {
			return 0, fmt.Errorf("cannot make a Landlock rule for %s: %w", path, err)
		}
	}
	return int(fd), nil
}

// allowOwnProc has the child add its own folder in /proc to a ruleset, because
// sanitizers and some runtimes read it. The processes that it starts get none.
func allowOwnProc(s *script, ruleset int) {
	self := []byte("/proc/self\x00")
	const fd = ordersFD // once the child has closed it, this is the number of its next file
	s.add("close the orders", unix.SYS_CLOSE, fd)
	s.add("open /proc/self", unix.SYS_OPENAT, unix.AT_FDCWD&whole, address(s, &self[0]), unix.O_PATH|unix.O_CLOEXEC)
	rule := &unix.LandlockPathBeneathAttr{Allowed_access: readTree, Parent_fd: fd}
	s.add("allow /proc/self", unix.SYS_LANDLOCK_ADD_RULE, uintptr(ruleset), unix.LANDLOCK_RULE_PATH_BENEATH, address(s, rule))
}

func allowBeneath(ruleset uintptr, path string, access uint64) error {
	fd, err := unix.Open(path, unix.O_PATH|unix.O_CLOEXEC|unix.O_DIRECTORY, 0)
	if err == unix.ENOTDIR {
		access &^= unix.LANDLOCK_ACCESS_FS_READ_DIR
		fd, err = unix.Open(path, unix.O_PATH|unix.O_CLOEXEC, 0)
	}
	if err != nil {
		return err
	}
	defer closeFD(fd)
	rule := unix.LandlockPathBeneathAttr{Allowed_access: access, Parent_fd: int32(fd)}
	_, _, errno := unix.Syscall6(unix.SYS_LANDLOCK_ADD_RULE, ruleset, unix.LANDLOCK_RULE_PATH_BENEATH, uintptr(unsafe.Pointer(&rule)), 0, 0, 0)
	if errno != 0 {
		return errno
	}
	return nil
}

func closeFD(fd int) { _ = unix.Close(fd) }
