package suite

import (
	"cmp"
	"context"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// WholePipeline stands for the mix cases where a Deriver takes a stage.
const WholePipeline adapter.Op = "mix"

// A Deriver makes new cases from those of one stage: the same line of a script with
// another program, expecting what the reference gives. A new case is never judged
// more strictly than the one that it came from. derive_expect.go has the rules.
type Deriver struct {
	// Origins are the visible programs that the reference passes, in the order of the
	// suite. Each alternative of a case is one.
	Origins []*Probe

	suite    *Suite
	op       adapter.Op
	subject  Subject
	forgiven slips

	exitIsResult bool   // valid programs end with other exit codes than 0
	shown        string // all that the reference prints for the origins
	largest      float64
}

// A Probe is one program, with the reference's result and the way to judge it.
type Probe struct {
	ID             string // of the origin; empty if the probe has flags of its own
	Case           *Case  // likewise
	Program, Input string
	Extension      string // of the program's file

	Result  string // what the reference printed
	Refused bool   // the reference reported an error
	Fit     bool   // the suite shows how to judge such a result

	check *check
	reply adapter.Reply
	given string // the input of a named stage

	stageRefused bool     // the exit code is the stage's own, and not that of the instructor's commands
	unknownError bool     // no case of the suite has this error
	said         *message // of the error, once it was asked for
}

// Stage returns the stage that the case judges, or WholePipeline for a mix of commands.
func (c *Case) Stage() adapter.Op {
	if c.Command == "mix" && c.check.isWhole() {
		return WholePipeline
	}
	return c.Op
}

// Program returns the program of the case.
func (c *Case) Program() string { return c.check.program }

// Deriver runs the reference on the chosen cases of op, and finds the slips of the
// subject's student. It leaves out hidden cases, whatever chosen says.
func (s *Suite) Deriver(ctx context.Context, op adapter.Op, chosen func(*Case) bool, subject Subject) (*Deriver, error) {
	d := &Deriver{suite: s, op: op, subject: subject}
	var shown strings.Builder
	for _, c := range s.Cases {
		if c.Hidden || c.Stage() != op || !chosen(c) {
			continue
		}
		for _, alternative := range c.check.all() {
			origin, err := d.origin(ctx, c, alternative)
			if err != nil {
				return nil, err
			}
			if origin != nil {
				d.Origins = append(d.Origins, origin)
				shown.WriteString(origin.Result + "\n")
			}
		}
	}
	d.shown, d.largest = shown.String(), largestNumber(shown.String())
	if len(subject.Slips) == 0 || op == adapter.Lex || op == adapter.Parse {
		return d, nil
	}
	samples, err := s.takeSamples(ctx, subject)
	d.forgiven = samples.findSlips(subject.Slips)
	return d, err
}

// origin returns nil if the reference fails the case.
func (d *Deriver) origin(ctx context.Context, c *Case, alternative *check) (*Probe, error) {
	p := &Probe{
		ID: alternative.id(alternative.stem()), Case: c, Program: alternative.program, Input: alternative.input,
		Extension: path.Ext(alternative.name), check: alternative,
	}
	answered, err := d.answer(ctx, d.subject.Reference, p)
	if !answered {
		return nil, err
	}
	ended := p.reply.Exit != 0 || p.reply.Fault != nil
	_, notCode := strconv.Atoi(alternative.exit)
	isResult := ended && !alternative.rejects && notCode == nil && p.reply.Stderr == ""
	d.exitIsResult = d.exitIsResult || isResult
	p.Refused = alternative.rejects || ended && !isResult
	if p.Fit, err = d.passes(ctx, d.subject.Reference, p); !p.Fit {
		return nil, err
	}
	return p, nil
}

// Derive gives from another program and input. It returns nil if the reference
// crashes or passes a limit, or if one of its earlier stages refuses the program.
func (d *Deriver) Derive(ctx context.Context, reference adapter.Runner, from *Probe, program, input string) (*Probe, error) {
	c := from.check.withProgram(program, input)
	if _, hasTail := c.withoutTail(); c.before != "" && !hasTail {
		return nil, nil
	}
	p := &Probe{ID: from.ID, Case: from.Case, Program: program, Input: c.input, Extension: from.Extension, check: c}
	answered, err := d.answer(ctx, reference, p)
	if !answered || d.crashed(p) {
		return nil, err
	}
	if p.Refused = d.refuses(p); d.expect(p, from) && p.check.assertsSomething() == nil {
		p.Fit, err = d.passes(ctx, reference, p)
	}
	return p, err
}

// Template returns a probe to derive from, for a caller that knows by itself what is
// fair. It judges all of a result but what the flags leave out, and expects any
// error that the reference reports.
func (d *Deriver) Template(extension string, flags ...string) (*Probe, error) {
	c := &check{suite: d.suite, script: &script{id: "explore"}, command: string(d.op), op: d.op, name: "program" + extension}
	c.options = defaultOptions(false)
	c.want = expectation{present: true}
	_, err := c.readFlags(flags, 0)
	c.want.mode = c.match
	return &Probe{Extension: extension, check: c}, err
}

// withProgram returns a copy without what was said of the old program.
func (c *check) withProgram(program, input string) *check {
	made := *c
	made.program, made.given, made.alternatives, made.chomp = program, nil, nil, false
	made.hint, made.cause, made.needs, made.uses = "", "", nil, nil
	made.wantFile = slices.Clone(c.wantFile)
	if c.judgesOutput() {
		made.input = input
	}
	return &made
}

// A witness remembers what a runner did, which a judge does not tell.
type witness struct {
	adapter.Runner
	last  adapter.Reply
	fault *adapter.Fault // the first
	err   error
}

func (w *witness) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	w.last, w.err = w.Runner.Do(ctx, req)
	w.fault = cmp.Or(w.fault, w.last.Fault)
	return w.last, w.err
}

func (d *Deriver) trial(ctx context.Context, c *check, student, reference adapter.Runner) *trial {
	t := &trial{ctx: ctx, Subject: d.subject, check: c}
	t.Student, t.Reference = student, reference
	t.NoReference = c.command == "mix" // so that only the student's own pipeline runs
	return t
}

// answer fills in the reference's result, and reports whether there is one.
func (d *Deriver) answer(ctx context.Context, reference adapter.Runner, p *Probe) (bool, error) {
	w, c := &witness{Runner: reference}, *p.check
	c.rejects = false
	t := d.trial(ctx, &c, w, w)
	got, err := t.referenceResult()
	if err == nil && got.Fault != nil && w.fault == nil && c.op.IsNamed() {
		// The instructor's commands did not get to the end. That is a result only if the stage itself refused.
		c.rejects = true
		if got, err = t.referenceResult(); got.Exit == 0 {
			return false, w.err
		}
		p.stageRefused = true
	}
	if err != nil || got.Fault != nil && got.Fault.Kind != adapter.Raised {
		return false, w.err // any other error says that an earlier stage refused the program
	}
	p.reply, p.given, p.Result = got, t.stageInput, got.Output+got.Stderr
	if got.Exit != 0 {
		p.Result += "\nexit " + strconv.Itoa(got.Exit)
	}
	return true, nil
}

func (d *Deriver) passes(ctx context.Context, reference adapter.Runner, p *Probe) (bool, error) {
	failure, err := d.trial(ctx, p.check, reference, reference).failure()
	return failure == nil && err == nil, err
}

// Repeats reports whether the reference gives the probe's result again.
func (d *Deriver) Repeats(ctx context.Context, reference adapter.Runner, p *Probe) (bool, error) {
	again := *p
	answered, err := d.answer(ctx, reference, &again)
	return answered && again.Result == p.Result, err
}

// A Verdict says how a runner failed a probe.
type Verdict struct {
	Failure *report.Failure
	Fault   adapter.Fault // the zero value for a wrong result
	Kind    string        // in a few words, without what depends on the program

	complaint message // what the runner said when it refused a valid program
}

// Judge runs the probe on student, with the reference's earlier stages. It returns nil for a pass.
func (d *Deriver) Judge(ctx context.Context, student, reference adapter.Runner, p *Probe) (*Verdict, error) {
	w := &witness{Runner: student}
	t := d.trial(ctx, p.check, w, reference)
	t.forgiven = d.forgiven
	failure, err := t.failure()
	if failure == nil {
		return nil, err
	}
	v := &Verdict{Failure: failure, Kind: "a wrong result"}
	switch got := w.last; {
	case w.fault != nil && w.fault.Kind != adapter.Raised && w.fault.Kind != adapter.Crash && p.unknownError:
		return nil, nil // the reference may have stopped at a limit of its own, such as the depth of calls
	case w.fault != nil && w.fault.Kind == adapter.Raised && d.op == adapter.Run:
		v.Fault = *w.fault // one wrong step of an interpreter shows as an error or in the output, by what follows it
	case w.fault != nil:
		v.Fault, v.Kind = *w.fault, string(w.fault.Kind)
	case got.Stopped > 0:
		v.Kind = "output that cannot be used"
	case p.Refused && got.Exit == 0 && !t.exitFits(got):
		v.Kind = "no error"
	case got.Exit != p.reply.Exit && (got.Stderr != "" || !d.exitIsResult):
		v.Kind = "exit code " + strconv.Itoa(got.Exit)
		v.complaint = messageOf(adapter.Reply{Stderr: got.Stderr}, p.Program)
	}
	if p.Refused {
		v.Kind += ", where an error is expected"
	}
	return v, nil
}

// Stopped reports whether a limit may have ended the student's code.
func (v *Verdict) Stopped() bool {
	return v.Fault.Kind == adapter.Hang || v.Fault.Kind == adapter.Memory || v.Fault.Kind == adapter.Flood
}

// Like reports whether two failures are of one kind.
func (v *Verdict) Like(other *Verdict) bool {
	return v.Kind == other.Kind && v.complaint.like(other.complaint)
}
