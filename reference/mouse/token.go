// Package mouse is the reference implementation of the Mouse language, which
// docs/languages/mouse.md describes.
package mouse

import "github.com/mousegrade/mousegrade/harness/stage"

// With stage.EOF, these are the 26 tokens.
const (
	endOfProgram   stage.Token = "EO_PRG"
	comment        stage.Token = "COMMENT"
	input          stage.Token = "INPUT"
	output         stage.Token = "OUTPUT"
	text           stage.Token = "STRING"
	identifier     stage.Token = "IDENTIFIER"
	assignment     stage.Token = "ASSIGNMENT"
	literal        stage.Token = "LITERAL"
	addition       stage.Token = "ADDITION"
	subtraction    stage.Token = "SUBTRACTION"
	multiplication stage.Token = "MULTIPLICATION"
	division       stage.Token = "DIVISION"
	modulus        stage.Token = "MODULUS"
	less           stage.Token = "LESS"
	lessEqual      stage.Token = "LESS_EQUAL"
	greater        stage.Token = "GREATER"
	greaterEqual   stage.Token = "GREATER_EQUAL"
	equal          stage.Token = "EQUAL"
	different      stage.Token = "DIFFERENT"
	breakLoop      stage.Token = "BREAK"
	dot            stage.Token = "DOT"
	openPar        stage.Token = "OPEN_PAR"
	closePar       stage.Token = "CLOSE_PAR"
	openBracket    stage.Token = "OPEN_BRACKET"
	closeBracket   stage.Token = "CLOSE_BRACKET"
)

// Limits on a program. Beyond one, it is refused with an error.
const (
	maxNesting = 1000       // [ ] and ( ) inside each other
	maxSteps   = 20_000_000 // statements and loop turns
	maxStack   = 1 << 20    // values
	maxOutput  = 16 << 20   // bytes
)
