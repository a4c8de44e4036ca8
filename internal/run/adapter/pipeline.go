package adapter

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Stage is one step of a language's implementation. What it takes and gives is
// a Reply: lexemes, a tree or text.
type Stage struct {
	Op   Op
	From Op // the stage whose result is its input; empty for the case's program

	// The rest is for a named stage, which is a command.
	Run    []string
	Output string     // a file that it writes, if it does not print its result
	Then   [][]string // the instructor's commands that turn its result into what is judged
}

// A Pipeline lists an assignment's stages, each after the one that it takes its input from.
type Pipeline []Stage

// ThreeStages is the pipeline of a rubric that names no stages. They pass lexemes
// and trees over the worker protocol.
var ThreeStages = Pipeline{{Op: Lex}, {Op: Parse, From: Lex}, {Op: Run, From: Parse}}

const namedPrefix = "stage "

// Named returns the Op of the stage that a rubric calls name.
func Named(name string) Op { return Op(namedPrefix + name) }

// IsNamed reports whether op is one of a rubric's own stages.
func (op Op) IsNamed() bool { return strings.HasPrefix(string(op), namedPrefix) }

// Served returns the Op that an adapter is asked for. To an adapter, a named stage is a command.
func (op Op) Served() Op {
	if op.IsNamed() {
		return Command
	}
	return op
}

var stageNames = map[Op]string{Lex: "lexer", Parse: "parser", Run: "interpreter", Command: "program"}

// Name is what users call the stage, as in --use.
func (op Op) Name() string {
	return cmp.Or(stageNames[op], strings.TrimPrefix(string(op), namedPrefix))
}

// Noun is the stage in a sentence: "the lexer", or "the stage emit".
func (op Op) Noun() string {
	if op.IsNamed() {
		return "the " + string(op)
	}
	return "the " + op.Name()
}

// Find returns the stage for op.
func (p Pipeline) Find(op Op) (Stage, bool) {
	i := slices.IndexFunc(p, func(s Stage) bool { return s.Op == op })
	if i < 0 {
		return Stage{}, false
	}
	return p[i], true
}

// Lookup finds a stage by its name, in any letter case. The error lists the names.
func (p Pipeline) Lookup(name string) (Stage, error) {
	var names []string
	for _, s := range p {
		if strings.EqualFold(s.Op.Name(), name) {
			return s, nil
		}
		names = append(names, s.Op.Name())
	}
	return Stage{}, fmt.Errorf("there is no stage %q; the stages are %s", name, strings.Join(names, ", "))
}

// Ops lists all that can be asked of a submission: its stages, and then its whole command.
func (p Pipeline) Ops() []Op {
	var ops []Op
	for _, s := range p {
		ops = append(ops, s.Op)
	}
	return append(ops, Command)
}

// Through returns the stages that lead from the program to op, with op as the last.
func (p Pipeline) Through(op Op) Pipeline {
	s, ok := p.Find(op)
	if !ok {
		return nil
	}
	return append(p.Through(s.From), s)
}

// Whole returns the stages that a whole program passes through.
func (p Pipeline) Whole() Pipeline { return p.Through(p[len(p)-1].Op) }

// Commands lists every command of the named stages.
func (p Pipeline) Commands() (commands [][]string) {
	for _, s := range p {
		if s.Op.IsNamed() {
			commands = append(append(commands, s.Run), s.Then...)
		}
	}
	return commands
}

// NamesFile reports whether a command has the argument FILE, also as in --input=FILE.
func NamesFile(words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return word == "FILE" || strings.HasSuffix(word, "=FILE") })
}
