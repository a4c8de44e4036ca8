package mouse83

import (
	"bufio"
	"context"
	"errors"
	"io"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/budget"
)

// Interpreter runs the trees that [Parser] builds.
type Interpreter struct{}

// Run implements [stage.Interpreter].
func (Interpreter) Run(ctx context.Context, tree *stage.Node, in io.Reader, out io.Writer) error {
	if tree == nil || len(tree.Children) == 0 {
		return &stage.Error{Message: "the tree has no main program"}
	}
	if in == nil {
		in = io.MultiReader() // no input
	}
	m := &machine{ctx: ctx, in: bufio.NewReader(in), out: bufio.NewWriter(out), stepLimit: budget.Steps(ctx, maxSteps)}
	for _, definition := range tree.Children[1:] {
		if i := index(definition.Lexeme.Label); i >= 0 {
			m.macros[i] = definition // so the last definition wins
		}
	}
	err := m.block(tree.Children[0], scope{frame: &frame{}})
	if errors.Is(err, errHalt) {
		err = nil
	}
	if flushErr := m.out.Flush(); err == nil {
		return flushErr
	}
	return err
}

// These unwind the run to the loop, call or program that they end.
var (
	errBreak  = errors.New("^")
	errReturn = errors.New("@")
	errHalt   = errors.New("$")
)

// A frame is one live call of a macro, or the main program.
type frame struct {
	base      int           // the address of its A
	arguments []*stage.Node // their text, which runs at each use
	caller    *frame
}

// A scope is what the text being run can see, and what it may leave.
type scope struct {
	*frame
	inLoop, inMacro bool
}

// block runs the children of n.
func (m *machine) block(n *stage.Node, s scope) error {
	if m.depth == maxDepth {
		return stage.Errorf(n.Lexeme.Pos, "more than %d calls and brackets are under way", maxDepth)
	}
	m.depth++
	defer func() { m.depth-- }()
	for _, child := range n.Children {
		if err := m.item(child, s); err != nil {
			return err
		}
	}
	return nil
}

func (m *machine) item(n *stage.Node, s scope) error {
	if err := m.step(n); err != nil {
		return err
	}
	switch n.Lexeme.Token {
	case openIf:
		if value, err := m.pop(); err != nil || value <= 0 {
			return err
		}
		return m.block(n, s)
	case openLoop:
		return m.loop(n, s)
	case breakLoop:
		if !s.inLoop {
			return m.fault("^ is not in a loop")
		}
		if value, err := m.pop(); err != nil || value > 0 {
			return err
		}
		return errBreak
	case call:
		return m.call(n, s)
	case parameter:
		return m.argument(s)
	case leave:
		if !s.inMacro {
			return m.fault("@ is not in the text of a macro")
		}
		return errReturn
	case halt:
		return errHalt
	case letter:
		return m.push(int32(s.base + index(n.Lexeme.Label)))
	}
	return m.operate(n.Lexeme)
}

func (m *machine) loop(n *stage.Node, s scope) error {
	s.inLoop = true
	for {
		err := m.block(n, s)
		if errors.Is(err, errBreak) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := m.step(n); err != nil { // even an empty loop must reach the limit
			return err
		}
	}
}

func (m *machine) call(n *stage.Node, s scope) error {
	i := index(n.Lexeme.Label)
	if i < 0 || m.macros[i] == nil {
		return m.fault("%s calls a macro that is not defined", n.Lexeme.Label)
	}
	// The base comes from the count of live calls, not from the caller's base:
	// a call inside an argument must not share cells with the macro that waits for it.
	m.calls++
	callee := &frame{base: letters * m.calls, arguments: n.Children, caller: s.frame}
	err := m.block(m.macros[i], scope{frame: callee, inMacro: true})
	m.calls--
	switch {
	case errors.Is(err, errReturn):
		return nil
	case err == nil: // without an @, the text runs into the next $ or the end of the file
		return errHalt
	}
	return err
}

// argument runs the text of an argument as if it stood in the caller.
func (m *machine) argument(s scope) error {
	n, err := m.pop()
	if err != nil || n < 1 || int(n) > len(s.arguments) {
		return err
	}
	return m.block(s.arguments[n-1], scope{frame: s.caller})
}
