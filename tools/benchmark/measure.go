package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// A usage is what one command cost.
type usage struct {
	wall   time.Duration
	cpu    time.Duration // of the whole machine, so that no confined process is missed
	memory int64         // the peak of the resident sizes of all its processes, added up
	jvms   int           // the most that were seen at once
	stdout string
}

func (u usage) String() string {
	return fmt.Sprintf("%.3f s, %.2f CPU-s, %d MiB", u.wall.Seconds(), u.cpu.Seconds(), u.memory>>20)
}

func (u *usage) add(other usage) {
	u.wall += other.wall
	u.cpu += other.cpu
}

func measure(cmd *exec.Cmd) (usage, error) {
	var (
		u              usage
		stdout, stderr strings.Builder
	)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	busy, start := machineCPU(), time.Now()
	if err := cmd.Start(); err != nil {
		return u, err
	}
	done := make(chan error)
	go func() { done <- cmd.Wait() }()
	for tick := time.Tick(100 * time.Millisecond); ; {
		select {
		case <-tick:
			memory, jvms := survey(strconv.Itoa(cmd.Process.Pid))
			u.memory, u.jvms = max(u.memory, memory), max(u.jvms, jvms)
		case err := <-done:
			u.wall, u.cpu, u.stdout = time.Since(start), machineCPU()-busy, stdout.String()
			if err != nil {
				err = fmt.Errorf("%s: %w\n%.2000s\n%.2000s", cmd, err, stderr.String(), u.stdout)
			}
			return u, err
		}
	}
}

// survey adds up a process and those below it. One that has just ended counts as nothing.
func survey(pid string) (memory int64, jvms int) {
	if sizes := fields(filepath.Join("/proc", pid, "statm")); len(sizes) > 1 {
		pages, _ := strconv.ParseInt(sizes[1], 10, 64)
		memory = pages * int64(os.Getpagesize())
	}
	if strings.Join(fields(filepath.Join("/proc", pid, "comm")), " ") == "java" {
		return memory, 1 // it has many threads to read, and starts nothing
	}
	lists, _ := filepath.Glob(filepath.Join("/proc", pid, "task", "*", "children"))
	for _, list := range lists {
		for _, child := range fields(list) {
			m, j := survey(child)
			memory, jvms = memory+m, jvms+j
		}
	}
	return memory, jvms
}

func machineCPU() time.Duration {
	const tick = 10 * time.Millisecond
	var busy time.Duration
	for i, field := range fields("/proc/stat") {
		if i == 1 || i == 2 || i == 3 || i == 6 || i == 7 { // user, nice, system, irq, softirq
			n, _ := strconv.Atoi(field)
			busy += time.Duration(n) * tick
		}
	}
	return busy
}

func fields(path string) []string {
	data, _ := os.ReadFile(path)
	return strings.Fields(string(data))
}
