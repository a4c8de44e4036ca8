// Package scheme is the reference scanner of Scheme--, a small subset of
// Scheme. It is a table-driven DFA and uses no regular-expression library.
// docs/languages/scheme.md states its rules.
package scheme

import (
	"iter"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/reference/internal/scan"
)

// maxTokens bounds the memory of a caller, who must hold every token back
// until it knows that none is invalid. It is also the only bound on nesting,
// since a scanner does not match brackets.
const maxTokens = 1_000_000

var singles = map[rune]stage.Token{
	'(': "OPENRD", ')': "CLOSERD",
	'[': "OPENSQ", ']': "CLOSESQ",
	'{': "OPENCU", '}': "CLOSECU",
	'\'': "QUOTEMK",
}

var keywords = map[string]stage.Token{
	"lambda": "LAMBDA", "define": "DEFINE", "let": "LET", "cond": "COND",
	"if": "IF", "begin": "BEGIN", "quote": "QUOTE",
}

// Lexer is the reference scanner. A lexeme's label is its text in the source.
type Lexer struct{}

// Lex implements [stage.Lexer].
func (Lexer) Lex(source string) iter.Seq2[stage.Lexeme, error] {
	return func(yield func(stage.Lexeme, error) bool) {
		count := 0
		for lexeme, err := range scan.Sequence(source, nextLexeme) {
			if count++; count > maxTokens && err == nil && lexeme.Token != stage.EOF {
				lexeme, err = stage.Lexeme{}, stage.Errorf(lexeme.Pos, "More than %d tokens", maxTokens)
			}
			if !yield(lexeme, err) || err != nil {
				return
			}
		}
	}
}

func nextLexeme(c *scan.Cursor) (stage.Lexeme, error) {
	for c.While(isSpace); c.Accept(";"); c.While(isSpace) {
		c.While(func(r rune) bool { return r != '\n' })
	}
	pos := c.Pos()
	if c.Peek() == scan.End {
		return stage.Lexeme{Label: "eof", Token: stage.EOF, Pos: pos}, nil
	}
	if token, ok := singles[c.Peek()]; ok {
		return stage.Lexeme{Label: string(c.Next()), Token: token, Pos: pos}, nil
	}
	return longToken(c)
}

// longToken runs the DFA as far as it goes. It never has to back up: a shorter
// match would have no delimiter after it, and so would be an error too.
func longToken(c *scan.Cursor) (stage.Lexeme, error) {
	before := *c
	s := start
	label := c.While(func(r rune) bool {
		next := dfa.step(s, r)
		if next != dead {
			s = next
		}
		return next != dead
	})
	token, ok := dfa.accepts[s]
	if r := c.Peek(); !ok || r != scan.End && !strings.ContainsRune(delimiters, r) {
		pos := before.Pos()
		invalid := before.While(func(r rune) bool { return !isSpace(r) })
		return stage.Lexeme{}, stage.Errorf(pos, "Invalid token `%s'", invalid)
	}
	if keyword, ok := keywords[label]; ok {
		token = keyword
	}
	return stage.Lexeme{Label: label, Token: token, Pos: before.Pos()}, nil
}

func isSpace(r rune) bool { return strings.ContainsRune(space, r) }
