// Package harness grades submissions. It joins the steps along which the data
// flows: intake, adapter, suite, rubric, report.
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
	"github.com/mousegrade/mousegrade/internal/cache"
	"github.com/mousegrade/mousegrade/internal/class"
	"github.com/mousegrade/mousegrade/internal/intake"
	"github.com/mousegrade/mousegrade/internal/toolbox"
)

// Options mirror the flags of the command. The zero value grades the built-in
// Mouse assignment on all cores.
type Options struct {
	Assignment string   // a built-in assignment
	Suites     string   // or a folder of scripts
	Rubric     string   // a rubric other than the one beside the suites
	Hidden     []string // further folders of hidden scripts
	Only       []string // parts, items or cases; none means all

	// Each is "reference" or the path of a submission, to stand in for that stage.
	Lexer, Parser, Interpreter string

	Roster, Column string // the gradebook export, and the title of its column for this grade
	Overrides      string // the instructor's file of decisions
	Due            string // with a time zone
	Pairs          bool   // a partner named in the files gets the grade too
	Shard          string // "I/N"

	Jobs      int
	NoCache   bool
	NoSandbox bool              // grade a class although confinement is incomplete
	Tools     map[string]string // programs to use in place of those that a command names

	Log      io.Writer             // for notices
	Progress func(done, total int) // called by one goroutine at a time
}

// Grade grades the submission or class at target. A failure of the grader on
// one submission is that row's status. The error is for a wrong call, a bad
// rubric or suite, or the end of ctx.
func Grade(ctx context.Context, target string, o Options) (*report.Results, error) {
	g, err := newGrader(o)
	if err != nil {
		return nil, err
	}
	defer g.tools.Close()
	return g.grade(ctx, target)
}

type grader struct {
	Options
	*assignment.Assignment
	tools     *toolbox.Toolbox
	lineup    toolbox.Lineup
	selection selection
	watching  bool
	noticed   bool // the notice about confinement was given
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
	if g.tools, err = toolbox.New(a, toolbox.Options{NoCache: o.NoCache, Tools: o.Tools}); err != nil {
		return nil, err
	}
	g.lineup, err = g.tools.ReadLineup(o.Lexer, o.Parser, o.Interpreter)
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
	if err := toolbox.Confinement(); err != nil && isClass && !g.NoSandbox {
		return fmt.Errorf("%w\nTo grade a class all the same, add --no-sandbox", err)
	}
	if g.Log != nil && !g.noticed {
		toolbox.NoticeConfinement(g.Log)
	}
	g.noticed = true
	return nil
}

func (g *grader) classOptions() class.Options {
	o := class.Options{
		Roster: g.Roster, Column: g.Column, Overrides: g.Overrides, Due: g.Due, Pairs: g.Pairs,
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

// runDigest is the same in two shards just when they are shares of one run.
func (g *grader) runDigest(list *class.List) string {
	parts := []string{g.Suite.Digest, string(g.RubricText), g.selection.digest, g.Due, fmt.Sprint(g.lineup.Notes(), list.Roster)}
	for _, entry := range list.Entries {
		parts = append(parts, entry.Row.Name, string(entry.Row.Status), fmt.Sprint(entry.Row.Overrides))
		if entry.Work != nil {
			parts = append(parts, toolbox.Digest(entry.Work))
		}
	}
	return cache.Key(parts...)[:16]
}
