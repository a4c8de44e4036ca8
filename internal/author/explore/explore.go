// Package explore compares a submission with the reference on new programs, and
// shrinks each disagreement to a small proof. It knows no language.
//
// A search has one stage. It starts with the suite's cases that the submission
// fails, and goes on with the programs of a lang.Generator: that of package splice,
// or the language's own if it has one. A suite.Deriver makes each program a case, so
// the comparison is the one that grading uses, and hidden cases are out of reach.
//
// A disagreement is shrunk for as long as it fails in the same way. The generator
// then learns from what is left, so that the search goes on to other bugs.
//
// Most made programs that loop do so for ever, so the search runs under a part of
// the rubric's limits. A finding is shown only if it also fails under all of them,
// and if the reference gives the same result every time.
package explore

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/splice"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// An Explorer compares one submission with the reference.
type Explorer struct {
	Assignment         *assignment.Assignment
	Student, Reference adapter.Runner
	Generation         lang.Generation // its programs of the suite are filled in

	// Mutant says that the student is the solution with a change that passes the
	// suite. The search then ends at its first finding.
	Mutant bool
	// Progress, if it is set, is told how many programs were compared so far.
	Progress func(compared int)
}

// An Outcome is what came of exploring one stage.
type Outcome struct {
	Findings []Finding
	Compared int  // programs, apart from those tried in shrinking
	Avoided  int  // programs left out, as they are likely to fail for a known cause
	CutShort bool // the stage disagreed too often to go on
}

// A Finding is a disagreement, as a case that the submission was seen to fail.
type Finding struct {
	lang.Case
	Op      adapter.Op
	Proof   *report.Failure
	Listing suite.Listing
	Refused bool   // the reference reports an error
	Minimal bool   // false if the effort ran out while it was being shrunk
	From    string // the failed case of the suite that it was shrunk from, if any

	symptom lang.Symptom
}

// maxFindings bounds the causes shown for a stage.
const maxFindings = 8

// Stages lists what can be explored: each stage that has a visible case, and the
// submission's whole command. Whole pipelines count only if their last stage has no case.
func Stages(a *assignment.Assignment) []adapter.Op {
	if a.Reference.Grammar != nil {
		return slices.DeleteFunc(a.Rubric.Pipeline.Ops(), func(op adapter.Op) bool { return op == adapter.Command })
	}
	hasCases := func(op adapter.Op) bool {
		return slices.ContainsFunc(a.Suite.Cases, func(c *suite.Case) bool { return !c.Hidden && c.Stage() == op })
	}
	ops := a.Rubric.Pipeline.Ops()
	if last := ops[len(ops)-2]; !hasCases(last) {
		ops = append(ops, suite.WholePipeline)
	}
	return slices.DeleteFunc(ops, func(op adapter.Op) bool { return !hasCases(op) })
}

// A search explores one stage.
type search struct {
	*prober
	Outcome
	generator lang.Generator
	places    map[adapter.Fault]bool // faults that were shown with their place in the student's code
}

// Stage explores one stage. An error is a failure of the grader.
func (e Explorer) Stage(ctx context.Context, op adapter.Op) (Outcome, error) {
	s := &search{places: map[adapter.Fault]bool{}}
	err := s.run(ctx, e, op, false)
	if err == nil && e.Generation.All && e.Assignment.Reference.Grammar == nil && !s.CutShort {
		err = s.run(ctx, e, op, true)
	}
	return s.Outcome, err
}

// run searches from the scored cases or, if advisory is set, from all.
func (s *search) run(ctx context.Context, e Explorer, op adapter.Op, advisory bool) (err error) {
	if s.prober, err = newProber(ctx, e, op, advisory); err != nil || !s.hasWork() {
		return err
	}
	o := e.Generation
	if o.Suite, o.Failed, err = s.tryOrigins(); err != nil {
		return err
	}
	s.generator = s.newGenerator(o)
	for _, f := range s.Findings {
		if p, err := s.generator.Read(f.Case); err == nil {
			s.generator.Learn(p, f.symptom)
		}
	}
	if !advisory {
		s.Compared += len(o.Suite) + len(o.Failed)
	}
	for _, c := range o.Failed {
		p, unfair := s.generator.Read(c)
		if unfair != nil || advisory && s.scored[s.origins[c.Like].Case] || s.isOver() {
			continue
		}
		if err := s.examine(p, s.origins[c.Like].Case.ID); err != nil {
			return err
		}
	}
	for p := range s.generator.Programs() {
		if s.isOver() {
			break
		}
		s.Compared++
		if err := cmp.Or(s.failed, s.examine(p, "")); err != nil {
			return err
		}
		if e.Progress != nil {
			e.Progress(s.Compared)
		}
	}
	return s.failed
}

func (p *prober) newGenerator(o lang.Generation) lang.Generator {
	if grammar := p.Assignment.Reference.Grammar; grammar != nil {
		return grammar(p.op, o)
	}
	return splice.New(o, p.ask)
}

func (s *search) isOver() bool {
	s.CutShort = s.exhausted() || len(s.Findings) >= maxFindings
	return s.CutShort || s.Mutant && len(s.Findings) > 0
}

// An UnfitError says why a program that the user gave cannot be judged.
type UnfitError struct{ error }

// One judges a single program as it is.
func (e Explorer) One(ctx context.Context, op adapter.Op, c lang.Case) (Outcome, error) {
	p, err := newProber(ctx, e, op, e.Generation.All && e.Assignment.Reference.Grammar == nil)
	if err != nil {
		return Outcome{}, err
	}
	if c, err = p.readGiven(c); err != nil {
		return Outcome{}, err
	}
	finding, err := p.confirm(c)
	if finding == nil {
		return Outcome{Compared: 1}, err
	}
	finding.Minimal = true
	return Outcome{Compared: 1, Findings: []Finding{*finding}}, err
}

// examine goes on with what is left of p after each finding, since one bug can hide another.
func (s *search) examine(p lang.Program, from string) error {
	if p = s.generator.Avoid(p); p == nil {
		s.Avoided++
	}
	for p != nil && !s.isOver() {
		v, err := s.compare(p.Case())
		if v == nil {
			return err
		}
		if s.generator.Explains(p, symptomOf(v)) {
			s.Avoided++
			return nil
		}
		if err := s.pursue(p, v, from); errors.Is(err, errUnconfirmed) {
			continue
		} else if err != nil {
			return err
		}
		rest := s.generator.Avoid(p)
		if rest != nil && rest.Case() == p.Case() {
			break
		}
		p = rest
	}
	return nil
}

var errUnconfirmed = errors.New("the submission was only slow")

// pursue shrinks a disagreement, and keeps it if its cause is new.
func (s *search) pursue(p lang.Program, v *suite.Verdict, from string) error {
	p, v, minimal, err := s.shrink(p, v)
	if err != nil {
		return err
	}
	if s.exhausted() && len(s.Findings) > 0 {
		return nil // unshrunk, it cannot be told from the causes already found
	}
	var finding *Finding
	if v.Stopped() && !s.patient && !s.hangs {
		// The search uses short limits, so a program counts as hanging only if it also passes the rubric's.
		if finding, err = s.confirm(p.Case()); err != nil {
			return err
		}
		if s.hangs = finding != nil; !s.hangs {
			s.bePatient()
			return errUnconfirmed
		}
	}
	symptom := symptomOf(v)
	if !s.Mutant && !s.generator.Learn(p, symptom) || s.places[v.Fault] {
		return nil
	}
	if finding == nil {
		if finding, err = s.confirm(p.Case()); finding == nil {
			return err
		}
	}
	s.places[v.Fault] = v.Fault.File != ""
	finding.Minimal, finding.From, finding.symptom = minimal, from, symptom
	s.Findings = append(s.Findings, *finding)
	return nil
}

// shrink takes simpler programs for as long as they fail in the same way. After a
// success it goes on from the same place in the list, since the bolder steps
// have just failed, and it ends when a whole pass brings nothing.
func (s *search) shrink(p lang.Program, v *suite.Verdict) (_ lang.Program, _ *suite.Verdict, minimal bool, _ error) {
	limit := min(s.effort+maxShrinkEffort, maxEffort)
	for from := 0; ; {
		at, progress := 0, false
		for candidate := range s.generator.Smaller(p) {
			at++
			if at <= from {
				continue
			}
			if s.effort >= limit {
				return p, v, false, nil
			}
			next, err := s.retry(candidate.Case())
			if err != nil {
				return nil, nil, false, err
			}
			if progress = next != nil && next.Like(v); progress {
				p, v = candidate, next
				break
			}
		}
		switch {
		case progress:
			from = at - 1
		case from == 0:
			return p, v, true, nil
		default:
			from = 0
		}
	}
}
