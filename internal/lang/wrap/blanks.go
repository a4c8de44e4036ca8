package wrap

import (
	"strings"
	"unicode"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// NeedsBlanks takes a token that touches the one before it for an invalid one.
var NeedsBlanks = Lexer(func(inner stage.Lexer, source string) Lexemes {
	return func(yield func(stage.Lexeme, error) bool) {
		for lexeme, err := range inner.Lex(source) {
			at := Offset(source, lexeme.Pos)
			if err == nil && lexeme.Token != stage.EOF && at > 0 && !unicode.IsSpace(rune(source[at-1])) {
				err = stage.Errorf(lexeme.Pos, "Invalid token `%s'", lexeme.Label)
			}
			if !yield(lexeme, err) || err != nil {
				return
			}
		}
	}
})

// Offset finds a position in a source of ASCII characters. An unknown position is 0.
func Offset(source string, pos stage.Position) int {
	lines := strings.SplitAfter(source, "\n")
	before := strings.Join(lines[:max(0, min(pos.Line-1, len(lines)))], "")
	return min(len(before)+max(pos.Column-1, 0), len(source))
}
