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
	items    []*rubric.Item               // those with a chosen case
	advisory []*suite.Case                // chosen cases of no item
	chosen   map[*suite.Case]bool         // these are reported
	run      map[*suite.Case]bool         // these are run: the chosen ones and what they need
	ops      map[adapter.Op]bool          // what is asked of the submission
	owner    map[*suite.Case]*rubric.Item // of each case of the items
	digest   string
}

// selectCases resolves the arguments of --only.
func selectCases(a *assignment.Assignment, only []string) (selection, error) {
	s := selection{
		partial: len(only) > 0,
		chosen:  map[*suite.Case]bool{}, run: map[*suite.Case]bool{}, ops: map[adapter.Op]bool{},
		owner: map[*suite.Case]*rubric.Item{},
	}
	if !s.partial {
		s.choose(a, a.Suite.Cases)
	}
	for _, name := range only {
		cases := casesNamed(a, name)
		if len(cases) == 0 {
			return s, fmt.Errorf("--only %s: no part, item, stage or case has this name; try one like %s or %s",
				name, a.Rubric.Items[0].Part, a.Rubric.Items[0].ID)
		}
		s.choose(a, cases)
	}
	for _, item := range a.Rubric.Items {
		if !s.partial || slices.ContainsFunc(item.Cases, func(c *suite.Case) bool { return s.chosen[c] }) {
			s.items = append(s.items, item)
		}
		for _, c := range item.Cases {
			s.owner[c] = item
		}
	}
	for _, item := range s.items {
		s.runProofs(item)
	}
	var ids []string
	for _, c := range a.Suite.Cases {
		if s.chosen[c] && s.owner[c] == nil {
			s.advisory = append(s.advisory, c)
		}
		if s.run[c] {
			ids = append(ids, c.ID)
		}
	}
	s.digest = cache.Key(ids...)
	return s, nil
}

func (s *selection) choose(a *assignment.Assignment, cases []*suite.Case) {
	for _, c := range cases {
		s.chosen[c], s.run[c] = true, true
		for _, needed := range c.Needs {
			s.run[needed] = true
		}
		for _, op := range asks(a, c) {
			s.ops[op] = true
		}
	}
}

// runProofs adds the first valid program of each other item, for an item that has
// only error cases. Without them, --only would pay a submission that refuses everything.
func (s *selection) runProofs(item *rubric.Item) {
	seen := map[*rubric.Item]bool{item: true}
	for _, c := range item.Proofs() {
		if !seen[s.owner[c]] {
			seen[s.owner[c]], s.run[c] = true, true
		}
	}
}

// asks lists the stages of the submission that a case runs.
func asks(a *assignment.Assignment, c *suite.Case) (ops []adapter.Op) {
	if c.Command != "mix" {
		return []adapter.Op{c.Op}
	}
	for _, stage := range a.Rubric.Pipeline.Whole() {
		ops = append(ops, stage.Op)
	}
	return ops
}

// casesNamed takes name as a part or an item, or else as a path in the suites, or else as a stage.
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
	if stage, err := a.Rubric.Pipeline.Lookup(name); cases == nil && err == nil {
		cases = slices.DeleteFunc(slices.Clone(a.Suite.Cases), func(c *suite.Case) bool { return c.Op != stage.Op })
	}
	return cases
}
