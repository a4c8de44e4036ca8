package mouse83

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang/wrap"
	"github.com/mousegrade/mousegrade/reference/mouse83"
)

func onSource(change func(string) string) wrap.Fault {
	return wrap.Lexer(func(inner stage.Lexer, source string) wrap.Lexemes { return inner.Lex(change(source)) })
}

// onToken puts other Mouse code in the place of each lexeme of one token, or of the further ones.
func onToken(token stage.Token, code func(label string) string, further ...stage.Token) wrap.Fault {
	return onSource(func(source string) string {
		var words []string
		for lexeme, err := range (mouse83.Lexer{}).Lex(source) {
			switch {
			case err != nil:
				return source
			case lexeme.Token == token || slices.Contains(further, lexeme.Token):
				words = append(words, code(lexeme.Label))
			case lexeme.Token != stage.EOF:
				words = append(words, lexeme.Label)
			}
		}
		return strings.Join(words, " ")
	})
}

func becomes(token stage.Token, code string) wrap.Fault {
	return onToken(token, func(string) string { return code })
}

// ignores skips the tokens, as a switch with no case for them does.
func ignores(token stage.Token, further ...stage.Token) wrap.Fault {
	return onToken(token, func(string) string { return "" }, further...)
}

// onNodes lets change edit each node of the tree that has the token.
func onNodes(token stage.Token, change func(*stage.Node)) wrap.Fault {
	return onTree(func(tree *stage.Node) {
		for _, n := range find(tree, token) {
			change(n)
		}
	})
}

// find returns the nodes below root that have the token.
func find(root *stage.Node, token stage.Token) []*stage.Node {
	var found []*stage.Node
	for depth, n := range root.All() {
		if depth > 0 && n.Lexeme.Token == token {
			found = append(found, n)
		}
	}
	return found
}

// nodes parses a piece of Mouse code.
func nodes(code string) []*stage.Node {
	tree, err := mouse83.Parser{}.Parse(mouse83.Lexer{}.Lex(code))
	if err != nil {
		panic(err) // the code is a variant's own
	}
	return tree.Children[0].Children
}

// splice puts what replace returns in the place of each node below root that
// has the token.
func splice(root *stage.Node, token stage.Token, replace func(*stage.Node) []*stage.Node) {
	var children []*stage.Node
	for _, child := range root.Children {
		splice(child, token, replace)
		if child.Lexeme.Token == token {
			children = append(children, replace(child)...)
		} else {
			children = append(children, child)
		}
	}
	root.Children = children
}

func onTree(change func(*stage.Node)) wrap.Fault { return wrap.Rule("program", change) }

func onInput(change func(string) string) wrap.Fault {
	return wrap.Interpreter(func(ctx context.Context, inner stage.Interpreter, tree *stage.Node, in io.Reader, out io.Writer) error {
		input, err := io.ReadAll(in)
		if err != nil {
			return err
		}
		return inner.Run(ctx, tree, strings.NewReader(change(string(input))), out)
	})
}
