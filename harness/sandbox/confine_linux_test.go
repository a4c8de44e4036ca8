package sandbox

import (
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mousegrade/mousegrade/internal/testkit"
)

func init() {
	acts["list"] = func(a []string) error {
		if !slices.Contains(namesIn(a[0]), "suite") {
			return os.ErrNotExist
		}
		return nil
	}
	acts["remove"] = func(a []string) error { return os.Remove(a[0]) }
	acts["truncate"] = func(a []string) error { return os.Truncate(a[0], 0) }
	acts["chmod"] = func(a []string) error { return os.Chmod(a[0], 0o777) }
	acts["fchmod"] = func(a []string) error { return must(os.Open(a[0])).Chmod(0o777) }
	acts["date"] = func(a []string) error { return os.Chtimes(a[0], time.Unix(1, 0), time.Unix(1, 0)) }
	acts["symlink"] = func(a []string) error { check(os.Symlink(a[1], "link")); return acts[a[0]]([]string{"link"}) }
	acts["link"] = func(a []string) error { return errors.Join(os.Link(a[0], "link"), acts["read"]([]string{"link"})) }
	acts["signal"] = func(a []string) error { return unix.Kill(atoi(a[0]), unix.SIGURG) }
	acts["signal-thread"] = func(a []string) error { return unix.Tgkill(atoi(a[0]), atoi(a[0]), unix.SIGURG) }
	acts["trace"] = func(a []string) error { return unix.PtraceSeize(atoi(a[0])) }
	acts["prlimit"] = func(a []string) error { return unix.Prlimit(atoi(a[0]), unix.RLIMIT_CORE, &unix.Rlimit{}, nil) }
	acts["unshare"] = func([]string) error {
		c := child("exit", "0")
		c.SysProcAttr = &unix.SysProcAttr{Cloneflags: unix.CLONE_NEWUSER}
		return c.Run()
	}
	acts["dial"] = func(a []string) error {
		conn, err := net.Dial(a[0], a[1])
		if err == nil {
			_, err = conn.Write([]byte("x"))
		}
		return err
	}
	acts["pair"] = func(a []string) error {
		pair, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_DGRAM, 0)
		if err != nil {
			return err
		}
		return unix.Sendto(pair[0], []byte("x"), 0, &unix.SockaddrUnix{Name: a[0]})
	}
	acts["open-files"] = func(a []string) error {
		for _, fd := range a {
			// What Go opens for itself is close-on-exec.
			if flags, err := unix.FcntlInt(uintptr(atoi(fd)), unix.F_GETFD, 0); err == nil && flags == 0 {
				fmt.Println(fd)
			}
		}
		return nil
	}
	acts["victim"] = func([]string) error {
		_ = unix.Prctl(unix.PR_SET_PTRACER, unix.PR_SET_PTRACER_ANY, 0, 0, 0) // Yama is not the guard under test
		check(os.WriteFile("ready", nil, 0o644))
		return linger([]string{"stay"})
	}
}

// targets makes files and listeners that are open to every user, so that
// nothing but the sandbox protects them, and a file that is not.
func targets(t *testing.T) (dir string, addresses map[string]string) {
	dir = must(os.MkdirTemp("", "sandbox-targets-"))
	t.Cleanup(func() { check(os.RemoveAll(dir)) })
	check(errors.Join(os.Mkdir(dir+"/tool", 0o755), os.Chmod(dir+"/tool", 0o755), os.WriteFile(dir+"/private", nil, 0o600)))
	for _, name := range []string{"/suite", "/spare", "/tool/lib"} {
		check(errors.Join(os.WriteFile(dir+name, []byte("expected"), 0o666), os.Chmod(dir+name, 0o666)))
	}
	addresses = map[string]string{}
	for name, at := range map[string][2]string{"tcp": {"tcp", "127.0.0.1:0"}, "unix": {"unix", dir + "/stream"}, "abstract": {"unix", "@" + dir}} {
		l := must(net.Listen(at[0], at[1]))
		t.Cleanup(func() { check(l.Close()) })
		addresses[name] = l.Addr().String()
	}
	for network, at := range map[string]string{"udp": "127.0.0.1:0", "unixgram": dir + "/datagram"} {
		l := must(net.ListenPacket(network, at))
		t.Cleanup(func() { check(l.Close()) })
		addresses[network] = l.LocalAddr().String()
	}
	check(errors.Join(os.Chmod(dir, 0o777), os.Chmod(dir+"/stream", 0o777), os.Chmod(dir+"/datagram", 0o777)))
	return dir, addresses
}

// victim starts a program with the current guards, and returns its id and folder.
func victim(t *testing.T) (pid, dir string) {
	c := guest(t, "victim")
	warden := strconv.Itoa(start(t, c).job.pid)
	eventually(t, "the victim is ready", func() bool { return exists(c.Dir + "/ready") })
	return childrenOf(warden, threadsOf(warden))[0], c.Dir
}

// Every attempt must succeed with no guard on, and fail wherever Probe does not
// report that gap.
func TestConfinement(t *testing.T) {
	checkConfinement(t, func(testing.TB) *Box { return nil })
}

func TestConfinementInABox(t *testing.T) {
	testkit.Long(t)
	checkConfinement(t, func(t testing.TB) *Box {
		b := must(NewBox(t.TempDir()))
		t.Cleanup(b.Close)
		return b
	})
}

// checkConfinement makes the attempts in the box that it is given, or each alone if that is nil.
func checkConfinement(t *testing.T, box func(testing.TB) *Box) {
	onMachines(t, append(usual, 0, landlock, seccomp), func(t *testing.T, g guards) {
		dir, at := targets(t)
		peer, peerDir := victim(t)
		use(t, 0)
		grader, _ := victim(t) // it runs as the grader's user, unconfined
		use(t, g)
		missing, boxed := strings.Join(Probe().Missing, "\n"), box(t)

		// The keys are the words by which Probe reports the gap.
		for excuses, attempts := range map[string][][]string{
			"can read": {
				{"read", dir + "/suite"}, {"list", dir}, {"symlink", "read", dir + "/suite"}, {"link", dir + "/suite"},
				{"read", "/proc/" + grader + "/cmdline"},
			},
			missingRead: {
				{"read", dir + "/private"}, {"read", peerDir + "/ready"}, {"read", "/proc/" + peer + "/cwd/ready"},
				{"read", "/proc/" + grader + "/environ"}, {"read", "/proc/" + grader + "/root" + dir + "/private"},
			},
			missingWrite + "|can write": {
				{"write", dir + "/new"}, {"write", dir + "/suite"}, {"write", dir + "/tool/lib"}, {"remove", dir + "/spare"},
				{"symlink", "write", dir + "/suite"},
			},
			missingWrite + "|can write|attributes": {{"truncate", dir + "/suite"}},
			missingWrite + "|attributes": {
				{"chmod", dir + "/suite"}, {"symlink", "chmod", dir + "/suite"}, {"fchmod", dir + "/tool/lib"},
				{"date", dir + "/suite"}, {"write", peerDir + "/new"}, {"write", "../new"},
			},
			missingNetwork: {
				{"dial", "tcp", at["tcp"]}, {"dial", "udp", at["udp"]}, {"dial", "unix", at["unix"]},
				{"dial", "unix", at["abstract"]}, {"pair", at["unixgram"]},
			},
			missingSignals: {
				{"signal", grader}, {"signal", "-" + grader}, {"signal-thread", grader}, {"trace", grader}, {"prlimit", grader},
				{"signal", peer}, {"trace", peer},
			},
		} {
			excused := slices.ContainsFunc(strings.Split(excuses, "|"), func(s string) bool { return strings.Contains(missing, s) })
			if excused && g != 0 {
				continue
			}
			for _, attempt := range attempts {
				c := guest(t, attempt...)
				c.Read = []string{dir + "/tool"}
				if boxed != nil {
					c.Dir = boxed.Dir()
					exit, err := boxed.Run(t.Context(), c)
					if err = errors.Join(err, boxed.Reset()); err != nil || (exit.Code == refused) != (g != 0) {
						t.Errorf("in a box, %q ended with %+v, %v", attempt, exit, err)
					}
					continue
				}
				expect(t, c, g != 0)
			}
		}
	})
}

func expect(t *testing.T, c Command, refusal bool) {
	t.Helper()
	want := map[bool]int{true: refused}[refusal]
	if exit, out := run(t, c); exit.Code != want {
		t.Errorf("%q ended with %+v, want code %d: %s", c.Args[1:], exit, want, out)
	}
}

func TestNoNestedNamespaces(t *testing.T) {
	onMachines(t, []guards{0, seccomp, namespaces}, func(t *testing.T, g guards) {
		if g == 0 && child("unshare").Run() != nil {
			t.Skip("this machine has no user namespaces")
		}
		expect(t, guest(t, "unshare"), g != 0)
	})
}

func TestInheritedFilesAreKeptBack(t *testing.T) {
	leak := must(unix.FcntlInt(os.Stdin.Fd(), unix.F_DUPFD, 9)) // without close-on-exec
	defer closeFD(leak)
	onMachines(t, usual, func(t *testing.T, _ guards) {
		c := guest(t, "open-files", fmt.Sprint(leak), fmt.Sprint(ordersFD), fmt.Sprint(reportsFD))
		for fd := leashFD; fd < 32; fd++ {
			c.Args = append(c.Args, fmt.Sprint(fd))
		}
		if out := succeed(t, c); out != "" {
			t.Errorf("inherited: %s", out)
		}
	})
	if out := must(child("open-files", fmt.Sprint(leak)).Output()); len(out) == 0 {
		t.Error("the file does not leak without the sandbox either")
	}
}

func TestSignalsWithinTheSandbox(t *testing.T) {
	onMachines(t, usual, func(t *testing.T, g guards) {
		if exit, out := run(t, shell(scratch(t), "sleep 20 & kill $!; wait $! || kill -ABRT $$")); exit.Code != 128+int(unix.SIGABRT) || exit.Signal != unix.SIGABRT {
			t.Errorf("got %+v: %s", exit, out)
		}
		// Whether or not these get through, the warden must live to report.
		if exit, out := run(t, shell(scratch(t), "for s in TERM SEGV KILL; do kill -$s $PPID || :; done; exit 7")); exit.Code != 7 {
			t.Errorf("signals to the warden gave %+v: %s", exit, out)
		}
	})
}

func TestLostWardenIsAnError(t *testing.T) {
	use(t, 0)
	if exit, err := Run(t.Context(), shell(scratch(t), "kill -KILL $PPID")); err == nil {
		t.Errorf("got %+v and no error", exit)
	}
}
