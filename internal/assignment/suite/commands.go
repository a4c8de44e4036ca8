package suite

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A command is a word that can start a line of a script.
type command struct {
	canReject bool                                  // it can follow "!"
	flags     []string                              // those that a case can have
	read      func(*walker, *check, []string) error // takes the arguments
	judge     func(*trial) ([]Result, error)        // nil for a setting
}

var (
	outputFlags = []string{"chomp", "match", "tolerance", "no-colour", "no-color"}
	wholeFlags  = slices.Concat(outputFlags, []string{"match-err", "stream", "exit", "arg", "with", "link", "writes"})
)

var commands map[string]command

// init breaks the cycle between the table and the readers that look up flags in it.
func init() {
	commands = map[string]command{
		"lex":     {true, []string{"chomp", "before", "first", "trim"}, readCase(adapter.Lex), single(judgeLex)},
		"parse":   {true, []string{"chomp", "node", "first", "part", "children", "lacks"}, readCase(adapter.Parse), single(judgeParse)},
		"run":     {true, outputFlags, readCase(adapter.Run), single(judgeRun)},
		"command": {true, wholeFlags, readCase(adapter.Command), single(judgeCommand)},
		"stage":   {true, wholeFlags, readCase(""), single(judgeCommand)},
		"mix":     {false, wholeFlags, readCase(""), judgeMixes},
		"answers": {false, nil, readAnswers, judgeAnswers},
		"or":      {read: readAlternative},
		"hint":    {read: func(w *walker, _ *check, args []string) error { w.hint = strings.Join(args, " "); return nil }},
		"cause":   {read: func(w *walker, _ *check, args []string) error { w.cause = strings.Join(args, " "); return nil }},
		"needs":   {read: func(w *walker, _ *check, args []string) error { w.needs = args; return nil }},
		"uses":    {read: func(w *walker, _ *check, args []string) error { w.uses = args; return nil }},
		"only":    {read: readOnly},
		"limits":  {read: readLimits},
		"format":  {read: readFormat},
	}
}

// settings hold for the cases after them in a script.
type settings struct {
	hint, cause string
	needs, uses []string
	limits      adapter.Limits // those that differ from the rubric's

	only      *regexp.Regexp // finds the pieces of an output that are judged
	onlyWords string         // says what those are
}

// readCase reads "[flags] FILE" for a case on op. A stage case names its stage before the file.
func readCase(op adapter.Op) func(*walker, *check, []string) error {
	return func(w *walker, c *check, args []string) (err error) {
		c.op, c.options = op, defaultOptions(c.rejects)
		operands := 1
		if c.command == "stage" {
			operands = 2
		}
		if args, err = c.readFlags(args, operands); err != nil {
			return err
		}
		if err := c.findStage(args[0]); err != nil {
			return err
		}
		return c.readFiles(w, args[operands-1])
	}
}

// findStage checks that the rubric's stages fit the command.
func (c *check) findStage(name string) error {
	pipeline := c.suite.pipeline
	switch _, known := pipeline.Find(c.op); {
	case c.command == "stage" && !pipeline[0].Op.IsNamed():
		return errors.New("the rubric lists no stages")
	case c.command == "stage":
		stage, err := pipeline.Lookup(name)
		c.op = stage.Op
		return err
	case c.op != "" && c.op != adapter.Command && !known:
		return errors.New("the rubric lists stages of its own, so write stage NAME FILE")
	}
	return nil
}

// readAlternative reads "or [flags] FILE". It has the flags of its case, unless it gives others.
func readAlternative(w *walker, c *check, args []string) error {
	if len(w.checks) == 0 || w.checks[len(w.checks)-1].command == "answers" {
		return errors.New("this must follow a case that has a program")
	}
	first := w.checks[len(w.checks)-1]
	c.command, c.op, c.rejects, c.options = first.command, first.op, first.rejects, first.options
	args, err := c.readFlags(args, 1)
	if err != nil {
		return err
	}
	first.alternatives = append(first.alternatives, c)
	return c.readFiles(w, args[0])
}

func readOnly(w *walker, _ *check, args []string) (err error) {
	switch len(args) {
	case 0:
		w.only, w.onlyWords = nil, ""
	case 2:
		w.onlyWords = args[0]
		w.only, err = compilePattern(args[1])
	default:
		err = errors.New("give what is judged in words, and then the regular expression that finds it")
	}
	return err
}

func readLimits(w *walker, _ *check, args []string) (err error) {
	w.limits = adapter.Limits{}
	amounts := map[string]*int64{
		"steps": &w.limits.Steps, "java-steps": &w.limits.JavaSteps,
		"allocation": &w.limits.Allocation, "output": &w.limits.Output, "memory": &w.limits.Memory,
	}
	for _, arg := range args {
		switch key, value, _ := strings.Cut(strings.ToLower(arg), "="); {
		case key == "cpu":
			w.limits.CPU, err = adapter.ParseTime(value)
		case amounts[key] != nil:
			*amounts[key], err = adapter.ParseAmount(value)
		default:
			err = fmt.Errorf("%q is not like cpu=20s; the limits are cpu, memory, output, steps, java-steps and allocation", arg)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func readFormat(_ *walker, _ *check, args []string) error {
	if len(args) != 1 || args[0] != format {
		return fmt.Errorf("this mousegrade reads scripts of format %s; a newer one may read this", format)
	}
	return nil
}
