// Author: Eli Okapi

// Package mouse is a flawed solution of the Mouse assignment: a name cannot
// hold "_", an if node lacks its brackets, and nCk is wrong at k = 0.
package mouse

import (
	"fmt"
	"iter"
	"regexp"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// The first pattern that matches wins, and its group is the label.
var patterns = []struct {
	token   stage.Token
	pattern *regexp.Regexp
}{
	{stage.EOF, at(`()$`)},
	{"COMMENT", at(`;[ \t]*([^\r\n]*)`)},
	{"STRING", at(`"([^"]*)"`)},
	{"IDENTIFIER", at(`([A-Za-z][A-Za-z0-9]*)`)},
	{"LITERAL", at(`(0\b|[1-9][0-9]*)`)},
	{"EO_PRG", at(`(\$\$)`)},
	{"LESS_EQUAL", at(`(<=)`)},
	{"GREATER_EQUAL", at(`(>=)`)},
	{"EQUAL", at(`(==)`)},
	{"DIFFERENT", at(`(!=)`)},
	{"LESS", at(`(<)`)},
	{"GREATER", at(`(>)`)},
	{"ASSIGNMENT", at(`(=)`)},
	{"OUTPUT", at(`(!)`)},
	{"INPUT", at(`(\?)`)},
	{"ADDITION", at(`(\+)`)},
	{"SUBTRACTION", at(`(-)`)},
	{"MULTIPLICATION", at(`(\*)`)},
	{"DIVISION", at(`(/)`)},
	{"MODULUS", at(`(%)`)},
	{"BREAK", at(`(\^)`)},
	{"DOT", at(`(\.)`)},
	{"OPEN_PAR", at(`(\()`)},
	{"CLOSE_PAR", at(`(\))`)},
	{"OPEN_BRACKET", at(`(\[)`)},
	{"CLOSE_BRACKET", at(`(\])`)},
}

func at(pattern string) *regexp.Regexp { return regexp.MustCompile(`^\s*` + pattern) }

// Lexer tries one regular expression after another.
type Lexer struct{}

// Lex implements stage.Lexer.
func (Lexer) Lex(source string) iter.Seq2[stage.Lexeme, error] {
	return func(yield func(stage.Lexeme, error) bool) {
		for rest := source; ; {
			lexeme, size, err := match(rest)
			if lexeme.Token == stage.EOF {
				lexeme.Label = "eof"
			}
			if !yield(lexeme, err) || size == 0 || lexeme.Token == stage.EOF {
				return
			}
			rest = rest[size:]
		}
	}
}

func match(text string) (stage.Lexeme, int, error) {
	for _, p := range patterns {
		if found := p.pattern.FindStringSubmatch(text); found != nil {
			return stage.Lexeme{Label: found[1], Token: p.token}, len(found[0]), nil
		}
	}
	return stage.Lexeme{}, 0, fmt.Errorf("unrecognized symbol at %.10q", text)
}
