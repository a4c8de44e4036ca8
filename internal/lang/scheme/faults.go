package scheme

import (
	"errors"
	"regexp"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/wrap"
)

// onLexemes lets change edit each lexeme, or refuse it with an error.
func onLexemes(change func(*stage.Lexeme) error) wrap.Fault {
	return wrap.Lexer(func(inner stage.Lexer, source string) wrap.Lexemes {
		return func(yield func(stage.Lexeme, error) bool) {
			for lexeme, err := range inner.Lex(source) {
				if err == nil && lexeme.Token != stage.EOF {
					err = change(&lexeme)
				}
				if !yield(lexeme, err) || err != nil {
					return
				}
			}
		}
	})
}

// takes gives the token to each lexeme whose whole text fits the pattern.
func takes(pattern string, token stage.Token) wrap.Fault {
	re := regexp.MustCompile(`(?s)^(?:` + pattern + `)$`)
	return onLexemes(func(l *stage.Lexeme) error {
		if re.MatchString(l.Label) {
			l.Token = token
		}
		return nil
	})
}

// refuses makes an error of each lexeme of the token in whose text the pattern is found.
func refuses(token stage.Token, pattern string) wrap.Fault {
	re := regexp.MustCompile(pattern)
	return onLexemes(func(l *stage.Lexeme) error {
		if l.Token == token && re.MatchString(l.Label) {
			return stage.Errorf(l.Pos, "Invalid token `%s'", strings.Fields(l.Label)[0])
		}
		return nil
	})
}

// inOutput replaces the matches of a pattern in the printed tokens.
func inOutput(pattern, replacement string) wrap.Fault {
	re := regexp.MustCompile(pattern)
	return func(l lang.Language) lang.Language {
		inner := l.FormatLexemes
		l.FormatLexemes = func(all []stage.Lexeme) string { return re.ReplaceAllString(inner(all), replacement) }
		return l
	}
}

func errorMoved(lines, columns int) wrap.Fault {
	return func(l lang.Language) lang.Language {
		inner := l.FormatError
		l.FormatError = func(e *stage.Error) string {
			pos := stage.Position{Line: e.Pos.Line + lines, Column: e.Pos.Column + columns}
			return inner(&stage.Error{Pos: pos, Message: e.Message})
		}
		return l
	}
}

// tokensBeforeError prints what was scanned before the error line. The
// printer sees only the error, so the error's message carries all the text.
func tokensBeforeError(l lang.Language) lang.Language {
	reference := l
	l.FormatError = func(e *stage.Error) string { return e.Message }
	return wrap.Lexer(func(inner stage.Lexer, source string) wrap.Lexemes {
		return func(yield func(stage.Lexeme, error) bool) {
			var seen []stage.Lexeme
			for lexeme, err := range inner.Lex(source) {
				if e := (*stage.Error)(nil); errors.As(err, &e) {
					err = &stage.Error{Message: reference.FormatLexemes(seen) + reference.FormatError(e)}
				}
				if seen = append(seen, lexeme); !yield(lexeme, err) {
					return
				}
			}
		}
	})(l)
}
