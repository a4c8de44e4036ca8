// Package scan gives the reference lexers and parsers their view of the input.
package scan

import (
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// End is the character after the last one.
const End rune = -1

// A Cursor moves through source text and keeps its position. It reads "\r\n"
// and a lone "\r" as "\n", so that no lexer has to.
type Cursor struct {
	rest string
	pos  stage.Position
}

// New returns a cursor at the start of source.
func New(source string) *Cursor {
	if strings.Contains(source, "\r") {
		source = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(source)
	}
	return &Cursor{rest: source, pos: stage.Position{Line: 1, Column: 1}}
}

// Pos is the position of the next character.
func (c *Cursor) Pos() stage.Position { return c.pos }

// Rest is the text that has not been read.
func (c *Cursor) Rest() string { return c.rest }

// Peek returns the next character, or End.
func (c *Cursor) Peek() rune {
	if c.rest == "" {
		return End
	}
	r, _ := utf8.DecodeRuneInString(c.rest)
	return r
}

// Next reads and returns the next character, or End.
func (c *Cursor) Next() rune {
	if c.rest == "" {
		return End
	}
	r, size := utf8.DecodeRuneInString(c.rest)
	c.rest = c.rest[size:]
	c.pos.Column++
	if r == '\n' {
		c.pos = stage.Position{Line: c.pos.Line + 1, Column: 1}
	}
	return r
}

// Accept reads text if it comes next, and reports whether it did.
func (c *Cursor) Accept(text string) bool {
	if !strings.HasPrefix(c.rest, text) {
		return false
	}
	for range text {
		c.Next()
	}
	return true
}

// While reads and returns the characters for which ok holds.
func (c *Cursor) While(ok func(rune) bool) string {
	start := c.rest
	for c.rest != "" && ok(c.Peek()) {
		c.Next()
	}
	return start[:len(start)-len(c.rest)]
}

// Sequence yields what next returns, up to and including EOF or an error.
func Sequence(source string, next func(*Cursor) (stage.Lexeme, error)) iter.Seq2[stage.Lexeme, error] {
	return func(yield func(stage.Lexeme, error) bool) {
		c := New(source)
		for {
			lexeme, err := next(c)
			if !yield(lexeme, err) || err != nil || lexeme.Token == stage.EOF {
				return
			}
		}
	}
}
