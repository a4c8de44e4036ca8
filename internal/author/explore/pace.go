package explore

import (
	"context"
	"time"

	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Effort is counted, not timed, so that a run repeats on a busy machine.
const (
	maxEffort       = 9000 // for a stage; each program tried in shrinking is 1
	maxShrinkEffort = 3000 // for one finding
	bytesPerEffort  = 1000 // a long program counts for more
	heavyEffort     = 3    // and so does one that runs for long
	stagedEffort    = 5    // or one that passes through several commands
	stopEffort      = 10   // the student's code was stopped cheaply
	killEffort      = 150  // it was stopped only after a while, or its worker had to be replaced
)

// A pace holds the limits of a search, which are a part of the rubric's so that a hang is over soon.
type pace struct {
	quick   adapter.Limits // for the reference; a made program that needs more is dropped
	short   adapter.Limits // for the student
	patient bool           // the short limits were too short, and are the rubric's now
	hangs   bool           // a stop under the short limits was one under the rubric's too

	effort    int
	hungCases int // of the suite, under the rubric's limits
}

func (p *prober) isCommand() bool {
	return p.op.Served() == adapter.Command || p.op == suite.WholePipeline
}

func (p *prober) setPace() error {
	l := p.Assignment.Rubric.Limits.WithDefaults()
	p.short = adapter.Limits{Steps: max(l.Steps/10, 1), Allocation: max(l.Allocation/10, 1), Output: max(l.Output/10, 1), CPU: l.CPU / 5}
	p.quick = p.short
	if !p.isCommand() {
		return nil
	}
	// Nothing counts the steps of a command, so only time can stop it.
	reference, err := p.usualTime(p.Reference, l.CPU)
	if err != nil {
		return err
	}
	student := reference
	if !p.Mutant {
		student, err = p.usualTime(p.Student, l.CPU)
	}
	p.quick.CPU, p.short.CPU = min(2*reference, l.CPU), min(4*student, l.CPU)
	p.quick.Output /= 2 // so that a right output with more white space is no flood
	return err
}

// usualTime finds a time in which r gets through most of a sample of the suite's programs.
func (p *prober) usualTime(r adapter.Runner, most time.Duration) (time.Duration, error) {
	const sampled, mayHang = 8, 2
	origins := p.deriver.Origins
	n, limit, hung := min(sampled, len(origins)), 25*time.Millisecond, 0
	for i := 0; i < n && limit < most/4; i++ {
		v, err := p.deriver.Judge(p.ctx, Capped(r, adapter.Limits{CPU: limit}), p.Reference, origins[i*len(origins)/n])
		if err != nil {
			return 0, err
		}
		if v != nil && v.Fault.Kind == adapter.Hang {
			hung++
		}
		if hung*sampled > mayHang*n {
			limit, hung, i = 2*limit, 0, -1
		}
	}
	return limit, nil
}

func (p *prober) exhausted() bool { return p.effort >= maxEffort }

func (p *prober) bePatient() {
	p.short, p.patient, p.effort = adapter.Limits{}, true, 0
	clear(p.verdicts)
}

// charge counts the effort of a fault. One that names no place in the student's
// code came from outside the worker.
func (p *prober) charge(v *suite.Verdict) {
	const cheap = 100 * time.Millisecond
	lostWorker := !p.isCommand() && (v.Fault.Kind == adapter.Crash || v.Fault.Kind == adapter.Garbled)
	switch {
	case !v.Stopped() && !lostWorker:
	case v.Fault.File != "" || v.Fault.Kind == adapter.Flood:
		p.effort += stopEffort
	case p.patient:
		p.effort += 10 * killEffort
	case p.isCommand():
		p.effort += 3 * stopEffort * int(max(p.short.CPU/cheap, 1))
	default:
		p.effort += killEffort
		p.short.CPU = p.Assignment.Rubric.Limits.WithDefaults().CPU / 50 // more kills are likely to follow
	}
}

// Capped returns r with no request's limits above those of most that are set.
func Capped(r adapter.Runner, most adapter.Limits) adapter.Runner { return capped{r, most} }

type capped struct {
	adapter.Runner
	most adapter.Limits
}

func (c capped) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	own := req.Limits.WithDefaults()
	most := c.most.Over(own)
	own.Steps, own.Allocation = min(own.Steps, most.Steps), min(own.Allocation, most.Allocation)
	own.Output, own.CPU = min(own.Output, most.Output), min(own.CPU, most.CPU)
	req.Limits = own
	return c.Runner.Do(ctx, req)
}
