package mypl

import (
	"fmt"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// FormatTree prints a tree as the handout does, with two spaces a level.
func FormatTree(tree *stage.Node) string {
	var b strings.Builder
	writeNode(&b, tree, 0)
	return b.String()
}

// FormatError gives the line that reports a fault of the program.
func FormatError(e *stage.Error) string {
	return fmt.Sprintf("error: %s at line %d column %d", e.Message, e.Pos.Line, e.Pos.Column)
}

func writeNode(b *strings.Builder, node *stage.Node, depth int) {
	b.WriteString(strings.Repeat("  ", depth))
	b.WriteString(line(node.Lexeme))
	b.WriteByte('\n')
	for _, child := range node.Children {
		writeNode(b, child, depth+1)
	}
	if node.Lexeme.Token == "" && node.Lexeme.Label == simpleBoolExpr {
		b.WriteByte('\n') // the handout's example has this blank line
	}
}

func line(l stage.Lexeme) string {
	token := string(l.Token)
	switch l.Token {
	case "":
		return l.Label + ":"
	case id, integer, text, boolean:
		return "SimpleExpr: " + token + " (" + l.Label + ")"
	case kwReadInt, kwReadStr:
		return "ReadExpr: " + token + " (" + l.Label + ")"
	case kwPrint, kwPrintln:
		return "PrintStmt: " + token
	case target:
		return "ID: " + l.Label
	case indexedTarget:
		return "INDEXED ID: " + l.Label
	case indexedValue:
		return "INDEXED ID (" + l.Label + ")"
	}
	return token
}
