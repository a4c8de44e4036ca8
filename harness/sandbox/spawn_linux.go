package sandbox

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	defaultLang = "C.UTF-8"
	ownFiles    = "/proc/self/fd"
)

// prepare runs in the grader, before the warden starts.
func (p *plan) prepare(warden *exec.Cmd) error {
	warden.Path = "/proc/self/exe" // works below a closed folder, and after an upgrade
	if p.Guards.all(namespaces) {
		p.isolate(warden.SysProcAttr)
	}
	return nil
}

// A spawner is the part of the warden that confines and starts programs.
type spawner struct {
	plan
	view     *view
	undo     []func()
	common   script // the calls that every child makes first
	outcome  *outcome
	null     int    // /dev/null, opened within the confinement
	oomScore int    // the warden's oom_score_adj, or -1
	ownScore []byte // and its value
	ruleset  int    // for Landlock
	started  int    // programs so far
}

// setUp does all that need be done only once. The caller must call restore at the end.
func (k *spawner) setUp() (err error) {
	k.common.deafen()
	k.common.calls = slices.Grow(k.common.calls, 64)
	unix.Umask(0o022) // the grader's own must not sway a grade
	k.oomScore, _ = unix.Open("/proc/self/oom_score_adj", unix.O_WRONLY|unix.O_CLOEXEC, 0)
	k.ownScore = []byte(readProc("self", "oom_score_adj"))
	if err := unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0); err != nil {
		return fmt.Errorf("cannot adopt orphans: %w", err)
	}
	if k.outcome, err = newOutcome(); err != nil {
		return err
	}
	if k.view, err = k.plan.view(); err != nil {
		return err
	}
	if k.Guards.all(namespaces) {
		if err := k.view.enter(); err != nil {
			return err
		}
	}
	if k.null, err = unix.Open(os.DevNull, unix.O_RDWR|unix.O_CLOEXEC, 0); err != nil {
		return fmt.Errorf("cannot open %s: %w", os.DevNull, err)
	}
	if !k.Guards.all(ownUser) || k.Dir == "" {
		return nil
	}
	if !k.Guards.some(namespaces | landlock) {
		self, _ := os.Executable()
		k.undo = append(k.undo, k.view.deny(append(toStrings(k.Hidden), self), k.User))
	}
	if k.Lend {
		var takeBack func()
		takeBack, err = lend(k.view.dir, k.User)
		k.undo = append(k.undo, takeBack)
	}
	return err
}

func (k *spawner) restore() {
	for _, undo := range k.undo {
		undo()
	}
}

// filterThread applies seccomp to the thread that forks, from which each program
// inherits it. The kernel would otherwise compile the filter for each program.
func (k *spawner) filterThread() error {
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return fmt.Errorf("cannot forgo new privileges: %w", err)
	}
	if !k.Guards.all(seccomp) {
		return nil
	}
	var flags uintptr
	if k.Guards.brokered() {
		if !kernelAtLeast(5, 5) {
			return errors.New("this kernel's seccomp cannot let a brokered call go ahead")
		}
		flags = unix.SECCOMP_FILTER_FLAG_NEW_LISTENER
		if kernelAtLeast(5, 19) {
			flags |= unix.SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV
		}
	}
	f := k.Guards.filter()
	program := &unix.SockFprog{Len: uint16(len(f)), Filter: &f[0]}
	listener, _, errno := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, flags, uintptr(unsafe.Pointer(program)))
	if errno != 0 {
		return fmt.Errorf("cannot apply seccomp: %w", errno)
	}
	if k.Guards.brokered() {
		go broker{listener, k.view.dir}.serve()
	}
	return nil
}

// spawn confines and starts a program.
func (k *spawner) spawn(o *order, stdio []int) (pid int, err error) {
	s := &script{calls: k.common.calls} // the rest goes into the spare room behind these
	defer s.pinned.Unpin()
	if err := k.connect(s, stdio); err != nil {
		return 0, err
	}
	k.limit(s, o)
	k.dropPrivileges(s)
	if err := errors.Join(k.checkAccess(s, o), k.restrict(s), o.execute(s)); err != nil {
		return 0, err
	}
	k.started++
	// If the machine runs out of memory, the kernel should kill the program first.
	_, _ = unix.Write(k.oomScore, []byte("1000"))
	defer func() { _, _ = unix.Write(k.oomScore, k.ownScore) }()
	return s.run(k.outcome)
}

// connect gives the program its standard streams.
func (k *spawner) connect(s *script, stdio []int) error {
	if len(stdio) != 3 {
		return errors.New("the standard streams did not reach the warden")
	}
	for to, fd := range stdio {
		if !isPipe(fd) {
			fd = k.null // on a read-only mount, even its owner cannot change its mode
		} else if k.Guards.all(ownUser) {
			_ = unix.Fchown(fd, k.User, k.User) // or the program could not open /dev/stdout
		}
		s.add("connect a stream", unix.SYS_DUP3, uintptr(fd), uintptr(to))
	}
	return nil
}

func (p *plan) limit(s *script, o *order) {
	s.add("start a session", unix.SYS_SETSID)
	limits := o.rlimits()
	// The margin holds the warden's threads, and lets a sample see the excess.
	limits[unix.RLIMIT_NPROC] = uint64(o.Limits.Processes) + 16
	if !p.Guards.all(ownUser) && (!p.Guards.all(namespaces) || !kernelAtLeast(5, 14)) {
		// The kernel counts all of the user's threads, so leave them room to grow.
		_, threads, _ := strings.Cut(readProc("loadavg"), "/")
		threads, _, _ = strings.Cut(threads, " ")
		limits[unix.RLIMIT_NPROC] += uint64(number(threads)) + 2048
	}
	for resource, bound := range limits {
		s.add("set a resource limit", unix.SYS_PRLIMIT64, 0, uintptr(resource), address(s, lowered(resource, bound)))
	}
}

var kernelVersion = sync.OnceValue(func() []int {
	var name unix.Utsname
	version := make([]int, 2)
	if unix.Uname(&name) == nil {
		_, _ = fmt.Sscanf(unix.ByteSliceToString(name.Release[:]), "%d.%d", &version[0], &version[1])
	}
	return version
})

func kernelAtLeast(major, minor int) bool {
	return slices.Compare(kernelVersion(), []int{major, minor}) >= 0
}

// dropPrivileges leaves the program no capabilities, with one exception. Where
// namespaces or Landlock decide what an unprivileged user sees, it may ignore
// file modes, so that a toolchain below root's closed home folder still works.
func (p *plan) dropPrivileges(s *script) {
	const noSetuidFixup = 1 << 2
	var kept uint32
	if id := uintptr(p.User); p.Guards.all(ownUser) {
		if p.Guards.some(namespaces | landlock) {
			kept = 1 << unix.CAP_DAC_OVERRIDE
			s.add("keep a capability", unix.SYS_PRCTL, unix.PR_SET_SECUREBITS, noSetuidFixup)
		}
		s.add("leave root's groups", unix.SYS_SETGROUPS)
		s.add("change group", unix.SYS_SETRESGID, id, id, id)
		s.add("change user", unix.SYS_SETRESUID, id, id, id)
	}
	s.add("drop capabilities", unix.SYS_CAPSET,
		address(s, &unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}),
		address(s, &[2]unix.CapUserData{{Effective: kept, Permitted: kept, Inheritable: kept}}))
	if kept != 0 {
		s.add("pass on a capability", unix.SYS_PRCTL, unix.PR_CAP_AMBIENT, unix.PR_CAP_AMBIENT_RAISE, unix.CAP_DAC_OVERRIDE)
	}
	s.add("die with the warden", unix.SYS_PRCTL, unix.PR_SET_PDEATHSIG, uintptr(unix.SIGKILL))
}

// checkAccess turns a path that the program could not use into a failure of the
// grader. Otherwise the program would fail, and the student be blamed.
func (k *spawner) checkAccess(s *script, o *order) error {
	if k.Dir == "" {
		return nil
	}
	var as string
	if k.Guards.all(ownUser) && !k.Guards.some(namespaces|landlock) {
		as = " as an unprivileged user (without namespaces and Landlock, the path must be open to every user)"
	}
	dir, err := syscall.BytePtrFromString(k.Dir)
	s.add("enter "+k.Dir+as, unix.SYS_CHDIR, address(s, dir))
	for _, path := range slices.Concat(when(as != "" && !within(o.Path, k.Dir), o.Path), when(k.started == 0, k.Read...)) {
		name, bad := syscall.BytePtrFromString(path)
		err = errors.Join(err, bad)
		s.add("read "+path+as, unix.SYS_FACCESSAT, unix.AT_FDCWD&whole, address(s, name), unix.R_OK)
	}
	return err
}

// restrict applies Landlock. Without namespaces each program adds a rule for
// itself, so the ruleset is made anew before it grows large.
func (k *spawner) restrict(s *script) (err error) {
	if !k.Guards.all(landlock) {
		return nil
	}
	isolated := k.Guards.all(namespaces)
	if k.ruleset == 0 || !isolated && k.started%100 == 99 {
		if k.ruleset != 0 {
			closeFD(k.ruleset)
		}
		if k.ruleset, err = k.view.ruleset(isolated); err != nil {
			return err
		}
	}
	if !isolated {
		allowOwnProc(s, k.ruleset)
	}
	s.add("apply Landlock", unix.SYS_LANDLOCK_RESTRICT_SELF, uintptr(k.ruleset))
	return nil
}

func (o *order) execute(s *script) error {
	if o.Path == "" {
		s.add("end the trial", unix.SYS_EXIT_GROUP)
		return nil
	}
	args, badArg := syscall.SlicePtrFromStrings(append([]string{o.Path}, toStrings(o.Args)...))
	env, badEnv := syscall.SlicePtrFromStrings(toStrings(o.Env))
	if badArg != nil || badEnv != nil {
		return errors.New("an argument or a variable holds a NUL byte")
	}
	s.add("run the program", unix.SYS_EXECVE, address(s, args[0]), address(s, &args[0]), address(s, &env[0]))
	return nil
}
