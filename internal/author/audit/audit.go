// Package audit tests an assignment's suites: the reference must pass them, and
// each faulty variant of it must lose points in its own item and in no other.
package audit

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// An Audit is what there is to check.
type Audit struct {
	Rubric    *rubric.Rubric
	Suite     *suite.Suite
	Reference adapter.Runner
	Programs  map[string]string // model answers for the programs that students hand in
	Language  lang.Language     // what Variants apply to
	Variants  []lang.Variant
}

// Findings list what is wrong with the suites. Each list is empty if all is well.
type Findings struct {
	Reference []suite.Result // cases that the reference fails
	Free      []string       // items that pay a submission which does nothing
	Missed    []string       // variants that lost no points
	Spilled   []string       // variants that lost points outside their own item
}

// OK reports whether nothing was found.
func (f Findings) OK() bool {
	return len(f.Reference)+len(f.Free)+len(f.Missed)+len(f.Spilled) == 0
}

// Run carries out the audit. If the reference fails, the variants are not tried.
func (a Audit) Run(ctx context.Context) (Findings, error) {
	var f Findings
	results, err := a.Suite.Run(ctx, func(*suite.Case) bool { return true }, a.subject(a.Reference, a.Programs))
	if err != nil {
		return f, err
	}
	f.Reference = slices.DeleteFunc(results[0], func(r suite.Result) bool { return r.Failure == nil })
	if len(f.Reference) > 0 {
		return f, nil
	}
	subjects := []suite.Subject{a.subject(idle{}, nil)}
	for _, v := range a.Variants {
		subjects = append(subjects, a.variantSubject(v))
	}
	if results, err = a.Suite.Run(ctx, func(c *suite.Case) bool { return c.Command != "mix" || a.scored(c) }, subjects...); err != nil {
		return f, err
	}
	for _, item := range a.Rubric.Items {
		if item.Score(rubric.Index(results[0])).Points.Sign() > 0 {
			f.Free = append(f.Free, item.ID)
		}
	}
	for i, v := range a.Variants {
		lost := a.lostItems(rubric.Index(results[1+i]))
		if len(lost) == 0 {
			f.Missed = append(f.Missed, fmt.Sprintf("%s (%s)", v.Name, v.Item))
		}
		if others := slices.DeleteFunc(lost, func(id string) bool { return id == v.Item }); len(others) > 0 {
			f.Spilled = append(f.Spilled, fmt.Sprintf("%s (%s) costs %s", v.Name, v.Item, strings.Join(others, ", ")))
		}
	}
	return f, nil
}

func (a Audit) scored(c *suite.Case) bool {
	return slices.ContainsFunc(a.Rubric.Items, func(item *rubric.Item) bool { return slices.Contains(item.Cases, c) })
}

func (a Audit) subject(student adapter.Runner, files map[string]string) suite.Subject {
	return suite.Subject{Student: student, Reference: a.Reference, Files: files, Limits: a.Rubric.Limits}
}

func (a Audit) variantSubject(v lang.Variant) suite.Subject {
	faulty, files := a.Language, map[string]string{}
	if v.Apply != nil {
		faulty = v.Apply(faulty)
	}
	maps.Copy(files, a.Programs)
	maps.Copy(files, v.Files)
	return a.subject(lang.Runner{Language: faulty, Verb: a.Rubric.Reference.Verb}, files)
}

func (a Audit) lostItems(results rubric.Results) []string {
	var ids []string
	for _, item := range a.Rubric.Items {
		if item.Score(results).Points.Cmp(item.Max) < 0 {
			ids = append(ids, item.ID)
		}
	}
	return ids
}

// idle is a submission that runs, and does nothing.
type idle struct{}

func (idle) Do(context.Context, adapter.Request) (adapter.Reply, error) { return adapter.Reply{}, nil }
func (idle) Close() error                                               { return nil }
