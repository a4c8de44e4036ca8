package harness

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// A selection is the share of an assignment that is graded.
type selection struct {
	partial  bool
	items    []*rubric.Item       // those with a chosen case
	advisory []*suite.Case        // chosen cases of no item
	chosen   map[*suite.Case]bool // these are reported
	run      map[*suite.Case]bool // these are run: the chosen ones and what they need
	ops      map[adapter.Op]bool  // what is asked of the submission
	digest   string
}

// selectCases resolves the arguments of --only.
func selectCases(a *assignment.Assignment, only []string) (selection, error) {
	s := selection{
		partial: len(only) > 0,
		chosen:  map[*suite.Case]bool{}, run: map[*suite.Case]bool{}, ops: map[adapter.Op]bool{},
	}
	if !s.partial {
		s.choose(a.Suite.Cases)
	}
	for _, name := range only {
		cases := casesNamed(a, name)
		if cases == nil {
			return s, fmt.Errorf("--only %s: no part, item or case has this name; try one like %s or %s",
				name, a.Rubric.Items[0].Part, a.Rubric.Items[0].ID)
		}
		s.choose(cases)
	}
	scored := map[*suite.Case]bool{}
	for _, item := range a.Rubric.Items {
		if !s.partial || slices.ContainsFunc(item.Cases, func(c *suite.Case) bool { return s.chosen[c] }) {
			s.items = append(s.items, item)
		}
		for _, c := range item.Cases {
			scored[c] = true
		}
	}
	var ids []string
	for _, c := range a.Suite.Cases {
		if s.chosen[c] && !scored[c] {
			s.advisory = append(s.advisory, c)
		}
		if s.run[c] {
			ids = append(ids, c.ID)
		}
	}
	s.digest = cache.Key(ids...)
	return s, nil
}

func (s *selection) choose(cases []*suite.Case) {
	for _, c := range cases {
		s.chosen[c], s.run[c] = true, true
		for _, needed := range c.Needs {
			s.run[needed] = true
		}
		if c.Command == "mix" {
			s.ops[adapter.Lex], s.ops[adapter.Parse], s.ops[adapter.Run] = true, true, true
		} else {
			s.ops[adapter.Op(c.Command)] = true
		}
	}
}

// casesNamed takes name as a part or an item, or else as a path in the suites.
func casesNamed(a *assignment.Assignment, name string) []*suite.Case {
	name = strings.TrimSuffix(name, "/")
	var cases []*suite.Case
	for _, item := range a.Rubric.Items {
		if strings.EqualFold(name, item.ID) || strings.EqualFold(name, item.Part) {
			cases = append(cases, item.Cases...)
		}
	}
	if cases != nil {
		return cases
	}
	for _, c := range a.Suite.Cases {
		if c.In(name) {
			cases = append(cases, c)
		}
	}
	return cases
}
