package scheme

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// FormatLexemes gives each token and its position on a line, without EOF.
func FormatLexemes(lexemes []stage.Lexeme) string {
	var b strings.Builder
	for _, l := range lexemes {
		if l.Token != stage.EOF {
			fmt.Fprintf(&b, "%s %d:%d\n", l.Token, l.Pos.Line, l.Pos.Column)
		}
	}
	return b.String()
}

// FormatError gives the one line that a scanner prints for a faulty source.
func FormatError(e *stage.Error) string {
	message := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar // the message quotes the source, and goes to a terminal
		}
		return r
	}, e.Message)
	return fmt.Sprintf("LEXICAL ERROR [%d:%d]: %s", e.Pos.Line, e.Pos.Column, message)
}
