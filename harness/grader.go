package harness

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/run"
)

type grader struct {
	Options
	*assignment.Assignment
	builder     *run.Builder
	substitutes run.Substitutes
	selection   selection
	watching    bool
	awaited     bool     // somebody is waiting for the result of the one submission that is being run
	untidy      []func() // what tidy has put off until that result is shown
	noticed     bool     // the notice about confinement was given
}

func newGrader(o Options, watching bool) (*grader, error) {
	if o.Jobs < 0 {
		return nil, fmt.Errorf("--jobs is %d, and must be at least 1", o.Jobs)
	}
	go sandbox.Probe() // it takes as long as reading the suites
	a, err := assignment.Load(assignment.Where{Name: o.Assignment, Suites: o.Suites, Rubric: o.Rubric, Hidden: o.Hidden})
	if err != nil {
		return nil, err
	}
	g := &grader{Options: o, Assignment: a, watching: watching}
	if g.selection, err = selectCases(a, o.Only); err != nil {
		return nil, err
	}
	choices := g.choices()
	private := slices.Concat(o.Private, []string{o.Roster, o.Overrides}, slices.Collect(maps.Values(choices)))
	if g.builder, err = run.New(a.RunConfig(), run.Options{NoCache: o.NoCache, Watching: watching, Tools: o.Tools, Private: private}); err != nil {
		return nil, err
	}
	if err := g.readSubstitutes(choices); err != nil {
		return nil, errors.Join(err, g.builder.Close())
	}
	return g, nil
}

func (g *grader) choices() map[string]string {
	return run.Choices(g.Use, g.Lexer, g.Parser, g.Interpreter)
}

// readSubstitutes refuses a choice that would change nothing.
func (g *grader) readSubstitutes(choices map[string]string) (err error) {
	if g.substitutes, err = g.builder.ReadSubstitutes(choices); err != nil {
		return err
	}
	for _, op := range slices.Sorted(maps.Keys(g.substitutes)) {
		if !slices.ContainsFunc(g.Suite.Cases, func(c *suite.Case) bool { return slices.Contains(asks(g.Assignment, c), op) }) {
			return fmt.Errorf("%s: no case of this assignment runs %s on its own, so it cannot be replaced", run.Flag(op.Name()), op.Noun())
		}
	}
	return nil
}

func (g *grader) jobs() int { return cmp.Or(g.Jobs, runtime.GOMAXPROCS(0)) }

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
