package explore

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Effort is counted, not timed, so that a run repeats on a busy machine.
const (
	maxEffort  = 6000 // for a stage; each program tried in shrinking is 1
	stopEffort = 10   // a worker stopped the student's code itself
	killEffort = 150  // the worker had to be killed and replaced
)

// A prober asks one stage of the submission and of the reference.
type prober struct {
	Explorer
	ctx context.Context
	op  adapter.Op

	short   adapter.Limits // a part of the rubric's, so that a hang is over soon
	patient bool           // the short limits were too short, and are the rubric's now
	hangs   bool           // a stop under the short limits was one under the rubric's too
	effort  int
	tried   map[lang.Case]*difference
}

func newProber(ctx context.Context, e Explorer, op adapter.Op) *prober {
	short := e.Limits.WithDefaults()
	short.Steps, short.Allocation, short.Output = max(short.Steps/10, 1), max(short.Allocation/10, 1), max(short.Output/10, 1)
	short.CPU /= 5
	return &prober{Explorer: e, ctx: ctx, op: op, short: short, tried: map[lang.Case]*difference{}}
}

func (p *prober) exhausted() bool { return p.effort >= maxEffort }

func (p *prober) bePatient() {
	p.short, p.patient, p.effort = p.Limits, true, 0
	clear(p.tried)
}

// A difference is how the submission departed from the reference.
type difference struct {
	fault   adapter.Fault // the zero value for a wrong result
	symptom string
}

// stopped reports whether a limit may have ended the student's code.
func (d *difference) stopped() bool {
	return d.fault.Kind == adapter.Hang || d.fault.Kind == adapter.Memory || d.fault.Kind == adapter.Flood
}

// An expectation is a request with the reference's answer to it.
type expectation struct {
	request adapter.Request
	reply   adapter.Reply
	lines   []string // what is judged of the reply
}

func (x expectation) rejects() bool { return x.reply.Fault != nil }

// expect runs the reference up to the stage, and through it.
func (p *prober) expect(c lang.Case) (x expectation, err error) {
	x.request = adapter.Request{Op: adapter.Lex, Source: c.Source}
	for {
		x.request.Limits = p.Limits
		if x.reply, err = p.Reference.Do(p.ctx, x.request); err != nil {
			return x, err
		}
		fault := x.reply.Fault
		switch {
		case fault != nil && (fault.Kind != adapter.Raised || p.op == adapter.Run && x.request.Op == adapter.Parse):
			return x, fmt.Errorf("the reference cannot %s %q: %s", x.request.Op, c.Source, fault.Message)
		case x.request.Op == p.op:
			x.lines = judged(c, p.op, x.reply)
			if last := len(x.lines) - 1; p.op == adapter.Lex && c.First && last > 0 {
				x.lines = x.lines[:last]
			}
			return x, nil
		case x.request.Op == adapter.Parse:
			x.request = adapter.Request{Op: adapter.Run, Tree: x.reply.Tree, Input: c.Input}
		default:
			x.request = adapter.Request{Op: adapter.Parse, Lexemes: adapter.WithoutPositions(x.reply.Lexemes)} // half as much to send
			if fault != nil {
				x.request.LexError = fault.Message
			}
		}
	}
}

// retry is compare for the programs of a shrink, which come up again and again.
func (p *prober) retry(c lang.Case) (*difference, error) {
	if d, ok := p.tried[c]; ok {
		return d, nil
	}
	p.effort++
	d, err := p.compare(c)
	p.tried[c] = d
	return d, err
}

// compare returns nil if the submission agrees with the reference.
func (p *prober) compare(c lang.Case) (*difference, error) {
	want, err := p.expect(c)
	if err != nil || !fitsScript(c.Source) || !fitsScript(want.reply.Output) {
		return nil, err
	}
	want.request.Limits = p.short
	got, err := p.Student.Do(p.ctx, want.request)
	if err != nil {
		return nil, err
	}
	d := &difference{}
	if got.Fault != nil {
		d.fault = *got.Fault
		d.symptom = string(d.fault.Kind) + d.fault.Message
		p.charge(d)
	}
	if want.rejects() {
		if d.fault.Kind == adapter.Raised {
			return nil, nil
		}
		return d, nil
	}
	lines := judged(c, p.op, got)
	if p.op == adapter.Lex && c.First && len(lines) >= len(want.lines) {
		lines, d = lines[:len(want.lines)], &difference{}
	}
	if d.fault.Kind != "" {
		return d, nil
	}
	if slices.Equal(lines, want.lines) {
		return nil, nil
	}
	at := 0
	for at < min(len(lines), len(want.lines)) && lines[at] == want.lines[at] {
		at++
	}
	if d.symptom = strings.Join(want.lines[at:min(at+1, len(want.lines))], ""); p.op == adapter.Parse {
		d.symptom = parentRule(want.reply.Tree, at)
	}
	return d, nil
}

// parentRule names the rule that builds the parent of the node on the given line of a tree.
func parentRule(tree *stage.Node, line int) string {
	path := []string{""}
	for depth, node := range tree.All() {
		if line--; line < 0 {
			return path[depth]
		}
		path = append(path[:depth+1], node.Lexeme.Label)
	}
	return ""
}

// charge counts the effort of a fault. One that names no place in the student's
// code came from outside the worker.
func (p *prober) charge(d *difference) {
	switch {
	case !d.stopped() && d.fault.Kind != adapter.Crash && d.fault.Kind != adapter.Garbled:
	case d.fault.File != "" || d.fault.Kind == adapter.Flood:
		p.effort += stopEffort
	case p.patient:
		p.effort += 10 * killEffort
	default:
		p.effort += killEffort
		p.short.CPU = p.Limits.WithDefaults().CPU / 50 // more kills are likely to follow
	}
}

// judged gives the part of a reply that is compared, as the lines of a .want file.
func judged(c lang.Case, op adapter.Op, r adapter.Reply) []string {
	var lines []string
	switch op {
	case adapter.Lex:
		for _, lexeme := range r.Lexemes {
			if lexeme.Token == c.Trim {
				lexeme.Label = strings.TrimSpace(lexeme.Label)
			}
			lines = append(lines, lexeme.String())
		}
	case adapter.Parse:
		lines = slices.Collect(r.Tree.Lines())
	default:
		output := strings.TrimRight(strings.ReplaceAll(r.Output, "\r\n", "\n"), "\n")
		if c.Spacing {
			output = strings.Join(strings.Fields(output), " ")
		}
		lines = []string{output}
	}
	return lines
}
