package mouse83

import (
	"bufio"
	"context"
	"errors"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/budget"
)

// A machine is the state of one run.
type machine struct {
	ctx    context.Context
	in     *bufio.Reader
	out    *bufio.Writer
	macros [letters]*stage.Node
	stack  []int32
	memory []int32 // grows as it is used

	at                    *stage.Node // what is being run
	steps, stepLimit      int64
	depth, calls, printed int
}

func (m *machine) fault(format string, args ...any) error {
	return stage.Errorf(m.at.Lexeme.Pos, format, args...)
}

// step counts one unit of work for n, and polls the context now and then.
func (m *machine) step(n *stage.Node) error {
	m.at = n
	if m.steps++; m.steps > m.stepLimit {
		return budget.Exceeded(m.ctx, m.fault("did not finish in %d steps", m.stepLimit))
	}
	if m.steps%1024 == 1 {
		return m.ctx.Err()
	}
	return nil
}

func (m *machine) push(value int32) error {
	if len(m.stack) == maxStack {
		return m.fault("more than %d values on the stack", maxStack)
	}
	m.stack = append(m.stack, value)
	return nil
}

func (m *machine) pop() (int32, error) {
	if len(m.stack) == 0 {
		return 0, m.fault("too few values on the stack for %s", m.at.Lexeme.Label)
	}
	value := m.stack[len(m.stack)-1]
	m.stack = m.stack[:len(m.stack)-1]
	return value, nil
}

// operate runs an operator that does not depend on where it stands.
func (m *machine) operate(l stage.Lexeme) error {
	switch l.Token {
	case number:
		return m.pushNumber(l.Label)
	case character:
		r, _ := utf8.DecodeRuneInString(strings.TrimPrefix(l.Label, "'"))
		return m.push(r)
	case text:
		return m.write(strings.ReplaceAll(strings.Trim(l.Label, `"`), "!", "\n"))
	case add, subtract, multiply, divide, remainder, less, equal, greater:
		return m.binary(l.Token)
	case store, fetch:
		return m.access(l.Token)
	case readInt, readByte:
		return m.read(l.Token)
	case printInt, printByte:
		return m.print(l.Token)
	case traceOn, traceOff:
		return nil // a trace is no part of a program's output
	}
	return m.fault("cannot run %s", l)
}

func (m *machine) pushNumber(digits string) error {
	value, err := strconv.ParseInt(digits, 10, 32)
	if err != nil {
		return m.fault("%q is not a number of 32 bits", digits)
	}
	return m.push(int32(value))
}

func (m *machine) binary(operator stage.Token) error {
	b, err := m.pop()
	if err != nil {
		return err
	}
	a, err := m.pop()
	if err != nil {
		return err
	}
	if b == 0 && (operator == divide || operator == remainder) {
		return m.fault("division by zero")
	}
	return m.push(compute(a, operator, b))
}

func compute(a int32, operator stage.Token, b int32) int32 {
	switch operator {
	case add:
		return a + b
	case subtract:
		return a - b
	case multiply:
		return a * b
	case divide:
		return a / b
	case remainder:
		return a % b
	}
	if operator == less && a < b || operator == equal && a == b || operator == greater && a > b {
		return 1
	}
	return 0
}

func (m *machine) access(operator stage.Token) error {
	address, err := m.pop()
	if err != nil {
		return err
	}
	if address < 0 || address >= maxMemory {
		return m.fault("address %d is not between 0 and %d", address, maxMemory-1)
	}
	if missing := int(address) + 1 - len(m.memory); missing > 0 {
		m.memory = append(m.memory, make([]int32, missing)...)
	}
	if operator == fetch {
		return m.push(m.memory[address])
	}
	m.memory[address], err = m.pop()
	return err
}

func (m *machine) print(operator stage.Token) error {
	value, err := m.pop()
	if err != nil {
		return err
	}
	if operator == printByte {
		return m.write(string([]byte{byte(value)}))
	}
	return m.write(strconv.Itoa(int(value)))
}

func (m *machine) write(s string) error {
	if m.printed += len(s); m.printed > maxOutput {
		return m.fault("printed more than %d bytes", maxOutput)
	}
	_, err := m.out.WriteString(s)
	return err
}

// read pushes a number or a byte. At the end of the input the byte is -1, so
// that a program can copy all of its input.
func (m *machine) read(operator stage.Token) error {
	if m.in.Buffered() == 0 { // we may have to wait, so the prompt must be seen first
		if err := m.out.Flush(); err != nil {
			return err
		}
	}
	c, err := m.nextByte()
	if err != nil {
		return err
	}
	if operator == readByte {
		return m.push(c)
	}
	return m.readNumber(c)
}

// readNumber reads the next word of input, from c on, and the blank that ends it.
func (m *machine) readNumber(c rune) (err error) {
	for err == nil && isSpace(c) {
		c, err = m.nextByte()
	}
	const longest = 32 // far beyond any number, and short enough to quote
	var word []byte
	for err == nil && c != end && !isSpace(c) {
		if word = append(word, byte(c)); len(word) > longest {
			return m.fault("the input %q… is too long for a number", word)
		}
		c, err = m.nextByte()
	}
	switch {
	case err != nil:
		return err
	case len(word) == 0:
		return m.fault("the input has no number left")
	}
	return m.pushNumber(string(word))
}

const end = -1

func (m *machine) nextByte() (rune, error) {
	if err := m.step(m.at); err != nil {
		return end, err
	}
	c, err := m.in.ReadByte()
	if errors.Is(err, io.EOF) {
		return end, nil
	}
	return rune(c), err
}
