package mypl_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
)

func TestHandout(t *testing.T) {
	handout, err := os.ReadFile(filepath.Join(testkit.Handouts(t), "handouts", "mypl.md"))
	if err != nil {
		t.Fatal(err)
	}
	fenced := func(heading string) string {
		_, section, _ := strings.Cut(string(handout), "## "+heading)
		parts := strings.Split(section, "```\n")
		if len(parts) < 3 {
			t.Fatalf("the handout has no block under %q", heading)
		}
		return parts[1]
	}

	program := fenced("Example MyPL Program")
	printed, ok := parse(t, program)
	if got, want := strings.Count(printed, "PrintStmt:")+strings.Count(printed, "AssignStmt:"), strings.Count(program, ";"); !ok || got != want {
		t.Errorf("the example program has %d simple statements, want %d:\n%s", got, want, printed)
	}

	// The handout prints a tree without its source.
	checkRoundTrip(t, fenced("Example Output"))
}

func checkRoundTrip(t *testing.T, printed string) {
	t.Helper()
	source := readOutline(printed).source()
	if got, _ := parse(t, source); got != printed {
		t.Errorf("%s\ngot\n%s\nwant\n%s", source, got, printed)
	}
}

// An outline is a line of a printed tree, with the lines indented under it.
type outline struct {
	line     string
	children []*outline
}

func readOutline(printed string) *outline {
	path := []*outline{{}}
	for _, line := range strings.FieldsFunc(printed, func(r rune) bool { return r == '\n' }) {
		node := &outline{line: strings.TrimLeft(line, " ")}
		depth := (len(line) - len(node.line)) / 2
		path[depth].children = append(path[depth].children, node)
		path = append(path[:depth+1], node)
	}
	return path[0]
}

// spellings gives the source of the lines that hold no text from the program.
// The children's source stands for the @.
var spellings = map[string]string{
	"PLUS": "+", "MINUS": "-", "MULTIPLY": "*", "DIVIDE": "/", "MODULUS": "%",
	"EQUAL": "==", "NOT_EQUAL": "!=", "LESS_THAN": "<", "LESS_THAN_EQUAL": "<=", "GREATER_THAN": ">", "GREATER_THAN_EQUAL": ">=",
	"AND": "and", "OR": "or", "NOT": "not", "PrintStmt: PRINT": "print(@);", "PrintStmt: PRINTLN": "println(@);",
	"WhileStmt:": "@ end", "CONDITION:": "while @", "BODY:": "do @",
	"IfStmt:": "@ end", "IF:": "if @", "THEN:": "then @", "ELSEIF:": "elseif @", "ELSE:": "else @",
	"": "@", "StmtList:": "@", "ComplexExpr:": "@", "SimpleBoolExpr:": "@", "ComplexBoolExpr:": "@",
}

func (o *outline) source() string {
	var parts []string
	for _, child := range o.children {
		parts = append(parts, child.source())
	}
	if spelling, ok := spellings[o.line]; ok {
		return strings.Replace(spelling, "@", strings.Join(parts, " "), 1)
	}
	head, text, bracketed := strings.Cut(strings.TrimSuffix(o.line, ")"), " (")
	switch {
	case head == "ListExpr:":
		return "[" + strings.Join(parts, ", ") + "]"
	case head == "IndexExpr:":
		return parts[0] + "[" + parts[1] + "]"
	case head == "AssignStmt:" && len(parts) == 3:
		return parts[0] + "[" + parts[1] + "] = " + parts[2] + ";"
	case head == "AssignStmt:":
		return parts[0] + " = " + parts[1] + ";"
	case head == "SimpleExpr: STRING":
		return `"` + text + `"`
	case strings.HasPrefix(head, "ReadExpr: "):
		return strings.ToLower(strings.TrimPrefix(head, "ReadExpr: ")) + `("` + text + `")`
	case !bracketed:
		_, text, _ = strings.Cut(head, "ID: ")
	}
	return text
}
