package mouse_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/mousegrade/mousegrade/reference/mouse"
)

func Example() {
	tree, err := mouse.Parser{}.Parse(mouse.Lexer{}.Lex(`"twice: " ? 2 * ! $$`))
	if err == nil {
		err = mouse.Interpreter{}.Run(context.Background(), tree, strings.NewReader("21\n"), os.Stdout)
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// twice: 42
}
