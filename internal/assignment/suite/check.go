package suite

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A check is a line of a script that holds cases, with its files and flags.
type check struct {
	suite   *Suite
	script  *script
	line    int
	command string
	op      adapter.Op // the stage that is judged; empty for mix and answers
	rejects bool
	settings
	options

	name     string // of the program's file
	program  string
	input    string
	given    *string           // the stored input of a named stage
	beside   map[string]string // the files named by -with and -link
	want     expectation
	wantErr  expectation
	wantFile []expectation // one for each -writes
	tables   []table       // of an answers command

	alternatives []*check
}

// all returns the check and its alternatives.
func (c *check) all() []*check { return append([]*check{c}, c.alternatives...) }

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
	for _, r := range slices.Concat(c.tables...) {
		ids = append(ids, r.id)
	}
	if c.tables == nil {
		ids = []string{c.id(c.stem())}
	}
	var cases []*Case
	for _, id := range ids {
		cases = append(cases, &Case{
			ID: id, Place: c.script.place(c.line), Command: c.command, Op: c.op,
			Hidden: c.script.hidden, Rejects: c.rejects, check: c,
		})
	}
	return cases
}

// isWhole reports whether the case judges a process: its streams, exit code and files.
func (c *check) isWhole() bool {
	return c.op.Served() == adapter.Command || c.command == "mix" && c.suite.pipeline[0].Op.IsNamed()
}

// judgesOutput reports whether the case compares printed text.
func (c *check) judgesOutput() bool { return c.isWhole() || c.op == adapter.Run || c.command == "mix" }

// takesWant reports whether the case can have a .want file.
func (c *check) takesWant() bool {
	return c.isWhole() && c.stream != "none" || !c.isWhole() && c.command != "answers" && !c.rejects
}

// takesGiven reports whether the case's stage works on the output of another command.
func (c *check) takesGiven() bool {
	stage, _ := c.suite.pipeline.Find(c.op)
	return c.op.IsNamed() && stage.From != ""
}

// readFiles takes the program called name, and the files that go with it.
func (c *check) readFiles(w *walker, name string) error {
	var ok bool
	c.name = name
	if c.program, ok = w.file(name); !ok {
		return fmt.Errorf("the script has no file %s", name)
	}
	if c.chomp {
		c.program = strings.TrimSuffix(c.program, "\n")
	}
	if _, ok := c.withoutTail(); c.before != "" && !ok {
		return fmt.Errorf("%s does not end in white space and %s (a $ needs single quotes)", c.name, c.before)
	}
	if c.judgesOutput() {
		c.input, _ = w.file(c.stem() + ".in")
	}
	if c.takesWant() {
		c.want = c.expect(w, c.stem()+".want", c.match)
		c.want.only = c.only
	}
	if c.takesGiven() {
		if text, ok := w.file(c.stem() + ".given"); ok {
			c.given = &text
		}
	}
	if !c.isWhole() {
		return nil
	}
	if c.stream == "stdout" || c.stream == "none" {
		c.wantErr = c.expect(w, c.stem()+".err", cmp.Or(c.matchErr, c.match))
	}
	return c.readFurtherFiles(w)
}

func (c *check) readFurtherFiles(w *walker) error {
	c.beside = map[string]string{}
	for _, name := range slices.Concat(c.with, c.link) {
		text, ok := w.file(c.own(name))
		if !ok {
			return fmt.Errorf("the script has no file %s", name)
		}
		c.beside[name] = text
	}
	for _, name := range c.writes {
		if !IsFileName(name) {
			return fmt.Errorf("-writes %q is not the path of a file below the program's folder", name)
		}
		c.wantFile = append(c.wantFile, c.expect(w, c.own(name+".want"), c.match))
	}
	return nil
}

// own returns where the script keeps a further file of this case. The case's own
// folder comes first, so that two cases can each have a file of the same name.
func (c *check) own(name string) string {
	inFolder := c.stem() + "/" + name
	_, isOwn := c.script.files[inFolder]
	if _, isShared := c.script.files[name]; isShared && !isOwn {
		return name
	}
	return inFolder
}

func (c *check) expect(w *walker, name, mode string) expectation {
	e := expectation{name: name, mode: mode, tolerance: c.tolerance}
	if text, ok := w.file(name); ok {
		e.set(text)
	}
	return e
}

func (c *check) assertsSomething() error {
	nothing := func(problem string) error {
		return c.script.errorf(c.line, "this case asserts nothing: %s", problem)
	}
	const missing = " is missing; write it, or fill it in with --update"
	otherwise := c.isWhole() && (c.exit != "any" || c.wantErr.present || len(c.writes) > 0)
	switch {
	case c.takesWant() && !c.want.present && (!c.rejects || !otherwise):
		return nothing(c.want.name + missing)
	case c.stream == "none" && !otherwise:
		return nothing("it judges neither an output nor the exit code")
	case c.want.present && !c.judgesOutput() && strings.TrimSpace(c.want.text) == "":
		return nothing(c.want.name + " is empty")
	case c.want.present && c.only != nil && c.judgesOutput() && c.match != "pattern" && c.want.picked(c.want.text) == "":
		return nothing(c.want.name + " holds nothing that the setting only looks for")
	}
	for _, e := range c.wantFile {
		if !e.present {
			return nothing(e.name + missing)
		}
	}
	for _, e := range append([]expectation{c.want, c.wantErr}, c.wantFile...) {
		switch {
		case e.invalid != nil:
			return c.script.errorf(c.line, "%s: %v", e.name, e.invalid)
		case e.pattern != nil && e.pattern.MatchString("") && e.pattern.MatchString("\x00"):
			return nothing(e.name + " matches any output")
		}
	}
	return nil
}
