package importer

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/command"
)

// targets holds, for each value of --emits, the commands that build and run a compiler's output.
var targets = map[string][]string{
	"assembly": {"cc -no-pie -o prog -x assembler FILE -x none LINKED -lm", "./prog"},
	"c":        {"cc -o prog -x c FILE -x none LINKED -lm", "./prog"},
	"llvm":     {"llvm-link -o prog.bc FILE LINKED", "llc -filetype=obj -o prog.o prog.bc", "cc -no-pie -o prog prog.o -lm", "./prog"},
}

// Targets lists the values of Options.Emits.
func Targets() []string { return slices.Sorted(maps.Keys(targets)) }

// A stage is the one stage of the rubric, for submissions that are more than a
// command that takes a program. Its methods also work on nil, which is no stage.
type stage struct {
	Name   string
	Run    []string
	Output string
	Then   [][]string
}

func newStage(o Options) (*stage, error) {
	then, known := targets[strings.ToLower(o.Emits)]
	switch {
	case o.Emits != "" && !known:
		return nil, fmt.Errorf("--emits is one of %s; for another target, give its commands with --then", strings.Join(Targets(), ", "))
	case known && o.Then != nil:
		return nil, errors.New("give either --emits or --then, not both")
	case o.Output != "" && (!fs.ValidPath(o.Output) || o.Output == "."):
		return nil, errors.New("--output needs a path below the submission's folder, such as program.s")
	case !known:
		then = o.Then
	}
	var s *stage
	if then != nil || o.Run != "" || o.Output != "" {
		s = &stage{Name: "run", Run: []string{"PROGRAM", "FILE"}, Output: o.Output}
	}
	var err error
	if o.Run != "" {
		if s.Run, err = splitCommand("--run", o.Run); err != nil {
			return nil, err
		}
	}
	for _, line := range then {
		words, err := splitCommand("--then", line)
		if err != nil {
			return nil, err
		}
		s.Name, s.Then = "compile", append(s.Then, words)
	}
	if o.Link != nil && !s.links() {
		return nil, errors.New("--link needs --emits, or a --then command with the word LINKED")
	}
	return s, nil
}

func splitCommand(flag, line string) ([]string, error) {
	words, err := command.SplitWords(line)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s %w", flag, err)
	case len(words) == 0 || words[0] == "":
		return nil, fmt.Errorf("%s needs a command", flag)
	}
	return words, nil
}

func (s *stage) compiles() bool { return s != nil && s.Then != nil }

func (s *stage) links() bool { return s != nil && slices.Contains(slices.Concat(s.Then...), "LINKED") }

// passesInput reports whether a test's input can reach its program.
func (s *stage) passesInput() bool { return s == nil || s.compiles() || adapter.NamesFile(s.Run) }
