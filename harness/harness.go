// Package harness grades a submission or a class. It is what the mousegrade
// command calls.
//
// [Grade] takes four steps, and data flows one way through them:
//
//  1. It reads the target, and works out who handed in what and when.
//  2. It builds each submission in confinement, several at a time.
//  3. It runs the suites' cases on each, and scores the results by the rubric.
//  4. It returns a [report.Results], which package report prints or saves.
//
// The results of step 3 are cached before they are scored. So a run that was
// interrupted goes on where it stopped, and a change of points runs no student code.
//
// What a student does wrong costs points. What goes wrong in the grader gives
// that student's row the status [report.Error] and no score, and the rest of the
// class is still graded. Grade itself fails only if nothing can be graded; see
// [ErrWrongCall] and [ErrGrader].
package harness

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/course/class"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// Grade grades the submission or class at target. A failure of the grader on
// one submission is that row's status. The error matches [ErrWrongCall],
// [ErrGrader] or the error of ctx.
func Grade(ctx context.Context, target string, o Options) (*report.Results, error) {
	o.Private = slices.Concat(o.Private, o.ByHand)
	if o.Groups != "" {
		o.Private = append(o.Private, o.Groups)
	}
	defer sandbox.Hide(target)()
	g, err := newGrader(o, false)
	if err != nil {
		return nil, classify(ctx, err)
	}
	defer g.builder.Close()
	results, err := g.grade(ctx, target)
	return results, classify(ctx, err)
}

func (g *grader) grade(ctx context.Context, target string) (*report.Results, error) {
	download, err := intake.Read(target, g.Assignment.Rubric.Expect)
	if err != nil {
		return nil, err
	}
	list, err := class.Enrol(download, g.classOptions())
	if err != nil {
		return nil, err
	}
	warnings, err := g.checkSuites(ctx)
	if err != nil {
		return nil, err
	}
	results := &report.Results{
		Format: report.Format, Assignment: g.describe(), LMS: download.LMS,
		Roster: list.Roster, Released: list.Released, Notes: slices.Concat(warnings, download.Notes, list.Notes),
	}
	entries := list.Entries
	if g.Shard != "" {
		index, count, err := class.ParseShard(g.Shard)
		if err != nil {
			return nil, err
		}
		results.Shard = &report.Shard{Index: index, Count: count, Run: g.runDigest(list)}
		entries = list.Shard(index, count)
	}
	if err := g.checkConfinement(download.Class); err != nil {
		return nil, err
	}
	outcomes, err := g.runAll(ctx, entries)
	if err != nil {
		return nil, err
	}
	results.Notes = slices.Concat(g.checkSolution(ctx, outcomes), results.Notes)
	results.Submissions = make([]report.Submission, len(entries))
	for i, entry := range entries {
		results.Submissions[i] = g.row(entry, outcomes[entry.Work], g.replayCommand(target, download, entry.Work))
	}
	return results, nil
}

func (g *grader) classOptions() class.Options {
	o := class.Options{
		Roster: g.Roster, Column: g.Column, Overrides: g.Overrides, Due: g.Due, Pairs: g.Pairs, Names: g.Names,
		Groups: g.Groups, Sheets: g.ByHand, CodePage: g.Encoding, Items: map[string]*big.Rat{},
	}
	if late := g.Assignment.Rubric.Late; late != nil {
		o.Late = &class.LatePolicy{Grace: late.Grace, FreeDays: late.FreeDays, CountsDays: late.CountsDays()}
	}
	for _, item := range g.Assignment.Rubric.Items {
		o.Items[item.ID] = item.Max
		if item.ByHand {
			o.ByHand = append(o.ByHand, item.ID)
		}
	}
	for _, id := range penaltyIDs {
		if g.Assignment.Rubric.Penalties[id] != nil {
			o.Penalties = append(o.Penalties, id)
		}
	}
	return o
}

// runDigest identifies the class and the assignment, so that Merge can refuse shards of different runs.
func (g *grader) runDigest(list *class.List) string {
	parts := []string{g.Suite.Digest, string(g.RubricText), g.selection.digest, g.Due, fmt.Sprint(g.substitutes.Notes(), list.Roster, list.Released)}
	for _, entry := range list.Entries {
		parts = append(parts, entry.Row.Name, string(entry.Row.Status), fmt.Sprint(entry.Row.Overrides, entry.Row.Released, entry.Row.Group, entry.Hand))
		if entry.Work != nil {
			parts = append(parts, run.Digest(entry.Work))
		}
	}
	return cache.Key(parts...)[:16]
}
