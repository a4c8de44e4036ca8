// Package mouse83 is the reference implementation of Mouse-83, a stack
// language with one-character operators, pointers, and macros that take their
// arguments by name. docs/languages/mouse83.md states its rules.
package mouse83

import "github.com/mousegrade/mousegrade/harness/stage"

// Beyond one of these limits a program is at fault.
const (
	maxLexemes = 1_000_000
	maxNesting = 1_000      // brackets and calls inside each other, in the text
	maxDepth   = 30_000     // brackets, calls and arguments under way, in a run
	maxSteps   = 20_000_000 // operators, loop turns and bytes of input
	maxStack   = 1 << 16    // values
	maxMemory  = 1 << 20    // cells
	maxOutput  = 16 << 20   // bytes
)

const (
	number    stage.Token = "NUMBER"
	character stage.Token = "CHAR"
	letter    stage.Token = "LETTER"
	text      stage.Token = "STRING"
	add       stage.Token = "ADD"
	subtract  stage.Token = "SUBTRACT"
	multiply  stage.Token = "MULTIPLY"
	divide    stage.Token = "DIVIDE"
	remainder stage.Token = "REMAINDER"
	less      stage.Token = "LESS"
	equal     stage.Token = "EQUAL"
	greater   stage.Token = "GREATER"
	store     stage.Token = "STORE"
	fetch     stage.Token = "FETCH"
	readInt   stage.Token = "READ"
	readByte  stage.Token = "READ_CHAR"
	printInt  stage.Token = "PRINT"
	printByte stage.Token = "PRINT_CHAR"
	openIf    stage.Token = "OPEN_IF"
	closeIf   stage.Token = "CLOSE_IF"
	openLoop  stage.Token = "OPEN_LOOP"
	closeLoop stage.Token = "CLOSE_LOOP"
	breakLoop stage.Token = "BREAK"
	halt      stage.Token = "STOP"
	macro     stage.Token = "MACRO"
	call      stage.Token = "CALL"
	comma     stage.Token = "COMMA"
	semicolon stage.Token = "SEMICOLON"
	leave     stage.Token = "RETURN"
	parameter stage.Token = "PARAMETER"
	traceOn   stage.Token = "TRACE_ON"
	traceOff  stage.Token = "TRACE_OFF"
)

const letters = 26

// index gives the place in the alphabet of the letter that ends a label, as
// in "q", "#Q" and "$Q". It is negative if there is no such letter.
func index(label string) int {
	if label == "" || !isLetter(rune(label[len(label)-1])) {
		return -1
	}
	return int(label[len(label)-1]|0x20) - 'a'
}

func isLetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func isSpace(r rune) bool { return r == ' ' || '\t' <= r && r <= '\r' }
