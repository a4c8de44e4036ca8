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
	"cmp"
	"context"
	"fmt"
	"io"
	"math/big"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/course/class"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// Options mirror the flags of the command. The zero value grades the built-in
// Mouse assignment on all cores.
type Options struct {
	// Assignment names a built-in assignment. Set this or Suites, not both.
	Assignment string
	// Suites is a folder of txtar scripts.
	Suites string
	// Rubric is the rubric's file. The default is rubric.yaml beside Suites.
	Rubric string
	// Hidden lists folders of hidden scripts, besides "hidden" beside Suites.
	Hidden []string
	// Only lists the parts, items or cases to grade. If it is empty, all are graded.
	Only []string

	// Lexer replaces the submission's lexer. It is "reference" or the path of a submission.
	Lexer string
	// Parser replaces the submission's parser in the same way.
	Parser string
	// Interpreter replaces the submission's interpreter in the same way.
	Interpreter string

	// Roster is the file of the LMS's gradebook export, or a plain list of students.
	Roster string
	// Column is the title of the roster's column for this grade.
	Column string
	// Overrides is the instructor's file of extensions, waivers and changed scores.
	Overrides string
	// Due is the deadline with a time zone, such as "2026-10-02 23:59 America/Denver".
	Due string
	// Pairs gives the grade also to a partner who is named in the files.
	Pairs bool
	// Shard, written "I/N", grades share I of a class that is split in N. [report.Merge] joins the shares.
	Shard string

	// Jobs is how many submissions are graded at once. The default is one for each core.
	Jobs int
	// NoCache builds and runs everything again, and stores nothing.
	NoCache bool
	// NoSandbox allows grading a class on a machine that cannot fully confine student code.
	NoSandbox bool
	// Tools maps a name in a build or run command to the program to use for it, as in {"python": "python2.7"}.
	Tools map[string]string

	// Log receives notices, such as that confinement is incomplete. It may be nil.
	Log io.Writer
	// Progress is told how many submissions are done. It may be nil, and is called by one goroutine at a time.
	Progress func(done, total int)
}

// Grade grades the submission or class at target. A failure of the grader on
// one submission is that row's status. The error matches [ErrWrongCall],
// [ErrGrader] or the error of ctx.
func Grade(ctx context.Context, target string, o Options) (*report.Results, error) {
	g, err := newGrader(o)
	if err != nil {
		return nil, classify(ctx, err)
	}
	defer g.builder.Close()
	results, err := g.grade(ctx, target)
	return results, classify(ctx, err)
}

type grader struct {
	Options
	*assignment.Assignment
	builder     *run.Builder
	substitutes run.Substitutes
	selection   selection
	watching    bool
	noticed     bool // the notice about confinement was given
}

func newGrader(o Options) (*grader, error) {
	if o.Jobs < 0 {
		return nil, fmt.Errorf("--jobs is %d, and must be at least 1", o.Jobs)
	}
	a, err := assignment.Load(assignment.Where{Name: o.Assignment, Suites: o.Suites, Rubric: o.Rubric, Hidden: o.Hidden})
	if err != nil {
		return nil, err
	}
	g := &grader{Options: o, Assignment: a}
	if g.selection, err = selectCases(a, o.Only); err != nil {
		return nil, err
	}
	if g.builder, err = run.New(a.RunConfig(), run.Options{NoCache: o.NoCache, Tools: o.Tools}); err != nil {
		return nil, err
	}
	g.substitutes, err = g.builder.ReadSubstitutes(o.Lexer, o.Parser, o.Interpreter)
	return g, err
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
		Roster: list.Roster, Notes: slices.Concat(warnings, download.Notes, list.Notes),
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
	results.Submissions = make([]report.Submission, len(entries))
	for i, entry := range entries {
		results.Submissions[i] = g.row(entry, outcomes[entry.Work], g.replayCommand(target, download, entry.Work))
	}
	return results, nil
}

// runAll runs each piece of work once, however many partners share it.
func (g *grader) runAll(ctx context.Context, entries []class.Entry) (map[*intake.Submission]*outcome, error) {
	outcomes := map[*intake.Submission]*outcome{}
	var queue []*intake.Submission
	for _, entry := range entries {
		if entry.Work != nil && outcomes[entry.Work] == nil {
			outcomes[entry.Work] = &outcome{}
			queue = append(queue, entry.Work)
		}
	}
	var (
		pool errgroup.Group
		mu   sync.Mutex
		done = -1
	)
	advance := func() {
		mu.Lock()
		defer mu.Unlock()
		if done++; g.Progress != nil {
			g.Progress(done, len(queue))
		}
	}
	advance()
	pool.SetLimit(cmp.Or(g.Jobs, runtime.GOMAXPROCS(0)))
	for _, work := range queue {
		pool.Go(func() error {
			if ctx.Err() == nil {
				*outcomes[work] = g.run(ctx, work)
				advance()
			}
			return ctx.Err()
		})
	}
	return outcomes, pool.Wait()
}

func (g *grader) checkConfinement(isClass bool) error {
	if err := run.Confinement(); err != nil && isClass && !g.NoSandbox {
		return fmt.Errorf("%w\nTo grade a class all the same, add --no-sandbox", err)
	}
	if g.Log != nil && !g.noticed {
		run.NoticeConfinement(g.Log)
	}
	g.noticed = true
	return nil
}

func (g *grader) classOptions() class.Options {
	o := class.Options{
		Roster: g.Roster, Column: g.Column, Overrides: g.Overrides, Due: g.Due, Pairs: g.Pairs, Names: g.Names,
		Items: map[string]*big.Rat{},
	}
	for _, item := range g.Assignment.Rubric.Items {
		o.Items[item.ID] = item.Max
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
	parts := []string{g.Suite.Digest, string(g.RubricText), g.selection.digest, g.Due, fmt.Sprint(g.substitutes.Notes(), list.Roster)}
	for _, entry := range list.Entries {
		parts = append(parts, entry.Row.Name, string(entry.Row.Status), fmt.Sprint(entry.Row.Overrides))
		if entry.Work != nil {
			parts = append(parts, run.Digest(entry.Work))
		}
	}
	return cache.Key(parts...)[:16]
}
