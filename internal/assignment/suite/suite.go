// Package suite runs txtar scripts through testscript and gives a result for
// each case. docs/suites.md describes the scripts.
package suite

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// A Source is a folder of scripts.
type Source struct {
	FS     fs.FS
	Path   string // the folder's path, for messages and for Update
	Hidden bool
}

// A Suite is a checked set of scripts. It is safe for concurrent use.
type Suite struct {
	Cases  []*Case
	Digest string // changes whenever a script does
}

// A Case is one line of a script, or one row of an answer table.
type Case struct {
	ID      string
	Place   string // file and line
	Command string // lex, parse, run, mix, command or answers
	Hidden  bool
	Rejects bool    // it expects an error report
	Needs   []*Case // cases whose failure excuses this one's

	check *check
}

// In reports whether one of the patterns names the case, its script or a folder above it.
func (c *Case) In(patterns ...string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		rest, ok := strings.CutPrefix(c.ID, strings.TrimSuffix(pattern, "/"))
		return ok && (rest == "" || rest[0] == '/')
	})
}

// A Subject is what the cases are run on.
type Subject struct {
	Student   adapter.Runner
	Reference adapter.Runner
	Files     map[string]string // the submitted files, for answer tables
	Limits    adapter.Limits
	Examples  bool // a proof may show the reference's output in place of a pattern
}

// Load reads and checks the scripts. An error names the file and line.
func Load(sources ...Source) (*Suite, error) {
	scripts, err := readScripts(sources)
	if err != nil {
		return nil, err
	}
	checks, err := readChecks(scripts)
	if err != nil {
		return nil, err
	}
	s := &Suite{}
	var parts []string
	for _, sc := range scripts {
		parts = append(parts, sc.id, strconv.FormatBool(sc.hidden), string(sc.text))
	}
	s.Digest = cache.Key(parts...)
	for _, c := range checks {
		if err := c.assertsSomething(); err != nil {
			return nil, err
		}
		s.Cases = append(s.Cases, c.cases()...)
	}
	return s, s.link()
}

// Run judges the cases for which chosen holds, and returns a list of results
// for each subject. An error is a failure of the grader or of the suite.
func (s *Suite) Run(ctx context.Context, chosen func(*Case) bool, subjects ...Subject) ([][]Result, error) {
	wanted := map[string]bool{}
	var checks []*check
	for _, c := range s.Cases {
		if chosen(c) {
			wanted[c.ID] = true
			checks = append(checks, c.check)
		}
	}
	results := make([][]Result, len(subjects))
	for _, c := range slices.Compact(checks) {
		for i, subject := range subjects {
			judged, err := commands[c.command].judge(&trial{ctx: ctx, Subject: subject, check: c})
			if err != nil {
				return results, err
			}
			results[i] = append(results[i], slices.DeleteFunc(judged, func(r Result) bool { return !wanted[r.Case] })...)
		}
	}
	return results, nil
}

// IsScript reports whether a file with this name, which has no folder, is read as a script.
func IsScript(name string) bool {
	return !strings.HasPrefix(name, ".") && strings.EqualFold(path.Ext(name), ".txtar")
}

func readScripts(sources []Source) ([]*script, error) {
	var scripts []*script
	for _, source := range sources {
		before := len(scripts)
		err := fs.WalkDir(source.FS, ".", func(name string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return fmt.Errorf("read the suites in %s: %w", source.Path, err)
			case entry.IsDir() || !IsScript(entry.Name()):
				return nil
			}
			sc, err := readScript(source, name)
			scripts = append(scripts, sc)
			return err
		})
		if err != nil {
			return nil, err
		}
		if len(scripts) == before {
			return nil, fmt.Errorf("%s holds no .txtar script", source.Path)
		}
	}
	return scripts, nil
}

// ErrNoSuchCase is why a script that needs a case of another script cannot be loaded alone.
var ErrNoSuchCase = errors.New("there is no such case")

// link resolves what each case needs.
func (s *Suite) link() error {
	seen := map[string]*Case{}
	for _, c := range s.Cases {
		if first := seen[c.ID]; first != nil {
			return fmt.Errorf("%s: the case %s is already at %s", c.Place, c.ID, first.Place)
		}
		seen[c.ID] = c
		for _, pattern := range c.check.needs {
			before := len(c.Needs)
			for _, other := range s.Cases {
				if other.In(pattern) {
					c.Needs = append(c.Needs, other)
				}
			}
			if len(c.Needs) == before {
				return fmt.Errorf("%s: needs %s, but %w", c.Place, pattern, ErrNoSuchCase)
			}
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
