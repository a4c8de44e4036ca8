package harness

import (
	"fmt"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/run"
)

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
