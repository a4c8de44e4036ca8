package sandbox

import (
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const sampleEvery = 25 * time.Millisecond

// The kernel lists children by thread. That is costly for a JVM, so a process
// with more than a few threads is searched only in every so many samples.
const fewThreads, searchEvery = 3, 4

// A sampler measures the descendants of a warden.
type sampler struct {
	pid     int
	before  time.Duration // used by the warden's earlier programs
	cpu     cpuLedger
	members []member // as of the last sample; the warden is first
	count   int      // of the samples
}

type member struct {
	pid string
	procStat
}

// sample looks at the state of each thread only if it is asked to, and no
// processor time has been used since the last sample.
func (s *sampler) sample(withActivity bool) (usage, error) {
	s.gather(s.count%searchEvery == 0)
	s.count++
	if len(s.members) == 0 {
		return usage{cpu: s.cpu.total, activity: runnable}, nil // it is ending
	}
	var u usage
	living, reaped := map[string]time.Duration{}, s.members[0].reaped-s.before
	for _, m := range s.members[1:] {
		living[m.pid+"@"+m.started] = m.own
		reaped += m.reaped
		u.tasks += m.tasks
		u.memory += m.memory()
	}
	before := s.cpu.total
	if u.cpu = s.cpu.update(living, reaped); withActivity && u.cpu == before {
		u.activity = s.activity()
	}
	return u, nil
}

// gather reads parents before their children, so a child that is reaped in
// between is missed once and never counted twice. Unless it is thorough, it does
// not look for new children of a process with many threads.
func (s *sampler) gather(thorough bool) {
	queue, known := []string{strconv.Itoa(s.pid)}, map[string]string{}
	for _, m := range s.members {
		queue, known[m.pid] = append(queue, m.pid), m.started
	}
	s.members = s.members[:0]
	seen := map[string]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		pid := queue[0]
		if seen[pid] {
			continue
		}
		stat, ok := readStat(pid)
		started, isKnown := known[pid]
		if !ok || isKnown && started != stat.started { // the id may be another process's by now
			continue
		}
		seen[pid] = true
		s.members = append(s.members, member{pid, stat})
		if thorough || !isKnown || stat.tasks <= fewThreads {
			queue = append(queue, childrenOf(pid, threadsOf(pid))...)
		}
	}
}

// activity includes the warden's, for which the program may be waiting. Before
// it says that nothing runs, it makes sure that no process has been missed.
func (s *sampler) activity() (most activity) {
	if most = s.knownActivity(); most == runnable {
		return most
	}
	known := len(s.members)
	if s.gather(true); len(s.members) != known {
		return runnable // a process has begun or ended
	}
	return most
}

func (s *sampler) knownActivity() (most activity) {
	if len(s.members) == 1 {
		return runnable // the program has ended, and the warden is tidying up
	}
	for _, m := range slices.Backward(s.members) {
		for _, thread := range threadsOf(m.pid) {
			stat, _ := readStat(m.pid, "task", thread)
			if most = max(most, activityOf(stat.state)); most == runnable {
				return most
			}
		}
	}
	return most
}

// proc returns a part of /proc that describes the process. Its own is empty
// once the first thread has ended, though others may run on.
func (m member) proc() string {
	if m.state != 'Z' {
		return m.pid
	}
	if threads := threadsOf(m.pid); len(threads) > 1 {
		return m.pid + "/task/" + threads[1]
	}
	return m.pid
}

// memory counts what the process has touched: neither address space that is only
// reserved, nor mapped files, whose share in memory varies with the machine's load.
func (m member) memory() (total int64) {
	if m.borrowsMemory() {
		return 0
	}
	status := readProc(m.proc(), "status")
	fields := []string{"RssAnon", "RssShmem", "VmSwap", "VmPTE"}
	if !strings.Contains(status, "\nRssAnon:") { // gVisor
		fields = []string{"VmRSS"}
	}
	for _, field := range fields {
		_, value, _ := strings.Cut(status, "\n"+field+":")
		value, _, _ = strings.Cut(value, "kB")
		total += number(strings.TrimSpace(value)) << 10
	}
	return total
}

// borrowsMemory reports whether the process is between vfork and exec. It must
// be asked before the memory is read, because the answer turns only from yes to no.
func (m member) borrowsMemory() bool {
	const kcmpVM = 1
	order, _, errno := unix.Syscall6(unix.SYS_KCMP, uintptr(number(m.pid)), uintptr(number(m.parent)), kcmpVM, 0, 0, 0)
	if errno != 0 { // containers refuse this call
		return m.looksVforked()
	}
	return order == 0 && m.state != 'Z'
}

func (m member) looksVforked() bool {
	parent, _ := readStat(m.parent)
	return parent.size == m.size && slices.ContainsFunc(threadsOf(m.parent), func(thread string) bool {
		stat, _ := readStat(m.parent, "task", thread)
		return stat.state == 'D'
	})
}

// unlinked returns the size of the open files that have no name.
func (s *sampler) unlinked() (total int64) {
	seen := map[uint64]bool{}
	for _, m := range s.members[min(1, len(s.members)):] {
		dir := "/proc/" + m.proc() + "/fd/"
		for _, fd := range namesIn(dir) {
			if info, err := os.Stat(dir + fd); err == nil && info.Mode().IsRegular() {
				if stat := info.Sys().(*syscall.Stat_t); stat.Nlink == 0 && !seen[stat.Ino] {
					seen[stat.Ino] = true
					total += info.Size()
				}
			}
		}
	}
	return total
}
