// Package wrap puts faults into a language from outside, by changing what goes
// into its stages or what comes out of them.
package wrap

import (
	"context"
	"io"
	"iter"
	"regexp"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/budget"
)

// A Fault turns a language into a faulty one.
type Fault = func(lang.Language) lang.Language

// Lexemes is what a lexer gives to a parser.
type Lexemes = iter.Seq2[stage.Lexeme, error]

// Variant names faults that together should cost the one item.
func Variant(item, name string, faults ...Fault) lang.Variant {
	return lang.Variant{Name: name, Item: item, Apply: func(l lang.Language) lang.Language {
		for _, fault := range faults {
			l = fault(l)
		}
		return l
	}}
}

// Across names faults that cut across items, and may cost up to most points in all.
// With 0, they are free by design, and an advisory case has to show them.
func Across(most float64, name string, faults ...Fault) lang.Variant {
	v := Variant("", name, faults...)
	v.Most = most
	return v
}

// Without is Across for work in which the features of some items are missing.
func Without(items string, most float64, name string, faults ...Fault) lang.Variant {
	v := Across(most, name, faults...)
	v.Lacks = strings.Fields(items)
	return v
}

type (
	lexerFunc       func(string) Lexemes
	parserFunc      func(Lexemes) (*stage.Node, error)
	interpreterFunc func(context.Context, *stage.Node, io.Reader, io.Writer) error
)

func (f lexerFunc) Lex(source string) Lexemes             { return f(source) }
func (f parserFunc) Parse(l Lexemes) (*stage.Node, error) { return f(l) }
func (f interpreterFunc) Run(ctx context.Context, tree *stage.Node, in io.Reader, out io.Writer) error {
	return f(ctx, tree, in, out)
}

// Lexer replaces the lexer by a function that may call it.
func Lexer(lex func(inner stage.Lexer, source string) Lexemes) Fault {
	return func(l lang.Language) lang.Language {
		inner := l.Lexer
		l.Lexer = lexerFunc(func(source string) Lexemes { return lex(inner, source) })
		return l
	}
}

// Parser replaces the parser by a function that may call it.
func Parser(parse func(inner stage.Parser, lexemes Lexemes) (*stage.Node, error)) Fault {
	return func(l lang.Language) lang.Language {
		inner := l.Parser
		l.Parser = parserFunc(func(lexemes Lexemes) (*stage.Node, error) { return parse(inner, lexemes) })
		return l
	}
}

// Result lets change edit what a run printed, and the error that it ended with.
func Result(change func(output string, err error) (string, error)) Fault {
	return func(l lang.Language) lang.Language {
		inner := l.Interpreter
		l.Interpreter = interpreterFunc(func(ctx context.Context, tree *stage.Node, in io.Reader, out io.Writer) error {
			var printed strings.Builder
			err := inner.Run(ctx, tree, in, &printed)
			output, err := change(printed.String(), err)
			if _, failed := io.WriteString(out, output); failed != nil {
				return failed
			}
			return err
		})
		return l
	}
}

// Source replaces the matches of a pattern in the program's text.
func Source(pattern, replacement string) Fault {
	re := regexp.MustCompile(pattern)
	return Lexer(func(inner stage.Lexer, source string) Lexemes {
		return inner.Lex(re.ReplaceAllString(source, replacement))
	})
}

// Refuses reports an error for each program in which the pattern is found.
func Refuses(pattern string) Fault {
	return failsOn(pattern, stage.Errorf(stage.Position{Line: 1, Column: 1}, "unexpected token"))
}

// Hangs does not finish on a program in which the pattern is found.
func Hangs(pattern string) Fault { return failsOn(pattern, budget.ErrHang) }

func failsOn(pattern string, err error) Fault {
	re := regexp.MustCompile(pattern)
	return Lexer(func(inner stage.Lexer, source string) Lexemes {
		if re.MatchString(source) {
			return func(yield func(stage.Lexeme, error) bool) { yield(stage.Lexeme{}, err) }
		}
		return inner.Lex(source)
	})
}

// Nodes lets change edit each node of the tree, children first.
func Nodes(change func(*stage.Node)) Fault {
	var visit func(*stage.Node)
	visit = func(node *stage.Node) {
		for _, child := range node.Children {
			visit(child)
		}
		change(node)
	}
	return Parser(func(inner stage.Parser, lexemes Lexemes) (*stage.Node, error) {
		tree, err := inner.Parse(lexemes)
		if err == nil {
			visit(tree)
		}
		return tree, err
	})
}

// Rule is Nodes for the inner nodes with one label.
func Rule(label string, change func(*stage.Node)) Fault {
	return Nodes(func(node *stage.Node) {
		if node.Lexeme.Token == "" && node.Lexeme.Label == label {
			change(node)
		}
	})
}

// Retoken gives another token to the nodes that have the first.
func Retoken(from, to stage.Token) Fault {
	return Nodes(func(node *stage.Node) {
		if node.Lexeme.Token == from {
			node.Lexeme.Token = to
		}
	})
}

// Output replaces the matches of a pattern in the language's result: what a run
// prints or, if there is no interpreter, the printed tree.
func Output(pattern, replacement string) Fault {
	re := regexp.MustCompile(pattern)
	return func(l lang.Language) lang.Language {
		if l.Interpreter != nil {
			return Result(func(output string, err error) (string, error) { return re.ReplaceAllString(output, replacement), err })(l)
		}
		inner := l.FormatTree
		l.FormatTree = func(tree *stage.Node) string { return re.ReplaceAllString(inner(tree), replacement) }
		return l
	}
}

// Report replaces the matches of a pattern in the line that reports an error.
func Report(pattern, replacement string) Fault {
	re := regexp.MustCompile(pattern)
	return func(l lang.Language) lang.Language {
		inner := l.FormatError
		l.FormatError = func(e *stage.Error) string { return re.ReplaceAllString(inner(e), replacement) }
		return l
	}
}
