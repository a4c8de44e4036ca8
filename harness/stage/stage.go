// Package stage defines the three stages of a language implementation and the
// data that passes between them. Any Lexer, Parser and Interpreter compose.
//
// Students import this package, so it depends on the standard library alone.
package stage

import (
	"context"
	"fmt"
	"io"
	"iter"
)

// A Lexer turns source text into lexemes.
type Lexer interface {
	// Lex returns a lazy sequence that ends with an EOF lexeme or with an error.
	Lex(source string) iter.Seq2[Lexeme, error]
}

// A Parser builds a parse tree, and reads no more lexemes than it needs.
type Parser interface {
	Parse(lexemes iter.Seq2[Lexeme, error]) (*Node, error)
}

// An Interpreter runs a parse tree with the given input and output.
type Interpreter interface {
	Run(ctx context.Context, tree *Node, in io.Reader, out io.Writer) error
}

// A NumberWriter is an output that can tell the numbers that a program
// computed from digits in its text. Only reference interpreters look for it.
type NumberWriter interface {
	io.Writer
	// WriteNumber writes n in decimal.
	WriteNumber(n int64) error
}

// A Token is the name of a kind of lexeme, as the language's handout spells it.
type Token string

// EOF is the token of the last lexeme of every source.
const EOF Token = "EOF"

// A Position counts lines and characters from 1. The zero value is unknown.
type Position struct {
	Line, Column int
}

// A Lexeme is a piece of source text. In an inner node of a tree, Label names
// a grammar rule and Token is empty. Pos is optional.
type Lexeme struct {
	Label string
	Token Token
	Pos   Position
}

// String gives the lexeme as it stands in a printed tree.
func (l Lexeme) String() string {
	if l.Token == "" {
		return "Lexeme(" + l.Label + ")"
	}
	return "Lexeme(" + l.Label + ", " + string(l.Token) + ")"
}

// An Error is a fault of the program being read or run, at a place in it.
type Error struct {
	Pos     Position
	Message string
}

// Errorf returns an *Error at pos.
func Errorf(pos Position, format string, args ...any) error {
	return &Error{Pos: pos, Message: fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string {
	if e.Pos == (Position{}) {
		return e.Message
	}
	return fmt.Sprintf("%d:%d: %s", e.Pos.Line, e.Pos.Column, e.Message)
}
