package sandbox

import (
	"fmt"
	"time"
)

// An allowance is what the latest call of Allow granted.
type allowance struct {
	cpu    time.Duration
	serial int
}

// A usage is one sample of a program and all that it has started.
type usage struct {
	cpu      time.Duration // never falls
	memory   int64
	tasks    int
	activity activity
}

// An activity is the most that any thread is doing.
type activity int

const (
	asleep   activity = iota
	blocked           // waiting for the kernel, usually for a disk
	runnable          // on a processor, or in the queue for one
)

// A meter charges samples to an allowance.
type meter struct {
	allowance
	base, last time.Duration // processor time when the allowance began, and at the last sample
	idle       time.Duration
	rest       int // samples that may be left out
}

// charge accounts for one sample, taken about one sampleEvery after the last.
// Waiting is counted in samples and not by the clock, so time for which the
// grader itself was held up is never charged.
func (m *meter) charge(a allowance, u usage) Limit {
	used := u.cpu - m.last
	m.last, m.rest = u.cpu, 0
	if a != m.allowance {
		// Allow takes no sample, so the time between it and this sample is not charged.
		m.allowance, m.base, m.idle = a, u.cpu, 0
		return ""
	}
	switch {
	case a.cpu <= 0:
		if used == 0 {
			m.rest = 3 // a worker between requests, which is most often asleep
		}
		return ""
	case u.cpu-m.base > a.cpu:
		return CPU
	case used > 0:
	case u.activity == asleep:
		m.idle += sampleEvery
	case u.activity == blocked:
		// A busy disk is not the program's fault, but a program can also block
		// itself for ever, in vfork.
		m.idle += sampleEvery / 20
	}
	if m.idle > a.cpu {
		return Idle
	}
	return ""
}

// watch samples the program until it ends or passes a limit.
func (p *Process) watch(limits Limits, ended <-chan struct{}) {
	m := meter{allowance: allowance{cpu: limits.CPU}}
	for {
		select {
		case <-ended:
			return
		case <-time.After(sampleEvery):
		}
		if exceeded, err := p.check(limits, &m); exceeded != "" || err != nil {
			p.stop(exceeded, err)
			return
		}
	}
}

func (p *Process) check(limits Limits, m *meter) (Limit, error) {
	p.mu.Lock()
	a := p.allowance
	p.mu.Unlock()
	if m.rest > 0 && a.cpu <= 0 {
		m.rest--
		return "", nil
	}
	u, err := p.job.sample(a.cpu > 0 && a == m.allowance)
	switch {
	case err != nil:
		return "", fmt.Errorf("cannot measure the program: %w", err)
	case u.tasks > limits.Processes:
		return Processes, nil
	case u.memory > limits.Memory:
		return Memory, nil
	case p.folder.due() && p.folder.overfull(p.job.unlinked()):
		return FileSize, nil
	}
	if p.streams.writing.Load() {
		u.activity = runnable
	}
	return m.charge(a, u), nil
}
