package exce

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/budget"
)

// maxSteps bounds the statements and operands that one run evaluates.
const maxSteps = 20_000_000

// Interpreter is the reference interpreter.
type Interpreter struct{}

// Run implements stage.Interpreter. A program has no input, and its only
// output is the list of its variables once it has ended.
func (Interpreter) Run(ctx context.Context, tree *stage.Node, _ io.Reader, out io.Writer) error {
	if err := aProgram.check(tree, 0); err != nil {
		return err
	}
	m := &machine{ctx: ctx, scope: map[string]*variable{}, stepLimit: budget.Steps(ctx, maxSteps)}
	if err := m.runAll(tree); err != nil {
		return err
	}
	_, err := fmt.Fprintln(out, m.dump())
	return err
}

type variable struct {
	name     string
	typ      stage.Token // only printed: no value is checked against it
	value    int64
	assigned bool
}

type machine struct {
	ctx      context.Context
	scope    map[string]*variable // the only one: blocks open none
	declared []*variable

	steps, stepLimit int64
}

func (m *machine) runAll(block *stage.Node) error {
	for _, statement := range block.Children {
		if err := m.run(statement); err != nil {
			return err
		}
	}
	return nil
}

func (m *machine) run(statement *stage.Node) error {
	if err := m.step(statement); err != nil {
		return err
	}
	first, second := statement.Children[0], statement.Children[1]
	switch kind(statement) {
	case declarationRule:
		return m.declare(first.Lexeme.Token, second.Lexeme)
	case assignmentRule:
		return m.assign(first.Lexeme, second)
	}
	for {
		holds, err := m.evaluate(first)
		if err != nil || holds == 0 {
			return err
		}
		if err := m.runAll(second); err != nil || kind(statement) == condRule {
			return err
		}
	}
}

func (m *machine) declare(typ stage.Token, name stage.Lexeme) error {
	if m.scope[name.Label] != nil {
		return stage.Errorf(name.Pos, "%s is already declared", name.Label)
	}
	v := &variable{name: name.Label, typ: typ}
	m.scope[v.name] = v
	m.declared = append(m.declared, v)
	return nil
}

func (m *machine) assign(name stage.Lexeme, expression *stage.Node) error {
	v, err := m.find(name)
	if err != nil {
		return err
	}
	v.value, err = m.evaluate(expression)
	v.assigned = true
	return err
}

func (m *machine) find(name stage.Lexeme) (*variable, error) {
	if v := m.scope[name.Label]; v != nil {
		return v, nil
	}
	return nil, stage.Errorf(name.Pos, "%s is not declared", name.Label)
}

// evaluate gives the value of an operand, or 1 or 0 for a comparison.
func (m *machine) evaluate(node *stage.Node) (int64, error) {
	if err := m.step(node); err != nil {
		return 0, err
	}
	switch l := node.Lexeme; kind(node) {
	case string(integer):
		return literal(l)
	case string(name):
		return m.read(l)
	}
	value, err := m.evaluate(node.Children[0])
	for rest := node.Children[1:]; err == nil && len(rest) > 0; rest = rest[2:] {
		var right int64
		if right, err = m.evaluate(rest[1]); err == nil {
			value, err = apply(value, rest[0].Lexeme, right)
		}
	}
	return value, err
}

func (m *machine) read(name stage.Lexeme) (int64, error) {
	v, err := m.find(name)
	if err != nil {
		return 0, err
	}
	if !v.assigned {
		return 0, stage.Errorf(name.Pos, "%s has no value yet", name.Label)
	}
	return v.value, nil
}

func (m *machine) step(node *stage.Node) error {
	if m.steps++; m.steps > m.stepLimit {
		return budget.Exceeded(m.ctx, stage.Errorf(node.Lexeme.Pos, "the program did not finish in %d steps", m.stepLimit))
	}
	if m.steps%4096 == 1 { // now and then, as asking takes a lock
		return m.ctx.Err()
	}
	return nil
}

// dump lists the variables as Node.js prints a short object.
func (m *machine) dump() string {
	if len(m.declared) == 0 {
		return "{}"
	}
	entries := make([]string, len(m.declared))
	for i, v := range m.declared {
		value := "undefined"
		if v.assigned {
			value = strconv.FormatInt(v.value, 10)
		}
		entries[i] = fmt.Sprintf("%s: [ '%s', %s ]", v.name, v.typ, value)
	}
	return "{ " + strings.Join(entries, ", ") + " }"
}
