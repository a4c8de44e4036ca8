package scheme

import (
	"errors"
	"iter"
	"regexp"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/language"
)

// A fault turns the reference into a faulty language.
type fault = func(language.Language) language.Language

type lexemes = iter.Seq2[stage.Lexeme, error]

type lexerFunc func(string) lexemes

func (f lexerFunc) Lex(source string) lexemes { return f(source) }

func onLexer(wrap func(inner stage.Lexer, source string) lexemes) fault {
	return func(l language.Language) language.Language {
		inner := l.Lexer
		l.Lexer = lexerFunc(func(source string) lexemes { return wrap(inner, source) })
		return l
	}
}

// inSource replaces the matches of a pattern before the source is scanned.
func inSource(pattern, replacement string) fault {
	re := regexp.MustCompile(pattern)
	return onLexer(func(inner stage.Lexer, source string) lexemes {
		return inner.Lex(re.ReplaceAllString(source, replacement))
	})
}

// onLexemes lets change edit each lexeme, or refuse it with an error.
func onLexemes(change func(*stage.Lexeme) error) fault {
	return onLexer(func(inner stage.Lexer, source string) lexemes {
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
func takes(pattern string, token stage.Token) fault {
	re := regexp.MustCompile(`(?s)^(?:` + pattern + `)$`)
	return onLexemes(func(l *stage.Lexeme) error {
		if re.MatchString(l.Label) {
			l.Token = token
		}
		return nil
	})
}

// refuses makes an error of each lexeme of the token in whose text the pattern is found.
func refuses(token stage.Token, pattern string) fault {
	re := regexp.MustCompile(pattern)
	return onLexemes(func(l *stage.Lexeme) error {
		if l.Token == token && re.MatchString(l.Label) {
			return stage.Errorf(l.Pos, "Invalid token `%s'", strings.Fields(l.Label)[0])
		}
		return nil
	})
}

// inOutput replaces the matches of a pattern in the printed tokens.
func inOutput(pattern, replacement string) fault {
	re := regexp.MustCompile(pattern)
	return func(l language.Language) language.Language {
		inner := l.FormatLexemes
		l.FormatLexemes = func(all []stage.Lexeme) string { return re.ReplaceAllString(inner(all), replacement) }
		return l
	}
}

// inError replaces the matches of a pattern in the error line.
func inError(pattern, replacement string) fault {
	re := regexp.MustCompile(pattern)
	return func(l language.Language) language.Language {
		inner := l.FormatError
		l.FormatError = func(e *stage.Error) string { return re.ReplaceAllString(inner(e), replacement) }
		return l
	}
}

func errorMoved(lines, columns int) fault {
	return func(l language.Language) language.Language {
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
func tokensBeforeError(l language.Language) language.Language {
	reference := l
	l.FormatError = func(e *stage.Error) string { return e.Message }
	l.Lexer = lexerFunc(func(source string) lexemes {
		return func(yield func(stage.Lexeme, error) bool) {
			var seen []stage.Lexeme
			for lexeme, err := range reference.Lexer.Lex(source) {
				if e := (*stage.Error)(nil); errors.As(err, &e) {
					err = &stage.Error{Message: reference.FormatLexemes(seen) + reference.FormatError(e)}
				}
				if seen = append(seen, lexeme); !yield(lexeme, err) {
					return
				}
			}
		}
	})
	return l
}
