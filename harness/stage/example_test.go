package stage_test

import (
	"context"
	"fmt"
	"iter"
	"log"
	"os"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/reference/mouse"
)

// words is a lexer for sums in which white space parts all tokens.
type words struct{}

func (words) Lex(source string) iter.Seq2[stage.Lexeme, error] {
	tokens := map[string]stage.Token{"+": "ADDITION", "!": "OUTPUT", "$$": "EO_PRG"}
	return func(yield func(stage.Lexeme, error) bool) {
		for word := range strings.FieldsSeq(source) {
			token, ok := tokens[word]
			if !ok {
				token = "LITERAL"
			}
			if !yield(stage.Lexeme{Label: word, Token: token}, nil) {
				return
			}
		}
		yield(stage.Lexeme{Label: "eof", Token: stage.EOF}, nil)
	}
}

// Any three stages compose. Here a lexer of one's own feeds the reference's parser.
func Example() {
	tree, err := mouse.Parser{}.Parse(words{}.Lex("40 2 + ! $$"))
	if err == nil {
		err = mouse.Interpreter{}.Run(context.Background(), tree, strings.NewReader(""), os.Stdout)
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output: 42
}

func ExampleNode_Lines() {
	tree := &stage.Node{Lexeme: stage.Lexeme{Label: "statement"}}
	tree.Add(&stage.Node{Lexeme: stage.Lexeme{Label: "7", Token: "LITERAL"}})
	for line := range tree.Lines() {
		fmt.Printf("%q\n", line)
	}
	// Output:
	// "Lexeme(statement)"
	// "\tLexeme(7, LITERAL)"
}

func ExampleErrorf() {
	fmt.Println(stage.Errorf(stage.Position{Line: 3, Column: 9}, "%s expected", "]"))
	// Output: 3:9: ] expected
}
