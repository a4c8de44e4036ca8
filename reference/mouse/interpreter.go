package mouse

import (
	"bufio"
	"context"
	"io"
	"strconv"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/budget"
)

// Interpreter is the reference interpreter.
type Interpreter struct{}

// Run implements stage.Interpreter.
func (Interpreter) Run(ctx context.Context, tree *stage.Node, in io.Reader, out io.Writer) error {
	program, err := readProgram(tree)
	if err != nil {
		return err
	}
	m := &machine{
		ctx:       ctx,
		in:        bufio.NewScanner(in),
		out:       out,
		addresses: map[string]int32{},
		stepLimit: budget.Steps(ctx, maxSteps),
	}
	m.in.Split(bufio.ScanWords)
	_, err = m.runAll(program)
	return err
}

// operators pop b, then a, and push their result.
var operators = map[stage.Token]func(a, b int32) int32{
	addition:       func(a, b int32) int32 { return a + b },
	subtraction:    func(a, b int32) int32 { return a - b },
	multiplication: func(a, b int32) int32 { return a * b },
	division:       func(a, b int32) int32 { return a / b },
	modulus:        func(a, b int32) int32 { return a % b },
	less:           func(a, b int32) int32 { return truth(a < b) },
	lessEqual:      func(a, b int32) int32 { return truth(a <= b) },
	greater:        func(a, b int32) int32 { return truth(a > b) },
	greaterEqual:   func(a, b int32) int32 { return truth(a >= b) },
	equal:          func(a, b int32) int32 { return truth(a == b) },
	different:      func(a, b int32) int32 { return truth(a != b) },
}

func truth(b bool) int32 {
	if b {
		return 1
	}
	return 0
}

type machine struct {
	ctx context.Context
	in  *bufio.Scanner
	out io.Writer

	stack     []int32
	memory    []int32
	addresses map[string]int32
	loops     int // how many loops are running

	steps, stepLimit int64
	printed          int
}

// runAll runs statements, and reports whether a ^ ended them early.
func (m *machine) runAll(statements []statement) (broke bool, err error) {
	for i := range statements {
		if broke, err := m.run(&statements[i]); broke || err != nil {
			return broke, err
		}
	}
	return false, nil
}

func (m *machine) run(s *statement) (broke bool, err error) {
	if err := m.step(s); err != nil {
		return false, err
	}
	switch s.Token {
	case openPar:
		return false, m.loop(s)
	case openBracket:
		condition, err := m.pop(s)
		if err != nil || condition <= 0 {
			return false, err
		}
		return m.runAll(s.body)
	case breakLoop:
		if m.loops == 0 {
			return false, stage.Errorf(s.Pos, "^ is outside a loop")
		}
		condition, err := m.pop(s)
		return condition != 0, err
	}
	return false, m.runSimple(s)
}

func (m *machine) loop(s *statement) error {
	m.loops++
	defer func() { m.loops-- }()
	for {
		if broke, err := m.runAll(s.body); broke || err != nil {
			return err
		}
		if err := m.step(s); err != nil { // so that an empty loop ends too
			return err
		}
	}
}

func (m *machine) runSimple(s *statement) error {
	switch s.Token {
	case literal:
		return m.push(s, s.value)
	case identifier:
		return m.push(s, m.address(s.Label))
	case text:
		return m.printText(s)
	case input:
		return m.read(s)
	}
	b, err := m.pop(s)
	switch {
	case err != nil:
		return err
	case s.Token == output:
		return m.printNumber(s, b)
	case s.Token == dot:
		if err := m.checkAddress(s, b); err != nil {
			return err
		}
		return m.push(s, m.memory[b])
	}
	a, err := m.pop(s)
	switch {
	case err != nil:
		return err
	case s.Token == assignment:
		if err := m.checkAddress(s, a); err != nil {
			return err
		}
		m.memory[a] = b
		return nil
	case b == 0 && (s.Token == division || s.Token == modulus):
		return stage.Errorf(s.Pos, "division by zero")
	}
	return m.push(s, s.operate(a, b))
}

func (m *machine) step(s *statement) error {
	const pollEvery = 1 << 12
	if m.steps++; m.steps > m.stepLimit {
		return budget.Exceeded(m.ctx, stage.Errorf(s.Pos, "did not finish in %d steps", m.stepLimit))
	}
	if m.steps%pollEvery == 0 {
		return m.ctx.Err()
	}
	return nil
}

func (m *machine) push(s *statement, value int32) error {
	if len(m.stack) == maxStack {
		return stage.Errorf(s.Pos, "the stack holds more than %d values", maxStack)
	}
	m.stack = append(m.stack, value)
	return nil
}

func (m *machine) pop(s *statement) (int32, error) {
	if len(m.stack) == 0 {
		return 0, stage.Errorf(s.Pos, "%s needs a value, but the stack is empty", s.Label)
	}
	value := m.stack[len(m.stack)-1]
	m.stack = m.stack[:len(m.stack)-1]
	return value, nil
}

// address gives variables the addresses 0, 1, 2… as they are first used.
func (m *machine) address(name string) int32 {
	address, ok := m.addresses[name]
	if !ok {
		address = int32(len(m.memory))
		m.addresses[name] = address
		m.memory = append(m.memory, 0)
	}
	return address
}

func (m *machine) checkAddress(s *statement, address int32) error {
	if address < 0 || int(address) >= len(m.memory) {
		return stage.Errorf(s.Pos, "%d is not the address of a variable", address)
	}
	return nil
}

func (m *machine) read(s *statement) error {
	if !m.in.Scan() {
		if err := m.in.Err(); err != nil {
			return stage.Errorf(s.Pos, "? cannot read a number: %v", err)
		}
		return stage.Errorf(s.Pos, "? needs a number, but the input has ended")
	}
	value, err := strconv.ParseInt(m.in.Text(), 10, 32)
	if err != nil {
		return stage.Errorf(s.Pos, "? needs a 32-bit number, but read %.40q", m.in.Text())
	}
	return m.push(s, int32(value))
}

func (m *machine) printText(s *statement) error {
	if err := m.count(s, s.Label); err != nil {
		return err
	}
	_, err := io.WriteString(m.out, s.Label)
	return err
}

func (m *machine) printNumber(s *statement, n int32) error {
	digits := strconv.Itoa(int(n))
	if err := m.count(s, digits); err != nil {
		return err
	}
	if numbers, ok := m.out.(stage.NumberWriter); ok {
		return numbers.WriteNumber(int64(n))
	}
	_, err := io.WriteString(m.out, digits)
	return err
}

func (m *machine) count(s *statement, printed string) error {
	if m.printed += len(printed); m.printed > maxOutput {
		return stage.Errorf(s.Pos, "the program prints more than %d MiB", maxOutput>>20)
	}
	return nil
}
