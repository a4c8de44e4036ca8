// Author: Eli Okapi

package mouse

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// Interpreter panics on an empty stack, a bad address or a zero divisor.
type Interpreter struct {
	names         []string
	values, stack []int32
	in            io.Reader
	out           io.Writer
}

var truth = map[bool]int32{true: 1}

var operators = map[string]func(a, b int32) int32{
	"+":  func(a, b int32) int32 { return a + b },
	"-":  func(a, b int32) int32 { return a - b },
	"*":  func(a, b int32) int32 { return a * b },
	"/":  func(a, b int32) int32 { return a / b },
	"%":  func(a, b int32) int32 { return a % b },
	"<":  func(a, b int32) int32 { return truth[a < b] },
	"<=": func(a, b int32) int32 { return truth[a <= b] },
	">":  func(a, b int32) int32 { return truth[a > b] },
	">=": func(a, b int32) int32 { return truth[a >= b] },
	"==": func(a, b int32) int32 { return truth[a == b] },
	"!=": func(a, b int32) int32 { return truth[a != b] },
}

// Run implements stage.Interpreter.
func (it *Interpreter) Run(_ context.Context, tree *stage.Node, in io.Reader, out io.Writer) error {
	*it = Interpreter{in: in, out: out}
	if it.run(tree) {
		return fmt.Errorf("^ is not in a loop")
	}
	return nil
}

// run reports whether a ^ was taken.
func (it *Interpreter) run(n *stage.Node) bool {
	switch label := n.Lexeme.Label; n.Lexeme.Token {
	case "":
		for label == "while" {
			if slices.ContainsFunc(n.Children, it.run) {
				return false
			}
		}
		return (label != "if" || it.take() > 0) && slices.ContainsFunc(n.Children, it.run)
	case "COMMENT":
	case "BREAK":
		return it.take() != 0
	case "STRING":
		fmt.Fprint(it.out, label)
	case "OUTPUT":
		fmt.Fprint(it.out, it.take())
	case "INPUT":
		var word string
		_, _ = fmt.Fscan(it.in, &word) // no word is no number either
		it.stack = append(it.stack, number(word))
	case "LITERAL":
		it.stack = append(it.stack, number(label))
	case "IDENTIFIER":
		if !slices.Contains(it.names, label) {
			it.names, it.values = append(it.names, label), append(it.values, 0)
		}
		it.stack = append(it.stack, int32(slices.Index(it.names, label)))
	case "DOT":
		value := it.values[it.take()]
		it.stack = append(it.stack, value)
	case "ASSIGNMENT":
		value := it.take()
		it.values[it.take()] = value
	default:
		if operator := operators[label]; operator != nil {
			b, a := it.take(), it.take()
			it.stack = append(it.stack, operator(a, b))
		}
	}
	return false
}

func (it *Interpreter) take() (value int32) {
	last := len(it.stack) - 1
	value, it.stack = it.stack[last], it.stack[:last]
	return value
}

func number(text string) int32 {
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		panic(err)
	}
	return int32(n)
}
