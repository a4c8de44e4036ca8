package mouse83

import (
	"iter"
	"slices"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// Parser matches brackets and finds the macros before anything runs. In its
// trees an operator is a leaf, and a bracket, call or macro is a node that
// holds its opening lexeme.
type Parser struct{}

// Parse implements [stage.Parser].
func (Parser) Parse(lexemes iter.Seq2[stage.Lexeme, error]) (*stage.Node, error) {
	next, stop := iter.Pull2(lexemes)
	defer stop()
	p := &parser{next: next}
	tree := p.program()
	if p.err != nil {
		return nil, p.err
	}
	return tree, nil
}

// After its first error a parser sees only EOF, so every rule winds down.
type parser struct {
	next  func() (stage.Lexeme, error, bool)
	ahead stage.Lexeme
	taken int
	depth int
	err   error
}

// take returns the lexeme ahead as a node, and reads another.
func (p *parser) take() *stage.Node {
	node := &stage.Node{Lexeme: p.ahead}
	if p.at(stage.EOF) {
		return node
	}
	if p.taken++; p.taken > maxLexemes {
		p.fail(stage.Errorf(p.ahead.Pos, "the program has %d lexemes or more", maxLexemes))
	} else if lexeme, err, ok := p.next(); ok && err == nil {
		p.ahead = lexeme
	} else {
		p.fail(err)
	}
	return node
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
	p.ahead = stage.Lexeme{Token: stage.EOF}
}

func (p *parser) at(tokens ...stage.Token) bool { return slices.Contains(tokens, p.ahead.Token) }

func rule(name string) *stage.Node { return &stage.Node{Lexeme: stage.Lexeme{Label: name}} }

// program = text { MACRO text } EOF
func (p *parser) program() *stage.Node {
	p.take()
	program := rule("program").Add(p.text(rule("main")))
	for p.at(macro) {
		program.Add(p.text(p.take()))
	}
	return program
}

// text = { item } [ ("$" | "@") { any lexeme but MACRO } ]
//
// What follows the "$" or "@" can never run, so its brackets need not match.
func (p *parser) text(parent *stage.Node) *stage.Node {
	for !p.at(macro, stage.EOF) {
		last := p.at(halt, leave)
		parent.Add(p.item())
		for last && !p.at(macro, stage.EOF) {
			p.take()
		}
	}
	return parent
}

// item = "[" items "]" | "(" items ")" | call | any other lexeme that closes nothing
func (p *parser) item() *stage.Node {
	if p.at(closers...) {
		p.fail(stage.Errorf(p.ahead.Pos, "unexpected %s", p.ahead.Label))
	}
	node := p.take()
	switch node.Lexeme.Token {
	case openIf:
		p.close(p.items(node), closeIf, "]")
	case openLoop:
		p.close(p.items(node), closeLoop, ")")
	case call:
		p.call(node)
	}
	return node
}

// call = CALL { "," items } ";"
func (p *parser) call(node *stage.Node) {
	for p.at(comma) {
		argument := rule("argument")
		argument.Lexeme.Pos = p.take().Lexeme.Pos
		node.Add(p.items(argument))
	}
	p.close(node, semicolon, ";")
}

var closers = []stage.Token{closeIf, closeLoop, comma, semicolon}

// items = { item }
func (p *parser) items(parent *stage.Node) *stage.Node {
	if p.depth++; p.depth > maxNesting {
		p.fail(stage.Errorf(parent.Lexeme.Pos, "nested more than %d deep", maxNesting))
	}
	for !p.at(closers...) && !p.at(macro, stage.EOF) {
		parent.Add(p.item())
	}
	p.depth--
	return parent
}

// close reports a missing bracket where its partner stands: the end of the
// file, where it is noticed, tells the reader nothing.
func (p *parser) close(opener *stage.Node, token stage.Token, text string) {
	if !p.at(token) {
		p.fail(stage.Errorf(opener.Lexeme.Pos, "%s has no matching %s", opener.Lexeme.Label, text))
	}
	p.take()
}
