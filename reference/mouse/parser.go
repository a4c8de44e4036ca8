package mouse

import (
	"iter"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// Parser is the reference parser: recursive descent, with one method a rule.
type Parser struct{}

// Parse implements stage.Parser. It never asks for what follows $$.
func (Parser) Parse(lexemes iter.Seq2[stage.Lexeme, error]) (*stage.Node, error) {
	next, stop := iter.Pull2(lexemes)
	defer stop()
	p := &parser{next: next}
	if err := p.advance(); err != nil {
		return nil, err
	}
	return p.parseMouse()
}

type parser struct {
	next    func() (stage.Lexeme, error, bool)
	ahead   stage.Lexeme
	nesting int
}

// mouse = { line } "$$"
func (p *parser) parseMouse() (*stage.Node, error) {
	node := p.rule("mouse")
	if err := p.addLines(node); err != nil {
		return nil, err
	}
	if p.ahead.Token != endOfProgram {
		return nil, p.expected("$$")
	}
	return node.Add(&stage.Node{Lexeme: p.ahead}), nil
}

// line = statement | comment
func (p *parser) parseLine() (*stage.Node, error) {
	if p.ahead.Token == comment {
		return p.wrap("line", p.leaf)
	}
	return p.wrap("line", p.parseStatement)
}

// statement = if | while | string | identifier | literal | "?" | "!" | "=" | "^" | "."
//
//	| "+" | "-" | "*" | "/" | "%" | "<" | "<=" | ">" | ">=" | "==" | "!="
func (p *parser) parseStatement() (*stage.Node, error) {
	switch token := p.ahead.Token; {
	case token == openBracket:
		return p.wrap("statement", p.parseIf)
	case token == openPar:
		return p.wrap("statement", p.parseWhile)
	case isSimpleStatement(token):
		return p.wrap("statement", p.leaf)
	}
	return nil, p.expected("statement")
}

// if = "[" { line } "]"
func (p *parser) parseIf() (*stage.Node, error) {
	return p.block("if", closeBracket, "]")
}

// while = "(" { line } ")"
func (p *parser) parseWhile() (*stage.Node, error) {
	return p.block("while", closePar, ")")
}

func (p *parser) block(label string, closer stage.Token, spelling string) (*stage.Node, error) {
	if p.nesting++; p.nesting > maxNesting {
		return nil, stage.Errorf(p.ahead.Pos, "[ ] and ( ) are nested more than %d deep", maxNesting)
	}
	node, err := p.wrap(label, p.leaf)
	if err != nil {
		return nil, err
	}
	if err := p.addLines(node); err != nil {
		return nil, err
	}
	if p.ahead.Token != closer {
		return nil, p.expected(spelling)
	}
	p.nesting--
	last, err := p.leaf()
	return node.Add(last), err
}

// addLines parses { line }, up to the first token that can end it.
func (p *parser) addLines(parent *stage.Node) error {
	for {
		switch p.ahead.Token {
		case endOfProgram, closeBracket, closePar, stage.EOF:
			return nil
		}
		line, err := p.parseLine()
		if err != nil {
			return err
		}
		parent.Add(line)
	}
}

// wrap makes the node for a rule, with its first child.
func (p *parser) wrap(label string, parse func() (*stage.Node, error)) (*stage.Node, error) {
	node := p.rule(label)
	child, err := parse()
	if err != nil {
		return nil, err
	}
	return node.Add(child), nil
}

func (p *parser) rule(label string) *stage.Node {
	return &stage.Node{Lexeme: stage.Lexeme{Label: label, Pos: p.ahead.Pos}}
}

func (p *parser) leaf() (*stage.Node, error) {
	node := &stage.Node{Lexeme: p.ahead}
	return node, p.advance()
}

func (p *parser) advance() error {
	lexeme, err, ok := p.next()
	if !ok { // another lexer may end without EOF
		lexeme = stage.Lexeme{Label: "eof", Token: stage.EOF, Pos: p.ahead.Pos}
	}
	p.ahead = lexeme
	return err
}

func (p *parser) expected(what string) error {
	found := p.ahead.Label
	if p.ahead.Token == stage.EOF {
		found = "the end of the file"
	}
	return stage.Errorf(p.ahead.Pos, "%s expected, found %s", what, found)
}

func isSimpleStatement(token stage.Token) bool {
	switch token {
	case input, output, text, identifier, assignment, literal, breakLoop, dot:
		return true
	}
	return operators[token] != nil
}
