// Package explore compares a submission's stages with the reference on
// generated programs, and shrinks each disagreement. It knows no language: a
// Grammar supplies the programs.
package explore

import (
	"context"
	"errors"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// An Explorer compares one submission with the reference.
type Explorer struct {
	Student, Reference adapter.Runner
	Limits             adapter.Limits
}

// An Outcome is what came of exploring one stage.
type Outcome struct {
	Findings []Finding
	Compared int  // generated programs, apart from those tried in shrinking
	Avoided  int  // programs left out, as they would fail for a known cause
	CutShort bool // the stage disagreed too often to go on
}

// A Finding is a disagreement, as a case that the submission was seen to fail.
type Finding struct {
	lang.Case
	Proof   *report.Failure
	Minimal bool // false if the effort ran out while it was being shrunk

	script script
}

// maxFindings bounds the causes shown for a stage.
const maxFindings = 8

// A search explores one stage.
type search struct {
	*prober
	Outcome
	generator lang.Generator
	places    map[adapter.Fault]bool // faults that were shown with their place in the student's code
}

// Stage explores one stage. An error is a failure of the grader.
func (e Explorer) Stage(ctx context.Context, op adapter.Op, g lang.Generator) (Outcome, error) {
	s := &search{prober: newProber(ctx, e, op), generator: g, places: map[adapter.Fault]bool{}}
	for p := range g.Programs() {
		if s.CutShort = s.exhausted() || len(s.Findings) >= maxFindings; s.CutShort {
			break
		}
		if p = g.Avoid(p); p == nil {
			s.Avoided++
			continue
		}
		s.Compared++
		if err := s.examine(p); err != nil {
			return s.Outcome, err
		}
	}
	return s.Outcome, nil
}

// One judges a single program as it is.
func (e Explorer) One(ctx context.Context, op adapter.Op, p lang.Program) (Outcome, error) {
	finding, err := newProber(ctx, e, op).confirm(p.Case())
	if finding == nil {
		return Outcome{Compared: 1}, err
	}
	finding.Minimal = true
	return Outcome{Compared: 1, Findings: []Finding{*finding}}, err
}

// examine goes on with what is left of p after each finding, since one bug can hide another.
func (s *search) examine(p lang.Program) error {
	for p != nil && !s.exhausted() && len(s.Findings) < maxFindings {
		d, err := s.compare(p.Case())
		if d == nil {
			return err
		}
		if err := s.pursue(p, d); errors.Is(err, errUnconfirmed) {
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
func (s *search) pursue(p lang.Program, d *difference) error {
	p, d, err := s.shrink(p, d)
	if err != nil {
		return err
	}
	minimal := !s.exhausted()
	if !minimal && len(s.Findings) > 0 {
		return nil // unshrunk, it cannot be told from the causes already found
	}
	var finding *Finding
	if d.stopped() && !s.patient && !s.hangs {
		// The search uses short limits, so a program counts as hanging only if it also passes the rubric's.
		if finding, err = s.confirm(p.Case()); err != nil {
			return err
		}
		if s.hangs = finding != nil; !s.hangs {
			s.bePatient()
			return errUnconfirmed
		}
	}
	if !s.generator.Learn(p, d.symptom) || s.places[d.fault] {
		return nil
	}
	if finding == nil {
		if finding, err = s.confirm(p.Case()); finding == nil {
			return err
		}
	}
	s.places[d.fault] = d.fault.File != ""
	finding.Minimal = minimal
	s.Findings = append(s.Findings, *finding)
	return nil
}

// shrink takes simpler programs for as long as they disagree too. After a
// success it goes on from the same place in the list, since the bolder steps
// have just failed, and it ends when a whole pass brings nothing.
func (s *search) shrink(p lang.Program, d *difference) (lang.Program, *difference, error) {
	for from := 0; ; {
		at, progress := 0, false
		for candidate := range s.generator.Smaller(p) {
			if at++; at <= from {
				continue
			}
			if s.exhausted() {
				return p, d, nil
			}
			next, err := s.retry(candidate.Case())
			if err != nil {
				return nil, nil, err
			}
			// A wrong result is not traded for a hang, which is slow to shrink and is another bug.
			if progress = next != nil && (d.stopped() || !next.stopped()); progress {
				p, d = candidate, next
				break
			}
		}
		switch {
		case progress:
			from = at - 1
		case from == 0:
			return p, d, nil
		default:
			from = 0
		}
	}
}
