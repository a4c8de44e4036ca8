// Package suite reads txtar scripts, and judges a runner's replies by them.
// docs/suites.md describes the scripts.
//
// Load runs each script through testscript once. A line that holds a case does not
// run it there: it is turned into a check, with its files and flags. So a bad
// script is refused before anybody is graded, and one Suite serves a whole class.
//
// Run then judges each check on a Subject. It asks the reference's stages for the
// input of the stage under test, asks the student's stage, and compares. Lexemes,
// trees and text all take that one path, which is in pipeline.go. What differs is
// the comparison, and each judge_ file holds one.
//
// A failed case gives a report.Failure, the proof that a student reads. Its Cause
// is the same in two failures only if there is evidence of one bug, since reports
// show one proof for each cause.
package suite

import (
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"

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

	pipeline adapter.Pipeline
	checks   []*check
	words    func() map[string]bool // every word of the expected results
}

// A Case is one line of a script with its alternatives, or one row of an answer table.
type Case struct {
	ID      string
	Place   string     // file and line
	Command string     // lex, parse, run, stage, mix, command or answers
	Op      adapter.Op // the stage that it judges; empty for mix and answers
	Hidden  bool
	Rejects bool    // it expects an error report
	Needs   []*Case // cases whose failure excuses this one's
	Uses    []*Case // cases whose failure may be the cause of this one's, but does not excuse it

	check *check
}

// In reports whether one of the patterns names the case, its script or a folder above it.
func (c *Case) In(patterns ...string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		rest, ok := strings.CutPrefix(c.ID, strings.TrimSuffix(pattern, "/"))
		return ok && (rest == "" || rest[0] == '/')
	})
}

// Load reads and checks the scripts of an assignment with the given stages. An
// error names the file and line.
func Load(pipeline adapter.Pipeline, sources ...Source) (*Suite, error) {
	s, err := read(pipeline, sources)
	if err != nil {
		return nil, err
	}
	for _, c := range s.checks {
		for _, alternative := range c.all() {
			if err := alternative.assertsSomething(); err != nil {
				return nil, err
			}
		}
		s.Cases = append(s.Cases, c.cases()...)
	}
	return s, s.link()
}

// read reads the scripts, whose expected results may still be missing.
func read(pipeline adapter.Pipeline, sources []Source) (*Suite, error) {
	scripts, err := readScripts(sources)
	if err != nil {
		return nil, err
	}
	var parts []string
	for _, sc := range scripts {
		parts = append(parts, sc.id, strconv.FormatBool(sc.hidden), string(sc.text))
	}
	s := &Suite{Digest: cache.Key(parts...), pipeline: pipeline}
	s.words = sync.OnceValue(s.expectedWords)
	s.checks, err = s.readChecks(scripts)
	return s, err
}

// HasCommandCases reports whether a script runs the submission's own command. It
// works on scripts that do not load yet, and leaves their errors to Load.
func HasCommandCases(sources []Source) bool {
	scripts, _ := readScripts(sources)
	return slices.ContainsFunc(scripts, func(sc *script) bool {
		return slices.ContainsFunc(strings.Split(string(sc.archive().Comment), "\n"), func(line string) bool { return commandOf(line) == "command" })
	})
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
