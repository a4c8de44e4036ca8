// Author: Eli Okapi

package mouse

import (
	"errors"
	"fmt"
	"iter"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// Parser keeps a stack of the blocks that are open.
type Parser struct{}

var closes = map[stage.Token]string{"EO_PRG": "mouse", "CLOSE_BRACKET": "if", "CLOSE_PAR": "while"}

func node(label string, children ...*stage.Node) *stage.Node {
	return &stage.Node{Lexeme: stage.Lexeme{Label: label}, Children: children}
}

// Parse implements stage.Parser.
func (Parser) Parse(lexemes iter.Seq2[stage.Lexeme, error]) (*stage.Node, error) {
	open := []*stage.Node{node("mouse")}
	for lexeme, err := range lexemes {
		if err != nil {
			return nil, err
		}
		top, child := open[len(open)-1], &stage.Node{Lexeme: lexeme}
		switch lexeme.Token {
		case "EO_PRG", "CLOSE_BRACKET", "CLOSE_PAR":
			if top.Lexeme.Label != closes[lexeme.Token] {
				return nil, fmt.Errorf("%s cannot end %s", lexeme.Label, top.Lexeme.Label)
			}
			if lexeme.Token != "CLOSE_BRACKET" {
				top.Add(child)
			}
			if open = open[:len(open)-1]; len(open) == 0 {
				return top, nil
			}
			continue
		case "COMMENT":
			top.Add(node("line", child))
			continue
		case "OPEN_BRACKET":
			child = node("if")
			open = append(open, child)
		case "OPEN_PAR":
			child = node("while", child)
			open = append(open, child)
		}
		top.Add(node("line", node("statement", child)))
	}
	return nil, errors.New("$$ expected")
}
