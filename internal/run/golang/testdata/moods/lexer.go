package main

import (
	"errors"
	"iter"
	"os"

	"github.com/mousegrade/mousegrade/harness/stage"
)

type Lexer struct{ label string }

func NewLexer() Lexer { return Lexer{"made"} }

func main() {}

func (l *Lexer) Lex(source string) iter.Seq2[stage.Lexeme, error] {
	return func(yield func(stage.Lexeme, error) bool) {
		yield(stage.Lexeme{Label: l.label, Token: "T"}, nil)
		switch source {
		case "error":
			yield(stage.Lexeme{}, errors.New("bad symbol"))
		case "exit":
			os.Exit(0)
		case "stuck":
			for {
				yield(stage.Lexeme{}, nil)
			}
		case "eofs":
			for {
				yield(stage.Lexeme{Label: "eof", Token: stage.EOF}, nil)
			}
		}
	}
}
