package mouse83_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/mousegrade/mousegrade/reference/mouse83"
)

func Example() {
	tree, err := mouse83.Parser{}.Parse(mouse83.Lexer{}.Lex(`"twice: " ? 2 * ! $`))
	if err == nil {
		err = mouse83.Interpreter{}.Run(context.Background(), tree, strings.NewReader("21\n"), os.Stdout)
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// twice: 42
}
