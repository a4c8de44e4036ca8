package sandbox

import (
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"strconv"
	"strings"
	"syscall"
	"time"
)

const (
	defaultLang = "en_US.UTF-8"
	ownFiles    = "/dev/fd"
	sampleEvery = 200 * time.Millisecond // a sample costs a run of ps
)

// macOS has no guards to choose from.
type guards struct{}

func probe() Level {
	return Level{
		Means: []string{"process groups", "resource limits"},
		Missing: []string{
			missingRead, missingWrite, missingNetwork, missingSignals, missingProcessCap,
			"a process that leaves its process group is not limited, and can stay behind",
		},
	}
}

// leaveNothing is false because the warden lowers its own limits for the program.
func (guards) leaveNothing() bool { return false }

func (*plan) chooseGuards() error  { return nil }
func (*plan) chooseUser() error    { return nil }
func (*plan) choosePaths([]string) {}

func (*plan) prepare(warden *exec.Cmd) (err error) {
	warden.Path, err = os.Executable()
	return err
}

// A spawner is the part of the warden that starts the program.
type spawner struct{ plan }

func (*spawner) setUp() error {
	signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP, syscall.SIGINT, syscall.SIGTERM)
	return nil
}

func (*spawner) restore()            {}
func (*spawner) filterThread() error { return nil }

func (k *spawner) spawn(o *order, stdio []int) (pid int, err error) {
	for resource, bound := range o.rlimits() {
		if err := syscall.Setrlimit(resource, lowered(resource, bound)); err != nil {
			return 0, fmt.Errorf("cannot set a resource limit: %w", err)
		}
	}
	attr := &syscall.ProcAttr{Dir: k.Dir, Env: toStrings(o.Env), Sys: &syscall.SysProcAttr{Setpgid: true}}
	for _, fd := range stdio {
		attr.Files = append(attr.Files, uintptr(fd))
	}
	if pid, err = syscall.ForkExec(o.Path, append([]string{o.Path}, toStrings(o.Args)...), attr); err != nil {
		return 0, fmt.Errorf("%w: %w", errExec, err)
	}
	return pid, nil
}

func (*plan) killRest(pid int) { _ = syscall.Kill(-pid, syscall.SIGKILL) }

func unlock(dir *os.Root, name string) { _ = dir.Chmod(name, 0o700) }

// A sampler measures the process group that a warden's child leads. Without
// cgo, ps is the one stable way to ask.
type sampler struct {
	pid    int
	before time.Duration // always 0, since a warden runs one program
	cpu    cpuLedger
}

func (s *sampler) sample(bool) (u usage, err error) {
	ps := exec.Command("/bin/ps", "-A", "-o", "pid=", "-o", "ppid=", "-o", "pgid=", "-o", "rss=", "-o", "time=", "-o", "state=")
	ps.Env = []string{"LC_ALL=C"}
	out, err := ps.Output()
	if err != nil {
		return u, err
	}
	groups, leader := map[string][][]string{}, ""
	for line := range strings.Lines(string(out)) {
		if row := strings.Fields(line); len(row) == 6 {
			groups[row[2]] = append(groups[row[2]], row)
			if row[1] == strconv.Itoa(s.pid) {
				leader = row[0]
			}
		}
	}
	times := map[string]time.Duration{}
	for _, row := range groups[leader] {
		kilobytes, _ := strconv.ParseInt(row[3], 10, 64)
		times[row[0]], _ = time.ParseDuration(strings.Replace(row[4], ":", "m", 1) + "s") // 12:34.56
		u.memory += kilobytes << 10
		u.tasks++
		u.activity = max(u.activity, activityOf(row[5][0]))
	}
	u.cpu = s.cpu.update(times, 0)
	return u, nil
}

func (*sampler) unlinked() int64 { return 0 }

func changeTime(stat *syscall.Stat_t) int64 { return stat.Ctimespec.Nano() }
