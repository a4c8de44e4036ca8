package sandbox

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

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
	if p.Guards.all(ownUser) {
		id, lease, err := leaseUser()
		if err != nil {
			return err
		}
		p.User, warden.ExtraFiles = id, append(warden.ExtraFiles, lease)
	}
	return nil
}

// spawn confines and starts the program. The caller must call restore at the end.
func (p *plan) spawn() (pid int, restore func(), err error) {
	restore = func() {}
	s := &script{}
	s.deafen()
	unix.Umask(0o022) // the grader's own must not sway a grade
	// If the machine runs out of memory, the kernel should kill the program first.
	if score, err := unix.Open("/proc/self/oom_score_adj", unix.O_WRONLY|unix.O_CLOEXEC, 0); err == nil {
		was := readProc("self", "oom_score_adj")
		_, _ = unix.Write(score, []byte("1000"))
		defer func() { _, _ = unix.Write(score, []byte(was)) }()
	}
	if err := unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0); err != nil {
		return 0, restore, fmt.Errorf("cannot adopt orphans: %w", err)
	}
	v, err := p.view()
	if err != nil {
		return 0, restore, err
	}
	p.limit(s)
	if p.Guards.all(namespaces) {
		if err := v.enter(); err != nil {
			return 0, restore, err
		}
	}
	if p.Guards.all(ownUser) {
		if restore, err = lend(v.dir, p.User); err != nil {
			return 0, restore, err
		}
		if !p.Guards.some(namespaces | landlock) {
			self, _ := os.Executable()
			takeBack, allow := restore, v.deny(append(toStrings(p.Hidden), self), p.User)
			restore = func() { takeBack(); allow() }
		}
	}
	p.dropPrivileges(s)
	if err := errors.Join(p.checkAccess(s), p.restrict(s, v), p.execute(s)); err != nil {
		return 0, restore, err
	}
	pid, listener, err := s.run()
	if err == nil && p.Guards.brokered() {
		go broker{listener, v.dir}.serve()
	}
	return pid, restore, err
}

func (p *plan) limit(s *script) {
	s.add("start a session", unix.SYS_SETSID)
	limits := p.rlimits()
	// The margin holds the warden's threads, and lets a sample see the excess.
	limits[unix.RLIMIT_NPROC] = uint64(p.Limits.Processes) + 16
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

func kernelAtLeast(major, minor int) bool {
	var name unix.Utsname
	version := make([]int, 2)
	if unix.Uname(&name) == nil {
		_, _ = fmt.Sscanf(unix.ByteSliceToString(name.Release[:]), "%d.%d", &version[0], &version[1])
	}
	return slices.Compare(version, []int{major, minor}) >= 0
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
	s.add("forgo new privileges", unix.SYS_PRCTL, unix.PR_SET_NO_NEW_PRIVS, 1)
	s.add("die with the warden", unix.SYS_PRCTL, unix.PR_SET_PDEATHSIG, uintptr(unix.SIGKILL))
}

// checkAccess turns a path that the program could not use into a failure of the
// grader. Otherwise the program would fail, and the student be blamed.
func (p *plan) checkAccess(s *script) error {
	if p.Dir == "" {
		return nil
	}
	var as string
	if p.Guards.all(ownUser) && !p.Guards.some(namespaces|landlock) {
		as = " as an unprivileged user (without namespaces and Landlock, the path must be open to every user)"
	}
	dir, err := syscall.BytePtrFromString(p.Dir)
	s.add("enter "+p.Dir+as, unix.SYS_CHDIR, address(s, dir))
	for _, path := range append(when(as != "", p.Path), p.Read...) {
		name, bad := syscall.BytePtrFromString(path)
		err = errors.Join(err, bad)
		s.add("read "+path+as, unix.SYS_FACCESSAT, unix.AT_FDCWD&whole, address(s, name), unix.R_OK)
	}
	return err
}

// restrict adds seccomp last, so that the script's result is the broker's listener.
func (p *plan) restrict(s *script, v *view) error {
	if p.Guards.all(landlock) {
		ruleset, err := v.ruleset(p.Guards.all(namespaces))
		if err != nil {
			return err
		}
		if !p.Guards.all(namespaces) {
			allowOwnProc(s, ruleset)
		}
		s.add("apply Landlock", unix.SYS_LANDLOCK_RESTRICT_SELF, uintptr(ruleset))
	}
	if p.Guards.all(seccomp) {
		var flags uintptr
		if p.Guards.brokered() {
			if !kernelAtLeast(5, 5) {
				return errors.New("this kernel's seccomp cannot let a brokered call go ahead")
			}
			flags = unix.SECCOMP_FILTER_FLAG_NEW_LISTENER
			if kernelAtLeast(5, 19) {
				flags |= unix.SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV
			}
		}
		f := p.Guards.filter()
		s.pinned.Pin(&f[0])
		s.add("apply seccomp", unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, flags, address(s, &unix.SockFprog{Len: uint16(len(f)), Filter: &f[0]}))
	}
	return nil
}

func (p *plan) execute(s *script) error {
	if p.Path == "" {
		s.add("end the trial", unix.SYS_EXIT_GROUP)
		return nil
	}
	args, badArg := syscall.SlicePtrFromStrings(append([]string{p.Path}, toStrings(p.Args)...))
	env, badEnv := syscall.SlicePtrFromStrings(toStrings(p.Env))
	if badArg != nil || badEnv != nil {
		return errors.New("an argument or a variable holds a NUL byte")
	}
	s.add("run the program", unix.SYS_EXECVE, address(s, args[0]), address(s, &args[0]), address(s, &env[0]))
	return nil
}

// killRest returns when the warden has no descendants. Each orphan becomes its
// child, and a child's id cannot pass to another process until it is reaped.
func (p *plan) killRest(int) {
	self := strconv.Itoa(os.Getpid())
	for {
		reaped, err := syscall.Wait4(-1, nil, syscall.WNOHANG, nil)
		if err == syscall.ECHILD {
			return
		}
		if reaped > 0 {
			continue
		}
		if p.Guards.all(namespaces) && os.Getpid() == 1 {
			_ = syscall.Kill(-1, syscall.SIGKILL) // all in the namespace, at one stroke
		}
		for _, child := range childrenOf(self, threadsOf(self)) {
			pid := int(number(child))
			// The group goes first, and at one stroke. It lies in a session that the program made.
			if group, err := syscall.Getpgid(pid); err == nil && group > 1 {
				_ = syscall.Kill(-group, syscall.SIGKILL)
			}
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
		time.Sleep(200 * time.Microsecond)
	}
}
