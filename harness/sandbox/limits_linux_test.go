package sandbox

import (
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func init() {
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
	acts["memfd"] = func([]string) error { _, err := unix.MemfdCreate("m", 0); return err }
	acts["share"] = func([]string) error {
		_, err := unix.Mmap(-1, 0, 4096, unix.PROT_WRITE, unix.MAP_SHARED|unix.MAP_ANONYMOUS)
		return err
	}
	acts["fallocate"] = func([]string) error {
		return unix.Fallocate(int(must(os.Create("f")).Fd()), unix.FALLOC_FL_KEEP_SIZE, 0, 4096)
	}
	acts["reserve"] = func([]string) error {
		must(unix.Mmap(-1, 0, 64<<30, unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS))
		time.Sleep(4 * sampleEvery)
		return nil
	}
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
	c := guest(t, "files", "1", "5000")
	c.Limits.FileSize = 1000
	run(t, c)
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

// capsProcesses starts a job that nobody samples, so only the kernel can stop it.
func capsProcesses(t *testing.T, _ guards) {
	for limit, capped := range map[int]bool{5: true, 50: false} {
		c := shell(scratch(t), "for i in `seq 30`; do sleep 9 & done")
		c.Env, c.Limits.Processes = systemEnv("", ""), limit
		check(c.complete())
		s := must(openStreams(&c))
		exit := must(must(startJob(&c, must(os.MkdirTemp(c.Dir, "")), s.theirs)).wait())
		if s.close(); (exit.Code != 0) != capped {
			t.Errorf("30 processes under a limit of %d gave %+v", limit, exit)
		}
	}
}

func TestUncountedStorageIsRefused(t *testing.T) {
	onMachines(t, []guards{0, seccomp}, func(t *testing.T, g guards) {
		for _, act := range []string{"memfd", "share", "fallocate"} {
			expect(t, guest(t, act), g != 0)
		}
	})
}

func TestVfork(t *testing.T) {
	path, read := locate(t, "cc")
	c := shell(scratch(t), "cc vfork.c")
	c.Env, c.Read = []string{"PATH=" + path}, read
	check(os.WriteFile(c.Dir+"/vfork.c", must(samples.ReadFile("testdata/vfork.c")), 0o644))
	succeed(t, c)

	// Counted twice, the program's 40 MiB would be too much. Its parent is blocked
	// and not asleep, which must not let it wait for ever.
	p := start(t, Command{Path: c.Dir + "/a.out", Dir: c.Dir, Limits: Limits{Memory: 64 << 20}})
	own := sampler{pid: p.job.pid}
	eventually(t, "the child is seen to borrow", func() bool {
		own.gather(true)
		return len(own.members) == 3 && own.members[2].looksVforked() && !own.members[1].looksVforked()
	})
	p.Allow(20 * time.Millisecond)
	if exit := must(p.Wait()); exit.Exceeded != Idle {
		t.Errorf("got %+v", exit)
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
