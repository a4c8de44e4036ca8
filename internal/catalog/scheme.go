package catalog

import (
	"github.com/mousegrade/mousegrade/internal/language"
	variants "github.com/mousegrade/mousegrade/internal/variants/scheme"
	"github.com/mousegrade/mousegrade/reference/scheme"
)

// Scheme is Scheme--, of which only the scanner is assigned.
func Scheme() Entry {
	return Entry{
		Language: language.Language{
			Name:          "scheme",
			Lexer:         scheme.Lexer{},
			FormatLexemes: scheme.FormatLexemes,
			FormatError:   scheme.FormatError,
		},
		Variants: variants.All,
	}
}
