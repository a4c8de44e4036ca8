// Package exce is the reference implementation of exce-lang, which
// docs/languages/exce.md describes.
package exce

import (
	"fmt"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// The tokens. The handout has no names for the last two.
const (
	add     stage.Token = "ADD"
	sub     stage.Token = "SUB"
	mul     stage.Token = "MUL"
	div     stage.Token = "DIV"
	modulus stage.Token = "MODULUS"

	lt  stage.Token = "LT"
	gt  stage.Token = "GT"
	lte stage.Token = "LTE"
	gte stage.Token = "GTE"
	eq  stage.Token = "EQ"
	ne  stage.Token = "NE"

	short  stage.Token = "SHORT"
	tall   stage.Token = "TALL"
	grande stage.Token = "GRANDE"
	venti  stage.Token = "VENTI"

	name   stage.Token = "VAR"
	cond   stage.Token = "COND"
	repeat stage.Token = "REPEAT"
	begin  stage.Token = "BEGIN"
	end    stage.Token = "END"

	assignment stage.Token = "ASSIGNMENT"
	openBlock  stage.Token = "CODEBLOCKOPEN"
	closeBlock stage.Token = "CODEBLOCKCLOSE"
	openParen  stage.Token = "PARENTHESISOPEN"
	closeParen stage.Token = "PARENTHESISCLOSE"
	semicolon  stage.Token = "SEMICOLON"
	integer    stage.Token = "INTEGER"
)

// The labels of inner nodes.
const (
	programRule     = "program"
	blockRule       = "block"
	declarationRule = "declaration"
	assignmentRule  = "assignment"
	condRule        = "cond"
	repeatRule      = "repeat"
	boolRule        = "bool"
	expressionRule  = "expression"
	productRule     = "product"
	sumRule         = "sum"
)

// FormatError gives the line that reports a fault of the program.
func FormatError(e *stage.Error) string {
	return fmt.Sprintf("Error: line %d, column %d: %s", e.Pos.Line, e.Pos.Column, e.Message)
}
