package exce

import (
	"iter"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/reference/internal/descent"
)

// Parser is the reference parser: recursive descent, with one method a rule.
type Parser struct{}

// Parse implements stage.Parser. The tree keeps no keywords or punctuation,
// apart from types.
func (Parser) Parse(lexemes iter.Seq2[stage.Lexeme, error]) (*stage.Node, error) {
	return descent.Parse(lexemes, func(s *descent.Stream) *stage.Node { return parser{s}.program() })
}

type parser struct{ *descent.Stream }

// program = "begin" { statement } "end"
func (p parser) program() *stage.Node {
	node := p.Rule(programRule)
	p.Expect("begin", begin)
	node.Add(p.statements()...)
	p.Expect("end", end)
	return node
}

// block = "{" { statement } "}"
func (p parser) block() *stage.Node {
	p.Enter()
	defer p.Leave()
	node := p.Rule(blockRule)
	p.Expect("{", openBlock)
	node.Add(p.statements()...)
	p.Expect("}", closeBlock)
	return node
}

func (p parser) statements() (list []*stage.Node) {
	for !p.At(end, closeBlock, stage.EOF) {
		list = append(list, p.statement())
	}
	return list
}

// statement = declaration | "cond" guarded | "repeat" guarded | assignment
func (p parser) statement() *stage.Node {
	switch {
	case p.At(short, tall, grande, venti):
		return p.declaration()
	case p.At(cond):
		return p.guarded(condRule)
	case p.At(repeat):
		return p.guarded(repeatRule)
	}
	return p.assignment()
}

// declaration = ( "SHORT" | "TALL" | "GRANDE" | "VENTI" ) name ";"
func (p parser) declaration() *stage.Node {
	node := p.Rule(declarationRule).Add(p.Take(), p.Expect("a name", name))
	p.Expect(";", semicolon)
	return node
}

// assignment = name "=" expression ";"
func (p parser) assignment() *stage.Node {
	node := p.Rule(assignmentRule).Add(p.Expect("a statement", name))
	p.Expect("=", assignment)
	node.Add(p.expression())
	p.Expect(";", semicolon)
	return node
}

// guarded = "(" bool ")" block
func (p parser) guarded(label string) *stage.Node {
	node := p.Rule(label)
	p.Take()
	p.Expect("(", openParen)
	node.Add(p.comparison())
	p.Expect(")", closeParen)
	return node.Add(p.block())
}

// bool = expression ( "<" | ">" | "<=" | ">=" | "==" | "!=" ) expression
func (p parser) comparison() *stage.Node {
	return p.Rule(boolRule).Add(p.expression(), p.Expect("a comparison", lt, gt, lte, gte, eq, ne), p.expression())
}

// expression = product { "%" product }
func (p parser) expression() *stage.Node { return p.chain(expressionRule, p.product, modulus) }

// product = sum { ( "*" | "/" ) sum }
func (p parser) product() *stage.Node { return p.chain(productRule, p.sum, mul, div) }

// sum = factor { ( "+" | "-" ) factor }
func (p parser) sum() *stage.Node { return p.chain(sumRule, p.factor, add, sub) }

// factor = integer | name | "(" expression ")"
func (p parser) factor() *stage.Node {
	if !p.At(openParen) {
		return p.Expect("a number, a name or (", integer, name)
	}
	p.Enter()
	defer p.Leave()
	p.Take()
	node := p.expression()
	p.Expect(")", closeParen)
	return node
}

// chain makes operands and operators siblings, so that a long chain is a wide
// node and not a deep one. A lone operand needs no node.
func (p parser) chain(label string, operand func() *stage.Node, operators ...stage.Token) *stage.Node {
	first := operand()
	if !p.At(operators...) {
		return first
	}
	node := p.Rule(label).Add(first)
	for p.At(operators...) {
		node.Add(p.Take(), operand())
	}
	return node
}
