package mypl

import (
	"iter"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/reference/internal/descent"
)

// Parser is the reference parser: recursive descent, with one method a rule.
type Parser struct{}

// Parse implements stage.Parser. The tree has one node for each line that
// FormatTree prints.
func (Parser) Parse(lexemes iter.Seq2[stage.Lexeme, error]) (*stage.Node, error) {
	return descent.Parse(lexemes, func(s *descent.Stream) *stage.Node { return parser{s}.stmts() })
}

type parser struct{ *descent.Stream }

const simpleBoolExpr = "SimpleBoolExpr"

// stmts = { stmt }
func (p parser) stmts() *stage.Node {
	p.Enter()
	defer p.Leave()
	list := p.Rule("StmtList")
	for !p.At(kwElseIf, kwElse, kwEnd, stage.EOF) {
		list.Add(p.stmt())
	}
	return list
}

// stmt = output | cond | loop | assign
func (p parser) stmt() *stage.Node {
	switch {
	case p.At(kwPrint, kwPrintln):
		return p.output()
	case p.At(kwIf):
		return p.cond()
	case p.At(kwWhile):
		return p.loop()
	}
	return p.assign()
}

// output = ( "print" | "println" ) "(" expr ")" ";"
func (p parser) output() *stage.Node {
	node := p.Take()
	p.Expect("(", lParen)
	node.Add(p.expr())
	p.Expect(")", rParen)
	p.Expect(";", semicolon)
	return node
}

// assign = ID [ index ] "=" expr ";"
func (p parser) assign() *stage.Node {
	node := p.Rule("AssignStmt")
	name := p.Expect("a statement", id)
	if p.At(lBracket) {
		node.Add(as(indexedTarget, name), p.index())
	} else {
		node.Add(as(target, name))
	}
	p.Expect("=", assign)
	node.Add(p.expr())
	p.Expect(";", semicolon)
	return node
}

// cond = "if" clause { "elseif" clause } [ "else" stmts ] "end"
func (p parser) cond() *stage.Node {
	node := p.Rule("IfStmt")
	node.Add(p.clause("IF")...)
	for p.At(kwElseIf) {
		node.Add(p.clause("ELSEIF")...)
	}
	if p.At(kwElse) {
		node.Add(p.keyword("ELSE", "else", kwElse).Add(p.stmts()))
	}
	p.Expect("end", kwEnd)
	return node
}

// clause = bexpr "then" stmts
func (p parser) clause(label string) []*stage.Node {
	test := p.keyword(label, "if", kwIf, kwElseIf).Add(p.bexpr())
	return []*stage.Node{test, p.keyword("THEN", "then", kwThen).Add(p.stmts())}
}

// loop = "while" bexpr "do" stmts "end"
func (p parser) loop() *stage.Node {
	node := p.Rule("WhileStmt")
	node.Add(p.keyword("CONDITION", "while", kwWhile).Add(p.bexpr()))
	node.Add(p.keyword("BODY", "do", kwDo).Add(p.stmts()))
	p.Expect("end", kwEnd)
	return node
}

// bexpr = [ "not" ] expr [ relation expr [ ( "and" | "or" ) bexpr ] ]
func (p parser) bexpr() *stage.Node {
	p.Enter()
	defer p.Leave()
	node := p.Rule(simpleBoolExpr)
	if p.At(kwNot) {
		node.Add(p.Take())
	}
	node.Add(p.expr())
	if !p.At(equal, notEqual, less, lessEqual, greater, greaterEqual) {
		return node
	}
	node.Lexeme.Label = "ComplexBoolExpr"
	node.Add(p.Take(), p.expr())
	if p.At(kwAnd, kwOr) {
		node.Add(p.Take(), p.bexpr())
	}
	return node
}

// expr = value [ ( "+" | "-" | "*" | "/" | "%" ) expr ]
//
// There is no precedence: each operator takes all the rest as its right side.
func (p parser) expr() *stage.Node {
	p.Enter()
	defer p.Leave()
	first := p.value()
	if !p.At(plus, minus, multiply, divide, modulus) {
		return first
	}
	return p.Rule("ComplexExpr").Add(first, p.Take(), p.expr())
}

// value = input | list | ID [ index ] | STRING | INT | BOOL
func (p parser) value() *stage.Node {
	switch {
	case p.At(kwReadInt, kwReadStr):
		return p.input()
	case p.At(lBracket):
		return p.list()
	}
	leaf := p.Expect("a value", id, text, integer, boolean)
	if leaf.Lexeme.Token == id && p.At(lBracket) {
		return p.Rule("IndexExpr").Add(as(indexedValue, leaf), p.index())
	}
	return leaf
}

// input = ( "readint" | "readstr" ) "(" STRING ")"
func (p parser) input() *stage.Node {
	node := p.Take()
	p.Expect("(", lParen)
	node.Lexeme.Label = p.Expect("a string", text).Lexeme.Label
	p.Expect(")", rParen)
	return node
}

// list = "[" [ expr { "," expr } ] "]"
func (p parser) list() *stage.Node {
	node := p.keyword("ListExpr", "[", lBracket)
	if !p.At(rBracket) {
		node.Add(p.expr())
		for p.At(comma) {
			p.Take()
			node.Add(p.expr())
		}
	}
	p.Expect("]", rBracket)
	return node
}

// index = "[" expr "]"
func (p parser) index() *stage.Node {
	p.Take()
	node := p.expr()
	p.Expect("]", rBracket)
	return node
}

// keyword reads the word that opens a part of the tree, and returns that part's node.
func (p parser) keyword(label, spelling string, tokens ...stage.Token) *stage.Node {
	node := p.Rule(label)
	p.Expect(spelling, tokens...)
	return node
}

func as(role stage.Token, name *stage.Node) *stage.Node {
	name.Lexeme.Token = role
	return name
}
