package mouse

import (
	"errors"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/wrap"
	"github.com/mousegrade/mousegrade/reference/mouse"
)

// acrossItems are the faults of half-finished work. The points in the comments are
// what cannot be shown to work.
func acrossItems() []lang.Variant {
	unwritten := func(rule string) wrap.Fault {
		return failsIf(rule, errors.New("not written"), func(*stage.Node) bool { return true })
	}
	return []lang.Variant{
		wrap.Across(5, "blanks are needed between tokens", wrap.NeedsBlanks),       // 0.2 for each token
		wrap.Without("parser/if", 10.5, "parseIf is not written", unwritten("if")), // and that an if is a statement
		wrap.Without("parser/while", 10.5, "parseWhile is not written", unwritten("while")),
		wrap.Without("parser/statement", 35, "parseStatement is not written", unwritten("statement")), // and if, while and half of line
		wrap.Without("parser/line parser/statement", 45, "a line has no child", wrap.Rule("line", func(n *stage.Node) { n.Children = nil })),
		wrap.Without("parser/mouse", 50, "the parser is a stub", wrap.Parser(func(stage.Parser, wrap.Lexemes) (*stage.Node, error) { return inner("mouse"), nil })),
		wrap.Across(10, "the interpreter prints a banner", wrap.Result(func(output string, err error) (string, error) {
			return "Running\n" + output, err
		})),
	}
}

// losesNext drops the character after each lexeme with the token, whose label has to be its text.
func losesNext(token stage.Token) wrap.Fault {
	return wrap.Lexer(func(inner stage.Lexer, source string) wrap.Lexemes {
		text := []byte(source)
		for lexeme, err := range (mouse.Lexer{}).Lex(source) {
			if err != nil {
				break
			}
			if end := wrap.Offset(source, lexeme.Pos) + len(lexeme.Label); lexeme.Token == token && end < len(text) {
				text[end] = ' '
			}
		}
		return inner.Lex(string(text))
	})
}
