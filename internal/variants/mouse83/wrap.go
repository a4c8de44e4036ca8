package mouse83

import (
	"context"
	"io"
	"iter"
	"regexp"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/language"
	"github.com/mousegrade/mousegrade/reference/mouse83"
)

// A fault turns the reference into a faulty language.
type fault = func(language.Language) language.Language

type lexerFunc func(string) iter.Seq2[stage.Lexeme, error]

func (f lexerFunc) Lex(source string) iter.Seq2[stage.Lexeme, error] { return f(source) }

type parserFunc func(iter.Seq2[stage.Lexeme, error]) (*stage.Node, error)

func (f parserFunc) Parse(l iter.Seq2[stage.Lexeme, error]) (*stage.Node, error) { return f(l) }

type interpreterFunc func(context.Context, *stage.Node, io.Reader, io.Writer) error

func (f interpreterFunc) Run(ctx context.Context, tree *stage.Node, in io.Reader, out io.Writer) error {
	return f(ctx, tree, in, out)
}

func onSource(change func(string) string) fault {
	return func(l language.Language) language.Language {
		inner := l.Lexer
		l.Lexer = lexerFunc(func(source string) iter.Seq2[stage.Lexeme, error] { return inner.Lex(change(source)) })
		return l
	}
}

// inSource replaces the matches of a pattern in the program's text.
func inSource(pattern, replacement string) fault {
	re := regexp.MustCompile(pattern)
	return onSource(func(source string) string { return re.ReplaceAllString(source, replacement) })
}

// onToken puts other Mouse code in the place of each lexeme of one token.
func onToken(token stage.Token, code func(label string) string) fault {
	return onSource(func(source string) string {
		var words []string
		for lexeme, err := range (mouse83.Lexer{}).Lex(source) {
			switch {
			case err != nil:
				return source
			case lexeme.Token == token:
				words = append(words, code(lexeme.Label))
			case lexeme.Token != stage.EOF:
				words = append(words, lexeme.Label)
			}
		}
		return strings.Join(words, " ")
	})
}

func becomes(token stage.Token, code string) fault {
	return onToken(token, func(string) string { return code })
}

// onNodes lets change edit each node of the tree that has the token.
func onNodes(token stage.Token, change func(*stage.Node)) fault {
	return onTree(func(tree *stage.Node) {
		for _, n := range find(tree, token) {
			change(n)
		}
	})
}

func onTree(change func(*stage.Node)) fault {
	return func(l language.Language) language.Language {
		inner := l.Parser
		l.Parser = parserFunc(func(lexemes iter.Seq2[stage.Lexeme, error]) (*stage.Node, error) {
			tree, err := inner.Parse(lexemes)
			if err == nil {
				change(tree)
			}
			return tree, err
		})
		return l
	}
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

func onInput(change func(string) string) fault {
	return func(l language.Language) language.Language {
		inner := l.Interpreter
		l.Interpreter = interpreterFunc(func(ctx context.Context, tree *stage.Node, in io.Reader, out io.Writer) error {
			input, err := io.ReadAll(in)
			if err != nil {
				return err
			}
			return inner.Run(ctx, tree, strings.NewReader(change(string(input))), out)
		})
		return l
	}
}
