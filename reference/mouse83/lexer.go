package mouse83

import (
	"iter"
	"strconv"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/reference/internal/scan"
)

// Lexer drops white space and comments. A lexeme's label is its text in the
// source, with any quotes.
type Lexer struct{}

// Lex implements [stage.Lexer].
func (Lexer) Lex(source string) iter.Seq2[stage.Lexeme, error] {
	return scan.Sequence(source, nextLexeme)
}

var symbols = map[rune]stage.Token{
	'+': add, '-': subtract, '*': multiply, '/': divide, '\\': remainder,
	'<': less, '=': equal, '>': greater,
	':': store, '.': fetch, '?': readInt, '!': printInt,
	'[': openIf, ']': closeIf, '(': openLoop, ')': closeLoop, '^': breakLoop, '$': halt,
	',': comma, ';': semicolon, '@': leave, '%': parameter, '{': traceOn, '}': traceOff,
}

func nextLexeme(c *scan.Cursor) (stage.Lexeme, error) {
	for c.While(isSpace); c.Accept("~"); c.While(isSpace) {
		c.While(func(r rune) bool { return r != '\n' })
	}
	pos, rest := c.Pos(), c.Rest()
	if rest == "" {
		return stage.Lexeme{Label: "eof", Token: stage.EOF, Pos: pos}, nil
	}
	token, err := nextToken(c)
	if err != nil {
		return stage.Lexeme{}, err
	}
	return stage.Lexeme{Label: rest[:len(rest)-len(c.Rest())], Token: token, Pos: pos}, nil
}

func nextToken(c *scan.Cursor) (stage.Token, error) {
	pos := c.Pos()
	if digits := c.While(isDigit); digits != "" {
		// Leading zeros count too, so that running a number takes bounded time.
		if _, err := strconv.ParseInt(digits, 10, 32); err != nil || len(digits) > 10 {
			return "", stage.Errorf(pos, "a number has at most 10 digits and is at most 2147483647")
		}
		return number, nil
	}
	switch r := c.Next(); {
	case isLetter(r):
		return letter, nil
	case r == '\'':
		if c.Next() == scan.End {
			return "", stage.Errorf(pos, "' needs a character after it")
		}
		return character, nil
	case r == '"':
		if c.While(func(r rune) bool { return r != '"' }); !c.Accept(`"`) {
			return "", stage.Errorf(pos, `this string has no closing "`)
		}
		return text, nil
	case r == '?' && c.Accept("'"):
		return readByte, nil
	case r == '!' && c.Accept("'"):
		return printByte, nil
	case r == '$' && isLetter(c.Peek()):
		c.Next()
		return macro, nil
	case r == '#':
		if !isLetter(c.Next()) {
			return "", stage.Errorf(pos, "# needs the letter of a macro after it")
		}
		return call, nil
	case symbols[r] != "":
		return symbols[r], nil
	default:
		return "", stage.Errorf(pos, "unknown character %q", r)
	}
}
