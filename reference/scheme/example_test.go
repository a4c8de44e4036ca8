package scheme_test

import (
	"fmt"
	"log"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/reference/scheme"
)

func Example() {
	var all []stage.Lexeme
	for lexeme, err := range (scheme.Lexer{}).Lex("(squeak 7)") {
		if err != nil {
			log.Fatal(err)
		}
		all = append(all, lexeme)
	}
	fmt.Print(scheme.FormatLexemes(all))
	// Output:
	// OPENRD 1:1
	// IDENTIFIER 1:2
	// NUMBER 1:9
	// CLOSERD 1:10
}
