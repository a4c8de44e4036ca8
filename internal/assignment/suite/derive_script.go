package suite

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/txtar"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A Listing is a case as a script holds it.
type Listing struct {
	Settings []string // the lines that set only and limits for it, if it has any
	Command  string   // its line, without the name of its file
	// Files are named by what follows the case's name, such as ".want". The program is first.
	Files []txtar.File
}

// Listing writes the probe down.
func (p *Probe) Listing() Listing {
	c := p.check
	l := Listing{Settings: c.settingLines()}
	program, words := p.Program, c.words()
	if ended := File("", program+"\n"); !strings.HasSuffix(program, "\n") && ended.Name == "" {
		program, words = program+"\n", append(words, "-chomp")
	}
	l.Command = strings.Join(words, " ")
	l.Files = []txtar.File{File(p.Extension, program)}
	if p.Input != "" {
		l.Files = append(l.Files, File(".in", p.Input))
	}
	if c.takesGiven() {
		l.Files = append(l.Files, File(".given", p.given))
	}
	expect := func(name string, e expectation) {
		if e.present {
			l.Files = append(l.Files, ExpectedFile(name, e.text))
		}
	}
	expect(".want", c.want)
	expect(".err", c.wantErr)
	for _, name := range slices.Sorted(maps.Keys(c.beside)) {
		l.Files = append(l.Files, File("/"+name, c.beside[name]))
	}
	for i, name := range c.writes {
		expect("/"+name+".want", c.wantFile[i])
	}
	return l
}

// Named returns the line and the files of the case, for one of this name.
func (l Listing) Named(name string) (line string, files []txtar.File) {
	for _, f := range l.Files {
		files = append(files, txtar.File{Name: name + f.Name, Data: f.Data})
	}
	return l.Command + " " + strings.TrimSuffix(files[0].Name, quotedEnding), files
}

// words spells the command with those flags that differ from their defaults.
func (c *check) words() []string {
	words := []string{c.command}
	if c.rejects {
		words = []string{"!", c.command}
	}
	if c.command == "stage" {
		words = append(words, Word(c.op.Name()))
	}
	usual := defaultOptions(c.rejects)
	flag := func(name, value, otherwise string) {
		if value != otherwise && slices.Contains(commands[c.command].flags, name) {
			words = append(words, "-"+name, Word(value))
		}
	}
	on := func(name string, set bool) {
		if set {
			words = append(words, "-"+name)
		}
	}
	on("first", c.first && !c.rejects)
	on("trim", c.trim && !c.rejects)
	on("no-colour", c.noColour)
	flag("before", c.before, "")
	flag("node", c.node, "")
	flag("part", c.part, usual.part)
	flag("children", c.children, usual.children)
	flag("lacks", c.lacks, "")
	flag("match", c.match, usual.match)
	if c.wantErr.present {
		flag("match-err", cmp.Or(c.matchErr, c.match), c.match)
	}
	flag("tolerance", strconv.FormatFloat(c.tolerance, 'g', -1, 64), "0")
	if !c.isWhole() {
		return words
	}
	flag("stream", c.stream, usual.stream)
	flag("exit", c.exit, usual.exit)
	for i, list := range [][]string{c.args, c.with, c.link, c.writes} {
		for _, value := range list {
			words = append(words, []string{"-arg", "-with", "-link", "-writes"}[i], Word(value))
		}
	}
	return words
}

func (c *check) settingLines() (lines []string) {
	if c.want.only != nil {
		lines = append(lines, "only "+Word(c.onlyWords)+" "+Word(strings.TrimPrefix(c.want.only.String(), "(?m)")))
	}
	if c.limits == (adapter.Limits{}) {
		return lines
	}
	line := "limits"
	if c.limits.CPU != 0 {
		line += " cpu=" + c.limits.CPU.String()
	}
	for i, amount := range []int64{c.limits.Steps, c.limits.JavaSteps, c.limits.Allocation, c.limits.Output, c.limits.Memory} {
		if amount != 0 {
			line += fmt.Sprintf(" %s=%d", []string{"steps", "java-steps", "allocation", "output", "memory"}[i], amount)
		}
	}
	return append(lines, line)
}

// Script returns the id and the path of the script that holds the case.
func (c *Case) Script() (id, path string) { return c.check.script.id, c.check.script.path }
