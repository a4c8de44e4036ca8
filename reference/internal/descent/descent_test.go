package descent_test

import (
	"errors"
	"iter"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/reference/internal/descent"
)

// lex makes a token of each character, and an error of "?". It yields no EOF.
func lex(source string) iter.Seq2[stage.Lexeme, error] {
	return func(yield func(stage.Lexeme, error) bool) {
		for i := range len(source) {
			l := stage.Lexeme{Label: source[i : i+1], Token: stage.Token(source[i : i+1]), Pos: stage.Position{Line: 1, Column: i + 1}}
			var err error
			if l.Label == "?" {
				err = stage.Errorf(l.Pos, "bad character")
			}
			if !yield(l, err) {
				return
			}
		}
	}
}

// list = "(" { "x" | list } ")"
func list(s *descent.Stream) *stage.Node {
	s.Enter()
	defer s.Leave()
	node := s.Expect("(", "(")
	for s.At("x", "(") {
		if s.At("x") {
			node.Add(s.Take())
		} else {
			node.Add(list(s))
		}
	}
	s.Expect(")", ")")
	return node
}

func TestParse(t *testing.T) {
	nest := func(depth, width int) string {
		return strings.Repeat("(", depth) + strings.Repeat("x", width) + strings.Repeat(")", depth)
	}
	for name, c := range map[string]struct{ source, want string }{
		"accepted":         {"(x(x)x)", ""},
		"unfinished":       {"(x", "1:2: expected ), found the end of the file"},
		"left over":        {"()x", `1:3: expected the end of the file, found "x"`},
		"first error wins": {"((y?", `1:3: expected ), found "y"`},
		"lexical error":    {"((?y", "1:3: bad character"},
		"deepest":          {nest(descent.MaxNesting, 1), ""},
		"too deep":         {nest(descent.MaxNesting+1, 1), "1:1001: the program is nested more than 1000 deep"},
		"siblings":         {"(" + strings.Repeat("()", 2*descent.MaxNesting) + ")", ""},
		"longest":          {nest(1, descent.MaxLexemes-2), ""},
		"too long":         {nest(1, descent.MaxLexemes-1), "1:1048577: the program has more than 1048576 tokens"},
		"deep and wide":    {nest(1000, 20000), "1:17278: the tree is too large: its depths add up to more than 16777216"},
	} {
		t.Run(name, func(t *testing.T) {
			tree, err := descent.Parse(lex(c.source), list)
			var fault *stage.Error
			if c.want == "" && (err != nil || tree == nil) || c.want != "" && (!errors.As(err, &fault) || fault.Error() != c.want) {
				t.Errorf("got the error %v, want %q", err, c.want)
			}
		})
	}
}
