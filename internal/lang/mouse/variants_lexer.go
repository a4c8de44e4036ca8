package mouse

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/wrap"
	"github.com/mousegrade/mousegrade/internal/run/budget"
)

var errUnknown = errors.New("unknown symbol")

func lexerVariants() []lang.Variant {
	var all []lang.Variant
	tokens := slices.Concat(statements, otherTokens)
	for i, l := range tokens {
		item, other := "lexer/"+string(l.Token), tokens[(i+1)%len(tokens)].Token
		all = append(all,
			wrap.Variant(item, l.Label+" gets the token "+string(other), edit(l.Token, func(l *stage.Lexeme) { l.Token = other })),
			wrap.Variant(item, l.Label+" gets the wrong label", edit(l.Token, func(l *stage.Lexeme) { l.Label += "x" })),
			wrap.Variant(item, l.Label+" is an unknown symbol", failsAt(l.Token, ``, errUnknown)),
			wrap.Variant(item, "the lexer hangs at "+l.Label, failsAt(l.Token, ``, budget.ErrHang)),
			wrap.Variant(item, l.Label+" is skipped", replace(l.Token, func(stage.Lexeme) []stage.Lexeme { return nil })),
		)
	}
	for _, l := range comparisons {
		if len(l.Label) == 2 {
			all = append(all, wrap.Variant("lexer/"+string(l.Token), l.Label+" is lexed as two tokens",
				wrap.Source(regexp.QuoteMeta(l.Label), l.Label[:1]+" = ")))
		} else {
			all = append(all, wrap.Variant("lexer/"+string(l.Token), l.Label+" swallows the next character",
				wrap.Source(`^`+l.Label+`[^=]`, l.Label+" ")))
		}
	}
	return append(all, textVariants()...)
}

func textVariants() []lang.Variant {
	const literal, identifier, text, comment = "lexer/LITERAL", "lexer/IDENTIFIER", "lexer/STRING", "lexer/COMMENT"
	return []lang.Variant{
		wrap.Variant(literal, "literals have one digit", splits("LITERAL", `.`)),
		wrap.Variant(literal, "literals have at most two digits", splits("LITERAL", `..?`)),
		wrap.Variant(literal, "a 0 ends a literal", splits("LITERAL", `0|[1-9]+`)),
		wrap.Variant(literal, "0 is no literal", failsAt("LITERAL", `^0$`, errUnknown)),
		wrap.Variant(literal, "9 is no digit", failsAt("LITERAL", `9`, errUnknown)),
		wrap.Variant(identifier, "names have one letter", splits("IDENTIFIER", `.`)),
		wrap.Variant(identifier, "names have no _", failsAt("IDENTIFIER", `_`, errUnknown)),
		wrap.Variant(identifier, "a digit ends a name", splits("IDENTIFIER", `\d+|\D+`)),
		wrap.Variant(identifier, "z is no letter", failsAt("IDENTIFIER", `z`, errUnknown)),
		wrap.Variant(identifier, "a name cannot start with W", failsAt("IDENTIFIER", `^W`, errUnknown)),
		wrap.Variant(identifier, "names lose their case", relabel("IDENTIFIER", strings.ToLower)),
		wrap.Variant(text, "strings keep their quotes", relabel("STRING", func(s string) string { return `"` + s + `"` })),
		wrap.Variant(text, "strings are trimmed", relabel("STRING", strings.TrimSpace)),
		wrap.Variant(text, "an empty string is an error", failsAt("STRING", `^$`, errUnknown)),
		wrap.Variant(text, "a ; in a string is an error", failsAt("STRING", `;`, errUnknown)),
		wrap.Variant(text, "a ? in a string is an error", failsAt("STRING", `\?`, errUnknown)),
		wrap.Variant(text, "a string runs to the last quote of its line", wrap.Source(`"(.*)"(.*)"(.*)"`, `"$1$2$3"`)),
		wrap.Variant(text, "the closing quote opens a new string", wrap.Source(`"[^"]*"`, `$0"`)),
		wrap.Variant(text, "the character after a string is lost", wrap.Source(`("[^"]*").`, `$1`)),
		wrap.Variant(identifier, "the character after a name is lost", losesNext("IDENTIFIER")),
		wrap.Variant(literal, "the character after a literal is lost", losesNext("LITERAL")),
		wrap.Variant(comment, "a bare ; swallows the next line", wrap.Source(`;\n`, `;`)),
		wrap.Variant(comment, "comments keep their ;", relabel("COMMENT", func(s string) string { return "; " + s })),
		wrap.Variant(comment, "a comment ends at its first blank", splits("COMMENT", `^\S*`)),
		wrap.Variant(comment, "a second ; starts a new comment", splits("COMMENT", `^$|[^;]+`)),
	}
}

// onLexemes lets change say what the lexer gives in place of each lexeme with the token.
func onLexemes(token stage.Token, change func(stage.Lexeme) ([]stage.Lexeme, error)) wrap.Fault {
	return wrap.Lexer(func(inner stage.Lexer, source string) wrap.Lexemes {
		return func(yield func(stage.Lexeme, error) bool) {
			for lexeme, err := range inner.Lex(source) {
				given := []stage.Lexeme{lexeme}
				if err == nil && lexeme.Token == token {
					given, err = change(lexeme)
				}
				if err != nil {
					yield(stage.Lexeme{}, err)
					return
				}
				for _, l := range given {
					if !yield(l, nil) {
						return
					}
				}
			}
		}
	})
}

func replace(token stage.Token, change func(stage.Lexeme) []stage.Lexeme) wrap.Fault {
	return onLexemes(token, func(l stage.Lexeme) ([]stage.Lexeme, error) { return change(l), nil })
}

func edit(token stage.Token, change func(*stage.Lexeme)) wrap.Fault {
	return replace(token, func(l stage.Lexeme) []stage.Lexeme {
		change(&l)
		return []stage.Lexeme{l}
	})
}

func relabel(token stage.Token, change func(string) string) wrap.Fault {
	return edit(token, func(l *stage.Lexeme) { l.Label = change(l.Label) })
}

// splits gives a lexeme for each match of the pattern in the label.
func splits(token stage.Token, pattern string) wrap.Fault {
	re := regexp.MustCompile(pattern)
	return replace(token, func(l stage.Lexeme) (pieces []stage.Lexeme) {
		for _, label := range re.FindAllString(l.Label, -1) {
			pieces = append(pieces, stage.Lexeme{Label: label, Token: token})
		}
		return pieces
	})
}

// failsAt ends with err at a lexeme in whose label the pattern is found.
func failsAt(token stage.Token, pattern string, err error) wrap.Fault {
	re := regexp.MustCompile(pattern)
	return onLexemes(token, func(l stage.Lexeme) ([]stage.Lexeme, error) {
		if re.MatchString(l.Label) {
			return nil, err
		}
		return []stage.Lexeme{l}, nil
	})
}
