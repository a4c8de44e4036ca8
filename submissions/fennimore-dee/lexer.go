// Student(s) Name(s): Dee Fennimore

// Package mouse is a solution of the Mouse assignment.
package mouse

import (
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/mousegrade/mousegrade/harness/stage"
)

const (
	letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	digits  = "0123456789"
	blanks  = " \t\r\n"
)

var symbols = map[string]stage.Token{
	"$$": "EO_PRG", "?": "INPUT", "!": "OUTPUT", "=": "ASSIGNMENT", "^": "BREAK", ".": "DOT",
	"+": "ADDITION", "-": "SUBTRACTION", "*": "MULTIPLICATION", "/": "DIVISION", "%": "MODULUS",
	"<": "LESS", "<=": "LESS_EQUAL", ">": "GREATER", ">=": "GREATER_EQUAL", "==": "EQUAL", "!=": "DIFFERENT",
	"(": "OPEN_PAR", ")": "CLOSE_PAR", "[": "OPEN_BRACKET", "]": "CLOSE_BRACKET",
}

// Lexer cuts one lexeme at a time off the front of the source.
type Lexer struct {
	rest string
	pos  stage.Position
}

// Lex implements stage.Lexer.
func (Lexer) Lex(source string) iter.Seq2[stage.Lexeme, error] {
	return func(yield func(stage.Lexeme, error) bool) {
		l := Lexer{rest: source, pos: stage.Position{Line: 1, Column: 1}}
		for {
			l.takeAll(blanks)
			start := l.pos
			label, token, problem := l.next()
			if problem != "" {
				yield(stage.Lexeme{}, stage.Errorf(start, "%s", problem))
				return
			}
			if !yield(stage.Lexeme{Label: label, Token: token, Pos: start}, nil) || token == stage.EOF {
				return
			}
		}
	}
}

func (l *Lexer) next() (label string, token stage.Token, problem string) {
	if l.rest == "" {
		return "eof", stage.EOF, ""
	}
	first, _ := utf8.DecodeRuneInString(l.rest)
	switch {
	case first == ';':
		line, _, _ := strings.Cut(l.rest, "\n")
		return strings.TrimLeft(strings.TrimSuffix(l.take(len(line))[1:], "\r"), " \t"), "COMMENT", ""
	case first == '"':
		text, _, closed := strings.Cut(l.rest[1:], `"`)
		if !closed {
			return "", "", "this string is never closed"
		}
		l.take(len(text) + 2)
		return text, "STRING", ""
	case strings.ContainsRune(letters, first):
		return l.takeAll(letters + digits + "_"), "IDENTIFIER", ""
	case strings.ContainsRune(digits, first):
		number := l.takeAll(digits)
		if first == '0' && number != "0" {
			return "", "", "a literal cannot start with 0"
		}
		return number, "LITERAL", ""
	}
	for size := min(2, len(l.rest)); size > 0; size-- {
		if token, ok := symbols[l.rest[:size]]; ok {
			return l.take(size), token, ""
		}
	}
	return "", "", "unrecognized symbol " + string(first)
}

func (l *Lexer) takeAll(allowed string) string {
	return l.take(len(l.rest) - len(strings.TrimLeft(l.rest, allowed)))
}

func (l *Lexer) take(size int) string {
	text := l.rest[:size]
	l.rest = l.rest[size:]
	for _, c := range text {
		if l.pos.Column++; c == '\n' {
			l.pos = stage.Position{Line: l.pos.Line + 1, Column: 1}
		}
	}
	return text
}
