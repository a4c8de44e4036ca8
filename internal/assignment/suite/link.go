package suite

import (
	"errors"
	"fmt"
)

// ErrNoSuchCase is why a script that names a case of another script cannot be loaded alone.
var ErrNoSuchCase = errors.New("there is no such case")

// link resolves what each case needs and uses.
func (s *Suite) link() (err error) {
	seen := map[string]*Case{}
	for _, c := range s.Cases {
		if first := seen[c.ID]; first != nil {
			return fmt.Errorf("%s: the case %s is already at %s", c.Place, c.ID, first.Place)
		}
		seen[c.ID] = c
		if c.Needs, err = s.named(c.check.needs); err != nil {
			return fmt.Errorf("%s: needs %w", c.Place, err)
		}
		if c.Uses, err = s.named(c.check.uses); err != nil {
			return fmt.Errorf("%s: uses %w", c.Place, err)
		}
	}
	cleared := map[*Case]bool{}
	for _, c := range s.Cases {
		if err := refuseCycle(c, cleared); err != nil {
			return err
		}
	}
	return nil
}

func (s *Suite) named(patterns []string) (cases []*Case, err error) {
	for _, pattern := range patterns {
		before := len(cases)
		for _, c := range s.Cases {
			if c.In(pattern) {
				cases = append(cases, c)
			}
		}
		if len(cases) == before {
			return nil, fmt.Errorf("%s, but %w", pattern, ErrNoSuchCase)
		}
	}
	return cases, nil
}

// refuseCycle makes sure that some case is always charged for a fault. In
// cleared, a case is false while the cases that it needs are being visited.
func refuseCycle(c *Case, cleared map[*Case]bool) error {
	if done, visited := cleared[c]; visited {
		if done {
			return nil
		}
		return fmt.Errorf("%s: the case %s needs itself, directly or through others", c.Place, c.ID)
	}
	cleared[c] = false
	for _, needed := range c.Needs {
		if err := refuseCycle(needed, cleared); err != nil {
			return err
		}
	}
	cleared[c] = true
	return nil
}
