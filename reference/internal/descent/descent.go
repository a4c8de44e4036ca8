// Package descent is the bookkeeping of a recursive-descent parser: one lexeme
// of lookahead, the first error, and the limits on a program's size.
package descent

import (
	"fmt"
	"iter"
	"slices"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// Limits on a program. Beyond one, it is refused with an error.
const (
	MaxNesting = 1000
	MaxLexemes = 1 << 20
	// MaxIndentation bounds the sum of the depths of all nodes. Without it, a
	// tree that is both deep and wide would print gigabytes of indentation.
	MaxIndentation = 1 << 24
)

// A Stream hands out lexemes. After the first error it is at EOF for ever, so
// every rule soon returns, and none has to check for errors.
type Stream struct {
	next           func() (stage.Lexeme, error, bool)
	ahead          stage.Lexeme
	err            error
	taken, nesting int
}

// Parse applies the start rule, which must read all the lexemes.
func Parse(lexemes iter.Seq2[stage.Lexeme, error], start func(*Stream) *stage.Node) (*stage.Node, error) {
	next, stop := iter.Pull2(lexemes)
	defer stop()
	s := &Stream{next: next}
	s.Take()
	tree := start(s)
	s.Expect(endOfFile, stage.EOF)
	if s.err != nil {
		return nil, s.err
	}
	indentation := 0
	for depth, node := range tree.All() {
		if indentation += depth; indentation > MaxIndentation {
			return nil, stage.Errorf(node.Lexeme.Pos, "the tree is too large: its depths add up to more than %d", MaxIndentation)
		}
	}
	return tree, nil
}

const endOfFile = "the end of the file"

// At reports whether the next lexeme has one of the tokens.
func (s *Stream) At(tokens ...stage.Token) bool { return slices.Contains(tokens, s.ahead.Token) }

// Rule returns an inner node that starts at the next lexeme.
func (s *Stream) Rule(label string) *stage.Node {
	return &stage.Node{Lexeme: stage.Lexeme{Label: label, Pos: s.ahead.Pos}}
}

// Take reads the next lexeme and returns it as a leaf.
func (s *Stream) Take() *stage.Node {
	leaf := &stage.Node{Lexeme: s.ahead}
	if s.At(stage.EOF) {
		return leaf
	}
	lexeme, err, ok := s.next()
	switch s.taken++; {
	case err != nil || !ok: // another lexer may end without EOF
		s.stop(err)
	case s.taken > MaxLexemes && lexeme.Token != stage.EOF:
		s.stop(stage.Errorf(lexeme.Pos, "the program has more than %d tokens", MaxLexemes))
	default:
		s.ahead = lexeme
	}
	return leaf
}

// Expect is Take for a lexeme that must have one of the tokens. An error calls them what.
func (s *Stream) Expect(what string, tokens ...stage.Token) *stage.Node {
	if !s.At(tokens...) {
		found := fmt.Sprintf("%.40q", s.ahead.Label)
		if s.At(stage.EOF) {
			found = endOfFile
		}
		s.stop(stage.Errorf(s.ahead.Pos, "expected %s, found %s", what, found))
	}
	return s.Take()
}

// Enter counts one more level of nesting, until the matching Leave.
func (s *Stream) Enter() {
	if s.nesting++; s.nesting > MaxNesting {
		s.stop(stage.Errorf(s.ahead.Pos, "the program is nested more than %d deep", MaxNesting))
	}
}

// Leave ends the level that the last Enter began.
func (s *Stream) Leave() { s.nesting-- }

func (s *Stream) stop(err error) {
	if s.err == nil {
		s.err = err
	}
	s.ahead = stage.Lexeme{Token: stage.EOF, Pos: s.ahead.Pos}
}
