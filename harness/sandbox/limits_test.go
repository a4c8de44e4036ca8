package sandbox

import (
	"testing"
	"time"
)

// exceeds checks that a command goes over a limit, and that without the limit it
// succeeds, if it is one that can end by itself.
func exceeds(t *testing.T, want Limit, limits Limits, args ...string) string {
	t.Helper()
	c := guest(t, args...)
	c.Limits = limits
	exit, out := run(t, c)
	if exit.Exceeded != want {
		t.Errorf("%q ended with %+v, want %q\n%.200s", args, exit, want, out)
	}
	if args[len(args)-1] == "stay" {
		args = append(args[:len(args)-1:len(args)-1], "leave")
	}
	if want != CPU && want != Idle {
		succeed(t, guest(t, args...))
	}
	return out
}

func TestOutputLimit(t *testing.T) {
	if out := exceeds(t, Output, Limits{Output: 1000}, "print", "1002"); len(out) != 1000 {
		t.Errorf("%d bytes were passed on", len(out))
	}
	c := guest(t, "print", "1000")
	c.Limits.Output = 1000
	succeed(t, c)
	c.Limits.Output = 999
	if exit := must(Run(t.Context(), c)); exit.Exceeded != Output {
		t.Errorf("discarded output gave %+v", exit)
	}
}

func TestMemoryLimit(t *testing.T) {
	exceeds(t, Memory, Limits{Memory: 64 << 20}, "allocate", "80", "stay")
	exceeds(t, Memory, Limits{Memory: 64 << 20}, "children", "3", "allocate", "30", "stay")
}

func TestProcessLimit(t *testing.T) {
	exceeds(t, Processes, Limits{Processes: 12}, "children", "14", "sleep", "1m", "stay")
}

func TestFileLimits(t *testing.T) {
	limits := Limits{FileSize: 100_000}
	exceeds(t, FileSize, limits, "files", "1", "200000")
	exceeds(t, FileSize, limits, "files", "20", "100000")
	exceeds(t, FileSize, limits, "files", "500", "0")

	// What was there before is not charged.
	c := guest(t, "files", "2", "2000000")
	succeed(t, c)
	c.Args, c.Limits = []string{"guest", "write", "new"}, limits
	succeed(t, c)
}

func TestTimeLimits(t *testing.T) {
	limits := Limits{CPU: 200 * time.Millisecond}
	exceeds(t, CPU, limits, "spin")
	exceeds(t, CPU, limits, "via", "spin")
	exceeds(t, Idle, limits, "via", "sleep", "1m")
}

func TestAllow(t *testing.T) {
	const allowed = 8 * sampleEvery
	p, ask := worker(t, allowed)
	p.Allow(0)
	time.Sleep(2 * allowed)
	for range 6 {
		p.Allow(allowed)
		time.Sleep(allowed / 3)
		if ask("x") != "x" {
			t.Fatalf("stopped within its allowance: %+v", must(p.Wait()))
		}
	}
	ask("spin")
	if exit := must(p.Wait()); exit.Exceeded != CPU || exit.CPU < allowed/2 {
		t.Errorf("got %+v", exit)
	}
}

func TestOnlySleepCountsAsWaiting(t *testing.T) {
	a := allowance{cpu: 10 * sampleEvery}
	for doing, want := range map[activity]int{asleep: 11, blocked: 201, runnable: 1000} {
		m, samples := meter{allowance: a}, 1
		for samples < 1000 && m.charge(a, usage{activity: doing}) == "" {
			samples++
		}
		if samples != want {
			t.Errorf("activity %d lasted %d samples, want %d", doing, samples, want)
		}
	}
}
