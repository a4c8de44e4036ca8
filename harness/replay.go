package harness

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/shellword"
)

// replayCommand grades one submission with this run's assignment and stages.
// Work out of a download has no path, so it is named as its author would have it.
func (g *grader) replayCommand(target string, d *intake.Download, work *intake.Submission) string {
	if d.Class && work != nil {
		target = filepath.Join(target, filepath.FromSlash(work.Origin))
		if _, err := os.Stat(target); err != nil || d.LMS != "" {
			target = g.authorsCopy()
		}
	}
	return g.command(target)
}

func (g *grader) authorsCopy() string { return cmp.Or(g.Assignment.Rubric.Expect.Archive, ".") }

func (g *grader) command(target string) string {
	words := []string{"mousegrade"}
	if g.Suites != "" {
		words = append(words, g.Suites)
	}
	words = append(words, target)
	add := func(flag, value string) {
		if value != "" {
			words = append(words, flag, value)
		}
	}
	add("--assignment", g.Options.Assignment)
	add("--rubric", g.Options.Rubric)
	for _, dir := range g.Hidden {
		add("--hidden", dir)
	}
	add("--lexer", g.Lexer)
	add("--parser", g.Parser)
	add("--interpreter", g.Interpreter)
	for _, stage := range slices.Sorted(maps.Keys(g.Use)) {
		add("--use", stage+"="+g.Use[stage])
	}
	for _, name := range slices.Sorted(maps.Keys(g.Tools)) {
		add("--tool", name+"="+g.Tools[name])
	}
	return shellword.Join(words...)
}
