package suite

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A command is a word that can start a line of a script.
type command struct {
	canReject bool                                  // it can follow "!"
	read      func(*walker, *check, []string) error // takes the arguments
	judge     func(*trial) ([]Result, error)        // nil for a setting
}

var commands = map[string]command{
	"lex":     {true, readCase("chomp", "before", "first", "trim"), single(judgeLex)},
	"parse":   {true, readCase("chomp", "node", "first"), single(judgeParse)},
	"run":     {true, readCase("chomp", "match"), single(judgeRun)},
	"command": {true, readCase("chomp", "match", "stream", "exit"), single(judgeCommand)},
	"mix":     {false, readCase("chomp", "match"), judgeMixes},
	"answers": {false, readAnswers, judgeAnswers},
	"hint":    {read: func(w *walker, _ *check, args []string) error { w.hint = strings.Join(args, " "); return nil }},
	"needs":   {read: func(w *walker, _ *check, args []string) error { w.needs = args; return nil }},
	"format":  {read: readFormat},
}

// A check is a line of a script that holds cases, with its files and flags.
type check struct {
	script  *script
	line    int
	command string
	rejects bool
	hint    string
	needs   []string

	name    string // of the program's file
	program string
	input   string
	want    string
	hasWant bool
	tables  []table // of an answers command

	chomp, first, trim                bool
	before, node, match, stream, exit string
}

func (c *check) stem() string { return strings.TrimSuffix(c.name, path.Ext(c.name)) }

// id keeps a hidden case apart from a visible one of the same name.
func (c *check) id(name string) string {
	if c.script.hidden {
		name += "~hidden"
	}
	return c.script.id + "/" + name
}

func (c *check) cases() []*Case {
	var ids []string
	for _, t := range c.tables {
		for _, r := range t {
			ids = append(ids, r.id)
		}
	}
	if c.tables == nil {
		ids = []string{c.id(c.stem())}
	}
	var cases []*Case
	for _, id := range ids {
		cases = append(cases, &Case{
			ID: id, Place: c.script.place(c.line), Command: c.command,
			Hidden: c.script.hidden, Rejects: c.rejects, check: c,
		})
	}
	return cases
}

// takesWant reports whether the case is judged against a .want file.
func (c *check) takesWant() bool {
	return c.command == "command" || c.command != "answers" && !c.rejects
}

func (c *check) assertsSomething() error {
	problem := ""
	switch {
	case !c.takesWant():
	case !c.hasWant:
		problem = "is missing; write it, or fill it in with --update"
	case strings.TrimSpace(c.want) == "" && (c.command == "lex" || c.command == "parse"):
		problem = "is empty"
	case c.match == "pattern":
		pattern, err := compilePattern(c.want)
		if err != nil {
			return c.script.errorf(c.line, "%s.want: %v", c.stem(), err)
		}
		if pattern.MatchString("") && pattern.MatchString("\x00") {
			problem = "matches any output"
		}
	}
	if problem != "" {
		return c.script.errorf(c.line, "this case asserts nothing: %s.want %s", c.stem(), problem)
	}
	return nil
}

// readCase reads "[flags] FILE" for a command that has the given flags.
func readCase(allowed ...string) func(*walker, *check, []string) error {
	return func(w *walker, c *check, args []string) error {
		if err := c.readFlags(allowed, args); err != nil {
			return err
		}
		var ok bool
		if c.program, ok = w.file(c.name); !ok {
			return fmt.Errorf("the script has no file %s", c.name)
		}
		if c.chomp {
			c.program = strings.TrimSuffix(c.program, "\n")
		}
		if c.command != "lex" && c.command != "parse" {
			c.input, _ = w.file(c.stem() + ".in")
		}
		if c.takesWant() {
			c.want, c.hasWant = w.file(c.stem() + ".want")
		}
		if _, ok := c.withoutTail(); c.before != "" && !ok {
			return fmt.Errorf("%s does not end in white space and %s (a $ needs single quotes)", c.name, c.before)
		}
		return nil
	}
}

func (c *check) readFlags(allowed, args []string) error {
	flags := flag.NewFlagSet(c.command, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.BoolVar(&c.chomp, "chomp", false, "")
	flags.BoolVar(&c.first, "first", false, "")
	flags.BoolVar(&c.trim, "trim", false, "")
	flags.StringVar(&c.before, "before", "", "")
	flags.StringVar(&c.node, "node", "", "")
	flags.StringVar(&c.match, "match", "exact", "")
	flags.StringVar(&c.stream, "stream", "stdout", "")
	flags.StringVar(&c.exit, "exit", map[bool]string{false: "0", true: "nonzero"}[c.rejects], "")
	err := flags.Parse(args)
	flags.Visit(func(f *flag.Flag) {
		if !slices.Contains(allowed, f.Name) {
			err = fmt.Errorf("-%s is not one of its flags (-%s)", f.Name, strings.Join(allowed, ", -"))
		}
	})
	c.name = flags.Arg(0)
	code, notCode := strconv.Atoi(c.exit)
	switch {
	case err != nil:
		return err
	case flags.NArg() != 1:
		return errors.New("give the flags first, and then one file")
	case normalisers[c.match] == nil && c.match != "pattern":
		return errors.New("-match is exact, lines, spacing, nospace or pattern")
	case !slices.Contains([]string{"stdout", "stderr", "either"}, c.stream):
		return errors.New("-stream is stdout, stderr or either")
	case c.exit != "any" && c.exit != "nonzero" && (notCode != nil || code < 0):
		return errors.New("-exit is a number, nonzero or any")
	}
	return nil
}

var endsInSpace = regexp.MustCompile(`\s$`)

// withoutTail returns the program up to the text given by -before.
func (c *check) withoutTail() (string, bool) {
	head, ok := strings.CutSuffix(strings.TrimRight(c.program, " \t\n"), c.before)
	return head, ok && endsInSpace.MatchString(head)
}

func readFormat(_ *walker, _ *check, args []string) error {
	if len(args) != 1 || args[0] != format {
		return fmt.Errorf("this mousegrade reads scripts of format %s; a newer one may read this", format)
	}
	return nil
}
