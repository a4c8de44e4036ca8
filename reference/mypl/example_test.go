package mypl_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/mousegrade/mousegrade/reference/mypl"
)

func Example() {
	tree, err := mypl.Parser{}.Parse(mypl.Lexer{}.Lex("println(7);"))
	if err != nil {
		log.Fatal(err)
	}
	for line := range strings.Lines(mypl.FormatTree(tree)) {
		fmt.Print("| ", line)
	}
	// Output:
	// | StmtList:
	// |   PrintStmt: PRINTLN
	// |     SimpleExpr: INT (7)
}
