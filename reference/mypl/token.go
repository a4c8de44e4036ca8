// Package mypl is the reference lexer, parser and tree printer of MyPL, which
// docs/languages/mypl.md describes.
package mypl

import "github.com/mousegrade/mousegrade/harness/stage"

// The tokens. The handout's EOS is stage.EOF.
const (
	id      stage.Token = "ID"
	integer stage.Token = "INT"
	text    stage.Token = "STRING"
	boolean stage.Token = "BOOL"

	kwPrint   stage.Token = "PRINT"
	kwPrintln stage.Token = "PRINTLN"
	kwReadInt stage.Token = "READINT"
	kwReadStr stage.Token = "READSTR"
	kwAnd     stage.Token = "AND"
	kwOr      stage.Token = "OR"
	kwNot     stage.Token = "NOT"
	kwIf      stage.Token = "IF"
	kwThen    stage.Token = "THEN"
	kwElseIf  stage.Token = "ELSEIF"
	kwElse    stage.Token = "ELSE"
	kwWhile   stage.Token = "WHILE"
	kwDo      stage.Token = "DO"
	kwEnd     stage.Token = "END"

	plus     stage.Token = "PLUS"
	minus    stage.Token = "MINUS"
	multiply stage.Token = "MULTIPLY"
	divide   stage.Token = "DIVIDE"
	modulus  stage.Token = "MODULUS"

	equal        stage.Token = "EQUAL"
	notEqual     stage.Token = "NOT_EQUAL"
	less         stage.Token = "LESS_THAN"
	lessEqual    stage.Token = "LESS_THAN_EQUAL"
	greater      stage.Token = "GREATER_THAN"
	greaterEqual stage.Token = "GREATER_THAN_EQUAL"

	assign    stage.Token = "ASSIGN"
	semicolon stage.Token = "SEMICOLON"
	comma     stage.Token = "COMMA"
	lParen    stage.Token = "LPAREN"
	rParen    stage.Token = "RPAREN"
	lBracket  stage.Token = "LBRACKET"
	rBracket  stage.Token = "RBRACKET"
)

// The parser marks a name that is not a plain value by its role, because each
// role is printed in its own way.
const (
	target        stage.Token = "TARGET"         // x = …
	indexedTarget stage.Token = "INDEXED_TARGET" // x[…] = …
	indexedValue  stage.Token = "INDEXED_VALUE"  // x[…] in an expression
)
