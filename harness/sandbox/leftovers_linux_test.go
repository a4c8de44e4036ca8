package sandbox

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func init() {
	// A daemon is a grandchild in a session of its own. It holds a lock while it lives.
	acts["daemon"] = func(a []string) error {
		check(child("detach").Run())
		for !exists("ready") {
			time.Sleep(time.Millisecond)
		}
		return linger(a)
	}
	acts["detach"] = func([]string) error {
		c := child("hold")
		c.SysProcAttr = &unix.SysProcAttr{Setsid: true}
		return c.Start()
	}
	acts["hold"] = func([]string) error {
		check(unix.Flock(must(unix.Open("lock", unix.O_CREAT|unix.O_RDWR, 0o644)), unix.LOCK_EX))
		check(os.WriteFile("ready", nil, 0o644))
		for exists("ready") {
			time.Sleep(20 * time.Millisecond)
		}
		return nil
	}
	acts["grader"] = func(a []string) error {
		_, err := Run(context.Background(), Command{Path: guestPath, Args: []string{"guest", "daemon", "stay"}, Dir: a[0]})
		return err
	}
	acts["burn"] = func(a []string) error {
		for used := (unix.Timespec{}); time.Duration(used.Nano()) < must(time.ParseDuration(a[0])); {
			check(unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &used))
		}
		return nil
	}
	acts["unlinked"] = func(a []string) error {
		for range 30 {
			fd := must(unix.Open("f", unix.O_CREAT|unix.O_WRONLY, 0o644))
			check(os.Remove("f"))
			must(unix.Write(fd, make([]byte, 100_000)))
		}
		return linger(a)
	}
	acts["hidden"] = func([]string) error {
		check(os.Mkdir("d", 0o300))
		check(os.Chdir("d"))
		return acts["files"]([]string{"30", "100000"})
	}
	acts["deep"] = func([]string) error { return os.MkdirAll(strings.Repeat("d/", maxDepth+1), 0o700) }
	acts["reserve"] = func([]string) error {
		must(unix.Mmap(-1, 0, 64<<30, unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS))
		time.Sleep(4 * sampleEvery)
		return nil
	}
}

func daemonLives(dir string) bool {
	f := must(os.Open(filepath.Join(dir, "lock")))
	defer closeAll(f)
	return unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB) != nil
}

func TestNoProcessStaysBehind(t *testing.T) {
	bare := child("daemon", "leave")
	bare.Dir = scratch(t)
	if check(bare.Run()); !daemonLives(bare.Dir) {
		t.Error("the daemon does not survive without the sandbox either")
	}
	onMachines(t, append(usual, 0), func(t *testing.T, _ guards) {
		c := guest(t, "daemon", "leave")
		if succeed(t, c); daemonLives(c.Dir) {
			t.Error("the daemon outlived Wait")
		}
		for _, signal := range []unix.Signal{unix.SIGINT, unix.SIGKILL} {
			dir := scratch(t)
			grader := child("grader", dir)
			grader.SysProcAttr = &unix.SysProcAttr{Setpgid: true}
			check(grader.Start())
			eventually(t, "the daemon runs", func() bool { return exists(dir+"/ready") && daemonLives(dir) })
			check(unix.Kill(-grader.Process.Pid, signal)) // to the group, as a terminal does
			_ = grader.Wait()
			eventually(t, "the daemon is gone after "+signal.String(), func() bool { return !daemonLives(dir) })
		}
	})
}

func TestLimitsOnEveryMachine(t *testing.T) {
	onMachines(t, usual, func(t *testing.T, _ guards) {
		exceeds(t, Memory, Limits{Memory: 24 << 20}, "via", "allocate", "32", "stay")
		exceeds(t, CPU, Limits{CPU: 50 * time.Millisecond}, "via", "spin")
		exceeds(t, Idle, Limits{CPU: 100 * time.Millisecond}, "sleep", "1m")
		exceeds(t, FileSize, Limits{FileSize: 100_000}, "unlinked", "stay")
		exceeds(t, FileSize, Limits{FileSize: 100_000}, "hidden")
	})
}

func TestKernelStopsAFileAtTheLimit(t *testing.T) {
	c, _ := exceeds(t, FileSize, Limits{FileSize: 1000}, "files", "1", "5000")
	if size := must(os.Stat(c.Dir + "/0")).Size(); size != 1001 {
		t.Errorf("the file has %d bytes", size)
	}
}

func TestDeepFoldersAreRefused(t *testing.T) {
	if exit, _ := run(t, guest(t, "deep")); exit.Exceeded != FileSize {
		t.Errorf("got %+v", exit)
	}
}

func TestKernelCapsProcesses(t *testing.T) {
	onMachines(t, when(!trueRoot(), namespaces), capsProcesses)
	onMachines(t, []guards{ownUser, allGuards}, capsProcesses)
}

func capsProcesses(t *testing.T, g guards) {
	c := Command{Path: "/bin/sh", Args: []string{"-c", "for i in `seq 60`; do sleep 9 & echo; done; wait"}, Dir: scratch(t)}
	c.Limits.Processes = 5
	if _, out := run(t, c); strings.Count(out, "\n") > 5+16+2 {
		t.Errorf("with %q, %d processes were started", g.means(), strings.Count(out, "\n"))
	}
}

func TestReservedAddressSpaceIsFree(t *testing.T) {
	c := guest(t, "reserve")
	c.Limits.Memory = 128 << 20
	succeed(t, c)
}

// The program is kept from the processor for longer than its limit.
func TestLoadDoesNotCount(t *testing.T) {
	var one, all unix.CPUSet
	runtime.LockOSThread() // children inherit this thread's one processor
	defer runtime.UnlockOSThread()
	check(unix.SchedGetaffinity(0, &all))
	for cpu := 0; one.Count() == 0; cpu++ {
		if all.IsSet(cpu) {
			one.Set(cpu)
		}
	}
	check(unix.SchedSetaffinity(0, &one))
	defer func() { check(unix.SchedSetaffinity(0, &all)) }()
	for range 6 {
		start(t, guest(t, "spin"))
	}
	c := guest(t, "burn", "70ms")
	c.Limits.CPU = 150 * time.Millisecond
	began := time.Now()
	succeed(t, c)
	t.Logf("it took %v", time.Since(began))
}

func TestChildrenAreFoundWithoutTheKernelsList(t *testing.T) {
	pid, _ := victim(t)
	stat, _ := readStat(pid)
	if got := searchChildren(stat.parent); len(got) != 1 || got[0] != pid {
		t.Errorf("got %v, want %s", got, pid)
	}
}
