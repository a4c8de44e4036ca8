// Student(s) Name(s): Dee Fennimore

package mouse

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// errBreak travels from a ^ up to the nearest loop.
var errBreak = errors.New("^ outside a loop")

// operands tells how many values each statement pops. The others pop none.
var operands = map[stage.Token]int{
	"OUTPUT": 1, "DOT": 1, "BREAK": 1, "ASSIGNMENT": 2,
	"ADDITION": 2, "SUBTRACTION": 2, "MULTIPLICATION": 2, "DIVISION": 2, "MODULUS": 2,
	"LESS": 2, "LESS_EQUAL": 2, "GREATER": 2, "GREATER_EQUAL": 2, "EQUAL": 2, "DIFFERENT": 2,
}

// Interpreter walks the parse tree.
type Interpreter struct {
	in        io.Reader
	out       io.Writer
	stack     []int32
	memory    []int32
	addresses map[string]int32
}

// Run implements stage.Interpreter.
func (Interpreter) Run(ctx context.Context, tree *stage.Node, in io.Reader, out io.Writer) error {
	m := Interpreter{in: in, out: out, addresses: map[string]int32{}}
	return m.visit(ctx, tree)
}

func (m *Interpreter) visit(ctx context.Context, node *stage.Node) error {
	switch {
	case node.Lexeme.Token != "":
		return m.execute(node.Lexeme)
	case node.Lexeme.Label == "while":
		return m.loop(ctx, node)
	case node.Lexeme.Label == "if":
		if len(m.stack) == 0 {
			return errors.New("[ found the stack empty")
		}
		if m.pop() <= 0 {
			return nil
		}
	}
	return m.visitChildren(ctx, node)
}

func (m *Interpreter) visitChildren(ctx context.Context, node *stage.Node) error {
	for _, child := range node.Children {
		if err := m.visit(ctx, child); err != nil {
			return err
		}
	}
	return nil
}

func (m *Interpreter) loop(ctx context.Context, node *stage.Node) error {
	for ctx.Err() == nil {
		if err := m.visitChildren(ctx, node); errors.Is(err, errBreak) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (m *Interpreter) execute(lexeme stage.Lexeme) (err error) {
	if len(m.stack) < operands[lexeme.Token] {
		return stage.Errorf(lexeme.Pos, "%s needs more values on the stack", lexeme.Label)
	}
	switch lexeme.Token {
	case "STRING":
		_, err = io.WriteString(m.out, lexeme.Label)
	case "OUTPUT":
		_, err = fmt.Fprint(m.out, m.pop())
	case "INPUT":
		var n int32
		_, err = fmt.Fscanf(m.in, "%d\n", &n)
		m.push(n)
	case "LITERAL":
		var n int64
		n, err = strconv.ParseInt(lexeme.Label, 10, 32)
		m.push(int32(n))
	case "IDENTIFIER":
		m.push(m.address(lexeme.Label))
	case "BREAK":
		if m.pop() != 0 {
			err = errBreak
		}
	case "DOT":
		var cell *int32
		if cell, err = m.cell(m.pop()); err == nil {
			m.push(*cell)
		}
	default:
		if operands[lexeme.Token] == 2 {
			b, a := m.pop(), m.pop()
			err = m.binary(lexeme.Token, a, b)
		}
	}
	return err
}

func (m *Interpreter) binary(token stage.Token, a, b int32) error {
	if b == 0 && (token == "DIVISION" || token == "MODULUS") {
		return errors.New("division by zero")
	}
	switch token {
	case "ASSIGNMENT":
		cell, err := m.cell(a)
		if err != nil {
			return err
		}
		*cell = b
	case "ADDITION":
		m.push(a + b)
	case "SUBTRACTION":
		m.push(a - b)
	case "MULTIPLICATION":
		m.push(a * b)
	case "DIVISION":
		m.push(a / b)
	case "MODULUS":
		m.push(a % b)
	case "LESS":
		m.pushTruth(a < b)
	case "LESS_EQUAL":
		m.pushTruth(a <= b)
	case "GREATER":
		m.pushTruth(a > b)
	case "GREATER_EQUAL":
		m.pushTruth(a >= b)
	case "EQUAL":
		m.pushTruth(a == b)
	case "DIFFERENT":
		m.pushTruth(a != b)
	}
	return nil
}

func (m *Interpreter) address(name string) int32 {
	if _, known := m.addresses[name]; !known {
		m.addresses[name] = int32(len(m.memory))
		m.memory = append(m.memory, 0)
	}
	return m.addresses[name]
}

func (m *Interpreter) cell(address int32) (*int32, error) {
	if address < 0 || int(address) >= len(m.memory) {
		return nil, fmt.Errorf("no variable has the address %d", address)
	}
	return &m.memory[address], nil
}

func (m *Interpreter) push(n int32) { m.stack = append(m.stack, n) }

func (m *Interpreter) pushTruth(holds bool) {
	if holds {
		m.push(1)
	} else {
		m.push(0)
	}
}

func (m *Interpreter) pop() int32 {
	top := m.stack[len(m.stack)-1]
	m.stack = m.stack[:len(m.stack)-1]
	return top
}
