package mypl

import (
	"iter"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/reference/internal/scan"
)

// Lexer is the reference lexer.
type Lexer struct{}

// Lex implements stage.Lexer. Comments are dropped, and strings lose their quotes.
func (Lexer) Lex(source string) iter.Seq2[stage.Lexeme, error] {
	return scan.Sequence(source, func(c *scan.Cursor) (stage.Lexeme, error) {
		skipSpace(c)
		pos := c.Pos()
		label, token, err := readToken(c)
		return stage.Lexeme{Label: label, Token: token, Pos: pos}, err
	})
}

var reserved = map[string]stage.Token{
	"print": kwPrint, "println": kwPrintln, "readint": kwReadInt, "readstr": kwReadStr,
	"and": kwAnd, "or": kwOr, "not": kwNot, "true": boolean, "false": boolean,
	"if": kwIf, "then": kwThen, "elseif": kwElseIf, "else": kwElse,
	"while": kwWhile, "do": kwDo, "end": kwEnd,
}

var symbols = map[string]stage.Token{
	"+": plus, "-": minus, "*": multiply, "/": divide, "%": modulus,
	"==": equal, "!=": notEqual, "<": less, "<=": lessEqual, ">": greater, ">=": greaterEqual,
	"=": assign, ";": semicolon, ",": comma, "(": lParen, ")": rParen, "[": lBracket, "]": rBracket,
}

// skipSpace skips white space and comments. The file may end inside a comment.
func skipSpace(c *scan.Cursor) {
	for c.While(isSpace); c.Accept("#"); c.While(isSpace) {
		c.While(func(r rune) bool { return r != '\n' })
	}
}

func readToken(c *scan.Cursor) (label string, token stage.Token, err error) {
	pos := c.Pos()
	switch r := c.Peek(); {
	case r == scan.End:
		return "eof", stage.EOF, nil
	case strings.ContainsRune(digits, r):
		return c.While(oneOf(digits)), integer, nil
	case strings.ContainsRune(letters, r):
		word := c.While(oneOf(letters + digits + "_"))
		if token, ok := reserved[word]; ok {
			return word, token, nil
		}
		return word, id, nil
	case c.Accept(`"`):
		content := c.While(func(r rune) bool { return r != '"' && r != '\n' })
		if !c.Accept(`"`) {
			return "", "", stage.Errorf(pos, "the string is not closed on its line")
		}
		return content, text, nil
	}
	for size := min(2, len(c.Rest())); size > 0; size-- { // the longest match wins
		if symbol := c.Rest()[:size]; symbols[symbol] != "" {
			c.Accept(symbol)
			return symbol, symbols[symbol], nil
		}
	}
	return "", "", stage.Errorf(pos, "unexpected character %q", c.Peek())
}

const (
	digits  = "0123456789"
	letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
)

var isSpace = oneOf(" \t\n\v\f")

func oneOf(set string) func(rune) bool {
	return func(r rune) bool { return strings.ContainsRune(set, r) }
}
