// Package lang says what the grader knows of a built-in language, and knows no
// particular one.
//
// A Language is a reference's stages with the way that its handout prints
// results. A Runner serves a Language to the suites in this process, so that
// audit can grade hundreds of faulty variants in seconds. An Entry adds what the
// other commands need: the Variants, a Grammar for explore, and Starters.
//
// Each folder below holds the Entry of one language, and package builtin lists
// them. Package wrap has the helpers with which variants are written.
package lang

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// MaxSource is the size in bytes of the largest program that is read.
const MaxSource = 4 << 20

// A Language is a reference implementation, or a faulty variant of one.
type Language struct {
	Name string

	Lexer       stage.Lexer
	Parser      stage.Parser      // nil if the language has none
	Interpreter stage.Interpreter // likewise

	// FormatLexemes prints a whole sequence, its EOF included. If it is set, a
	// source with an error prints no lexemes. If nil, each is printed on a line.
	FormatLexemes func([]stage.Lexeme) string
	// FormatTree prints a tree. If nil, it is printed as by Node.String.
	FormatTree func(*stage.Node) string
	// FormatError gives the line that the handout wants on standard output. If
	// nil, the place and the source line go to standard error.
	FormatError func(*stage.Error) string
	// Edit, if it is set, changes all that a command prints on standard output.
	// Only faulty variants have it.
	Edit func(output string) string
}

// A Call is one use of a language from the command line.
type Call struct {
	Verb         string // lex, parse or run
	Name, Source string // the program's file
	Stdin        io.Reader
	Stdout       io.Writer
	Stderr       io.Writer
}

// Offers reports whether the language has the stages that verb needs.
func (l Language) Offers(verb string) bool {
	switch verb {
	case "lex":
		return l.Lexer != nil
	case "parse":
		return l.Offers("lex") && l.Parser != nil
	case "run":
		return l.Offers("parse") && l.Interpreter != nil
	}
	return false
}

// Main carries out a call whose verb the language offers. If the program is at
// fault, Main prints the fault and returns 1. Any other failure is the error.
func (l Language) Main(ctx context.Context, c Call) (exit int, err error) {
	err = l.do(ctx, c)
	var fault *stage.Error
	if !errors.As(err, &fault) {
		return 0, err
	}
	if l.FormatError != nil {
		_, err = fmt.Fprintln(c.Stdout, l.FormatError(fault))
	} else {
		_, err = io.WriteString(c.Stderr, describe(c.Name, c.Source, fault))
	}
	return 1, err
}

func (l Language) do(ctx context.Context, c Call) error {
	if c.Verb == "lex" {
		return l.lex(c)
	}
	tree, err := l.Parser.Parse(l.Lexer.Lex(c.Source))
	if err != nil {
		return err
	}
	if c.Verb == "run" {
		return l.Interpreter.Run(ctx, tree, c.Stdin, c.Stdout)
	}
	if l.FormatTree != nil {
		_, err = io.WriteString(c.Stdout, l.FormatTree(tree))
		return err
	}
	for line := range tree.Lines() { // the whole text of a deep tree is far larger than the tree
		if _, err := fmt.Fprintln(c.Stdout, line); err != nil {
			return err
		}
	}
	return nil
}

func (l Language) lex(c Call) error {
	var all []stage.Lexeme
	for lexeme, err := range l.Lexer.Lex(c.Source) {
		if err != nil {
			return err
		}
		if l.FormatLexemes != nil {
			all = append(all, lexeme)
		} else if _, err := fmt.Fprintln(c.Stdout, lexeme); err != nil {
			return err
		}
	}
	if l.FormatLexemes == nil {
		return nil
	}
	_, err := io.WriteString(c.Stdout, l.FormatLexemes(all))
	return err
}

// describe gives an error with its source line and a caret under the place.
func describe(name, source string, e *stage.Error) string {
	if e.Pos.Line < 1 {
		return fmt.Sprintf("%s: %s\n", name, e.Message)
	}
	var line []rune
	number := 0
	for text := range strings.Lines(source) {
		if number++; number == e.Pos.Line {
			line = []rune(strings.TrimRight(text, "\r\n"))
			break
		}
	}
	const reach = 60 // characters shown on either side of the place
	at := min(max(e.Pos.Column-1, 0), len(line))
	from, to := max(at-reach, 0), min(at+reach, len(line))
	shown := strings.Map(func(r rune) rune {
		if r < ' ' || 0x7f <= r && r < 0xa0 {
			return ' ' // a control character must not reach the terminal
		}
		return r
	}, string(line[from:to]))
	return fmt.Sprintf("%s:%v\n  %s\n  %s^\n", name, e, shown, strings.Repeat(" ", at-from))
}
