package exce_test

import (
	"context"
	"log"
	"os"

	"github.com/mousegrade/mousegrade/reference/exce"
)

func Example() {
	tree, err := exce.Parser{}.Parse(exce.Lexer{}.Lex("begin SHORT result; result = 2 + 3 * 4; end"))
	if err == nil {
		err = exce.Interpreter{}.Run(context.Background(), tree, nil, os.Stdout)
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// { result: [ 'SHORT', 20 ] }
}
