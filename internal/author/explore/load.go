package explore

import (
	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
)

// Load is assignment.Load, but lets a language with a generator of its own be explored
// while the rubric does not list a script yet, as after --save.
func Load(where assignment.Where) (*assignment.Assignment, error) {
	a, err := assignment.Locate(where)
	if err != nil {
		return nil, err
	}
	if a.Reference.Grammar == nil {
		return assignment.Load(where)
	}
	if a.Suite, err = suite.Load(a.Rubric.Pipeline, a.Sources...); err != nil {
		return nil, err
	}
	_ = a.Rubric.Bind(a.Suite.Cases) // the items that it did bind are enough
	return a, nil
}

// DefaultPrograms says how many random programs a stage gets, unless --programs does.
func DefaultPrograms(a *assignment.Assignment) int {
	switch {
	case a.Reference.Grammar != nil:
		return 40 // they follow its systematic ones
	case a.Rubric.Pipeline[0].Op.IsNamed():
		return 300 // each passes through several commands, and often a compiler
	}
	return 3000
}
