package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/splice"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A prober asks one stage of the submission and of the reference.
type prober struct {
	Explorer
	pace
	ctx      context.Context
	op       adapter.Op
	advisory bool // it draws on cases that carry no points too

	deriver *suite.Deriver
	origins map[string]*suite.Probe // by id
	scored  map[*suite.Case]bool
	others  []adapter.Runner // implementations that differ from the reference, and lose no point

	verdicts map[lang.Case]*suite.Verdict // of the suite's cases, and of the programs tried in shrinking
	latest   struct {
		of    lang.Case
		probe *suite.Probe
	}
	failed error // what went wrong while a generator was asking the reference
}

func newProber(ctx context.Context, e Explorer, op adapter.Op, advisory bool) (p *prober, err error) {
	p = &prober{
		Explorer: e, ctx: ctx, op: op, advisory: advisory,
		origins: map[string]*suite.Probe{}, scored: map[*suite.Case]bool{}, verdicts: map[lang.Case]*suite.Verdict{},
	}
	for _, item := range e.Assignment.Rubric.Items {
		for _, c := range item.Cases {
			p.scored[c] = true
		}
	}
	subject := e.Assignment.Subject(e.Student, e.Reference)
	if e.Mutant {
		subject.Slips = nil // a slip costs points too
	}
	if p.deriver, err = e.Assignment.Suite.Deriver(ctx, op, func(c *suite.Case) bool { return advisory || p.scored[c] }, subject); err != nil {
		return nil, err
	}
	for _, origin := range p.deriver.Origins {
		p.origins[origin.ID] = origin
	}
	if !advisory {
		p.others = freeVariants(e)
	}
	return p, p.setPace()
}

// freeVariants returns the built-in variants whose fault carries no points. A language
// with a generator of its own needs none, since that keeps to scored behaviour.
func freeVariants(e Explorer) (others []adapter.Runner) {
	entry := e.Assignment.Reference
	if entry.Variants == nil || entry.Grammar != nil {
		return nil
	}
	for _, v := range entry.Variants() {
		if v.Item == "" && v.Most == 0 && v.Apply != nil {
			others = append(others, adapter.Guarded{Runner: lang.Runner{Language: v.Apply(entry.Language), Verb: e.Assignment.Rubric.Reference.Verb}})
		}
	}
	return others
}

// hasWork reports whether there is anything to make programs from.
func (p *prober) hasWork() bool {
	if p.advisory {
		return slices.ContainsFunc(p.deriver.Origins, func(o *suite.Probe) bool { return !p.scored[o.Case] })
	}
	return len(p.origins) > 0 || p.Assignment.Reference.Grammar != nil
}

func (p *prober) caseOf(origin *suite.Probe) lang.Case {
	return lang.Case{Source: origin.Program, Input: origin.Input, Like: origin.ID, Advisory: p.advisory}
}

// tryOrigins runs the suite's own programs, and returns the failed ones smallest first.
// If a case passes by one alternative, those that fail are in neither list.
func (p *prober) tryOrigins() (passed, failed []lang.Case, err error) {
	isSettled := map[*suite.Case]bool{}
	for _, origin := range p.deriver.Origins {
		c := p.caseOf(origin)
		if !p.Mutant {
			if p.verdicts[c], err = p.judgeOrigin(origin); err != nil {
				return nil, nil, err
			}
		}
		if p.verdicts[c] == nil {
			passed, isSettled[origin.Case] = append(passed, c), true
		}
	}
	for _, origin := range p.deriver.Origins {
		if !isSettled[origin.Case] {
			failed, isSettled[origin.Case] = append(failed, p.caseOf(origin)), true
		}
	}
	slices.SortStableFunc(failed, func(a, b lang.Case) int { return len(a.Source) - len(b.Source) })
	return passed, failed, nil
}

// judgeOrigin gives a case that may only be slow the rubric's limits, until a few have hung under those too.
func (p *prober) judgeOrigin(origin *suite.Probe) (*suite.Verdict, error) {
	v, err := p.deriver.Judge(p.ctx, Capped(p.Student, p.short), p.Reference, origin)
	if v == nil || !v.Stopped() || p.hungCases >= 2 {
		return v, err
	}
	if v, err = p.deriver.Judge(p.ctx, p.Student, p.Reference, origin); v != nil && v.Stopped() {
		p.hungCases++
	}
	return v, err
}

// derive makes c a case. It returns nil if the reference has no result for it.
func (p *prober) derive(reference adapter.Runner, c lang.Case) (*suite.Probe, error) {
	from := p.origins[c.Like]
	if from == nil {
		var err error
		if from, err = p.deriver.Template(c.Extension, strings.Fields(c.Flags)...); err != nil {
			return nil, err
		}
	} else if from.Program == c.Source && from.Input == c.Input {
		return from, nil
	}
	return p.deriver.Derive(p.ctx, reference, from, c.Source, c.Input)
}

// deriveQuickly is derive under the short limits. A generator asks about a program just
// before it is compared, so the latest is kept.
func (p *prober) deriveQuickly(c lang.Case) (probe *suite.Probe, err error) {
	if p.latest.probe != nil && p.latest.of == c {
		return p.latest.probe, nil
	}
	probe, err = p.derive(Capped(p.Reference, p.quick), c)
	p.latest.of, p.latest.probe = c, probe
	return probe, err
}

// ask is the splice.Oracle.
func (p *prober) ask(c lang.Case) splice.Answer {
	var probe *suite.Probe
	if p.failed == nil {
		probe, p.failed = p.deriveQuickly(c)
	}
	if probe == nil {
		return splice.Answer{}
	}
	return splice.Answer{Result: probe.Result, Valid: !probe.Refused, Fit: probe.Fit}
}

// retry is compare for the programs of a shrink, which come up again and again.
func (p *prober) retry(c lang.Case) (v *suite.Verdict, err error) {
	if _, tried := p.verdicts[c]; !tried {
		p.effort += 1 + len(c.Source)/bytesPerEffort
		if p.isCommand() && p.op != adapter.Command {
			p.effort += stagedEffort
		}
		if c.Heavy {
			p.effort += heavyEffort
		}
		p.verdicts[c], err = p.compare(c)
	}
	return p.verdicts[c], err
}

// compare returns nil if the submission agrees with the reference, or if c is no fair test.
func (p *prober) compare(c lang.Case) (*suite.Verdict, error) {
	if v, tried := p.verdicts[c]; tried {
		return v, nil
	}
	probe, err := p.deriveQuickly(c)
	if probe == nil || !probe.Fit {
		return nil, err
	}
	v, err := p.deriver.Judge(p.ctx, Capped(p.Student, p.short), Capped(p.Reference, p.quick), probe)
	if v == nil || c.Heavy && v.Fault.Kind == adapter.Hang {
		return nil, err
	}
	p.charge(v)
	if fair, err := p.isFair(probe, 1); !fair {
		return nil, err
	}
	return v, nil
}

// isFair reports whether the reference gives the probe's result in so many further runs, and
// whether every other implementation that loses no point gives it too.
func (p *prober) isFair(probe *suite.Probe, runs int) (bool, error) {
	if probe == p.origins[probe.ID] {
		return true, nil
	}
	for run := range runs {
		if same, err := p.deriver.Repeats(p.ctx, afresh{p.Reference, run + 1}, probe); !same {
			return false, err
		}
	}
	for _, other := range p.others {
		if v, err := p.deriver.Judge(p.ctx, other, p.Reference, probe); v != nil || err != nil {
			return false, err
		}
	}
	return true, nil
}

// confirm runs c as grading would, under the rubric's limits. It returns nil if the submission passes.
func (p *prober) confirm(c lang.Case) (*Finding, error) {
	probe, err := p.derive(p.Reference, c)
	if probe == nil || !probe.Fit {
		return nil, err
	}
	if fair, err := p.isFair(probe, 3); !fair {
		return nil, err
	}
	v, err := p.deriver.Judge(p.ctx, p.Student, p.Reference, probe)
	if v == nil {
		return nil, err
	}
	proof := *v.Failure
	proof.Hint = "" // it was written for another program
	if at := strings.LastIndexByte(proof.Actual, '\n'); at >= 0 && strings.Contains(c.Flags, "-first") &&
		strings.HasSuffix(proof.Actual, ", "+string(stage.EOF)+")") {
		proof.Actual = proof.Actual[:at] // it is not judged, and would show as a difference
	}
	return &Finding{Case: c, Op: p.op, Proof: &proof, Listing: probe.Listing(), Refused: probe.Refused}, nil
}

// readGiven says how to judge a program that the user gave: as the case that the user
// named, or else as the first one that can judge it.
func (p *prober) readGiven(c lang.Case) (lang.Case, error) {
	if p.Assignment.Reference.Grammar != nil {
		program, err := p.newGenerator(p.Generation).Read(c)
		if err != nil {
			return c, UnfitError{err}
		}
		return program.Case(), nil
	}
	if c.Like != "" && p.origins[c.Like] == nil {
		return c, UnfitError{fmt.Errorf("%s is not a visible case of %s that carries points; for one that carries none, add --all", c.Like, p.op.Noun())}
	}
	for _, origin := range p.deriver.Origins {
		like := lang.Case{Source: c.Source, Input: c.Input, Like: cmp.Or(c.Like, origin.ID)}
		like.Advisory = !p.scored[p.origins[like.Like].Case]
		probe, err := p.derive(p.Reference, like)
		switch {
		case err != nil:
			return c, err
		case probe == nil:
			return c, UnfitError{errors.New("the reference gives no result for it: it crashes or hangs, or an earlier stage refuses it")}
		case probe.Fit:
			return like, nil
		}
	}
	return c, UnfitError{errors.New("no case of the suites shows how to judge the result that the reference gives for it")}
}

// symptomOf describes a wrong result by the first expected line that is missing or, in
// a tree, by the parent of that node.
func symptomOf(v *suite.Verdict) lang.Symptom {
	s := lang.Symptom{Kind: v.Kind, Detail: v.Fault.Message, Slow: v.Stopped()}
	if v.Fault.Kind != "" {
		return s
	}
	want, got := strings.Split(v.Failure.Expected, "\n"), strings.Split(v.Failure.Actual, "\n")
	at := 0
	for at < min(len(want), len(got)) && want[at] == got[at] {
		at++
	}
	if at == len(want) {
		return s
	}
	s.Detail = want[at]
	depth := func(line string) int { return len(line) - len(strings.TrimLeft(line, "\t")) }
	for _, line := range slices.Backward(want[:at]) {
		if v.Failure.Trees && depth(line) < depth(want[at]) {
			s.Detail = strings.TrimSpace(line)
			break
		}
	}
	return s
}

// afresh gets past the memory of replies, which knows a request by its limits too.
type afresh struct {
	adapter.Runner
	run int
}

func (a afresh) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	req.Limits.CPU = req.Limits.WithDefaults().CPU + time.Duration(a.run)
	return a.Runner.Do(ctx, req)
}
