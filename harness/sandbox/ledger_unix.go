//go:build unix

package sandbox

import "time"

// A cpuLedger adds up the processor time of processes that come and go.
type cpuLedger struct {
	living      map[string]time.Duration
	seen, total time.Duration
}

// update takes the time of each living process, and the time that the kernel
// has booked for dead ones. The kernel forgets a child that nobody waits for,
// and samples miss a brief one, so the greater of the two sums counts.
func (l *cpuLedger) update(living map[string]time.Duration, reaped time.Duration) time.Duration {
	booked := reaped
	for id, cpu := range living {
		booked += cpu
		l.seen += max(cpu-l.living[id], 0)
	}
	l.living, l.total = living, max(l.total, l.seen, booked)
	return l.total
}

// activityOf reads a state letter of ps or /proc.
func activityOf(state byte) activity {
	switch state {
	case 'R':
		return runnable
	case 'D', 'U':
		return blocked
	}
	return asleep
}
