package sandbox

import (
	"os"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

// readProc reads a file below /proc, or nothing if its process is gone. It is
// called often, and os.ReadFile makes three times as many system calls.
func readProc(path ...string) string {
	fd, err := unix.Open("/proc/"+strings.Join(path, "/"), unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return ""
	}
	defer closeFD(fd)
	var text strings.Builder
	var buf [2048]byte
	for {
		n, _ := unix.Read(fd, buf[:])
		if n <= 0 {
			return text.String()
		}
		text.Write(buf[:n])
	}
}

func number(text string) int64 {
	n, _ := strconv.ParseInt(text, 10, 64)
	return n
}

// A procStat is a part of /proc/PID/stat.
type procStat struct {
	state       byte
	parent      string
	started     string
	size        string // of the address space
	tasks       int    // its threads
	own, reaped time.Duration
}

func readStat(path ...string) (procStat, bool) {
	const tick = 10 * time.Millisecond
	text := readProc(append(path, "stat")...)
	f := strings.Fields(text[strings.LastIndexByte(text, ')')+1:]) // the name may hold anything
	if len(f) < 21 {
		return procStat{}, false
	}
	return procStat{
		state: f[0][0], parent: f[1], started: f[19], size: f[20], tasks: int(number(f[17])),
		own:    time.Duration(number(f[11])+number(f[12])) * tick,
		reaped: time.Duration(number(f[13])+number(f[14])) * tick,
	}, true
}

func threadsOf(pid string) []string { return namesIn("/proc/" + pid + "/task") }

var kernelListsChildren = sync.OnceValue(func() bool {
	_, err := os.Stat("/proc/self/task/" + strconv.Itoa(os.Getpid()) + "/children")
	return err == nil
})

func childrenOf(pid string, threads []string) (children []string) {
	if !kernelListsChildren() {
		return searchChildren(pid)
	}
	for _, thread := range threads {
		children = append(children, strings.Fields(readProc(pid, "task", thread, "children"))...)
	}
	return children
}

func searchChildren(pid string) (children []string) {
	for _, name := range namesIn("/proc") {
		if number(name) > 0 {
			if stat, _ := readStat(name); stat.parent == pid {
				children = append(children, name)
			}
		}
	}
	return children
}
