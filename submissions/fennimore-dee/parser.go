// Student(s) Name(s): Dee Fennimore

package mouse

import (
	"iter"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// Parser is a recursive-descent parser. Each method gets its rule's first lexeme.
type Parser struct {
	pull func() (stage.Lexeme, error, bool)
}

// Parse implements stage.Parser.
func (Parser) Parse(lexemes iter.Seq2[stage.Lexeme, error]) (*stage.Node, error) {
	pull, stop := iter.Pull2(lexemes)
	defer stop()
	return Parser{pull}.linesUntil(rule("mouse"), "EO_PRG", "$$")
}

func rule(name string) *stage.Node { return &stage.Node{Lexeme: stage.Lexeme{Label: name}} }

func leaf(lexeme stage.Lexeme) *stage.Node { return &stage.Node{Lexeme: lexeme} }

// linesUntil reads { line } and the closing token, for mouse, if and while.
func (p Parser) linesUntil(parent *stage.Node, closer stage.Token, spelling string) (*stage.Node, error) {
	for {
		lexeme, err, more := p.pull()
		if err != nil {
			return nil, err
		}
		if lexeme.Token == closer {
			return parent.Add(leaf(lexeme)), nil
		}
		if !more || endsLines(lexeme.Token) {
			return nil, stage.Errorf(lexeme.Pos, "%s expected", spelling)
		}
		line, err := p.line(lexeme)
		if err != nil {
			return nil, err
		}
		parent.Add(line)
	}
}

func endsLines(token stage.Token) bool {
	return token == stage.EOF || token == "EO_PRG" || token == "CLOSE_BRACKET" || token == "CLOSE_PAR"
}

// line = statement | comment
func (p Parser) line(first stage.Lexeme) (*stage.Node, error) {
	if first.Token == "COMMENT" {
		return rule("line").Add(leaf(first)), nil
	}
	child, err := p.statement(first)
	return rule("line").Add(child), err
}

// statement = if | while | any other single lexeme
func (p Parser) statement(first stage.Lexeme) (*stage.Node, error) {
	child := leaf(first)
	var err error
	switch first.Token {
	case "OPEN_BRACKET":
		child, err = p.linesUntil(rule("if").Add(child), "CLOSE_BRACKET", "]")
	case "OPEN_PAR":
		child, err = p.linesUntil(rule("while").Add(child), "CLOSE_PAR", ")")
	}
	return rule("statement").Add(child), err
}
