package catalog

import (
	"github.com/mousegrade/mousegrade/internal/language"
	variants "github.com/mousegrade/mousegrade/internal/variants/exce"
	"github.com/mousegrade/mousegrade/reference/exce"
)

// Exce is the language whose assignment is an interpreter that prints its variables.
func Exce() Entry {
	return Entry{
		Language: language.Language{
			Name:        "exce",
			Lexer:       exce.Lexer{},
			Parser:      exce.Parser{},
			Interpreter: exce.Interpreter{},
			FormatError: exce.FormatError,
		},
		Variants: variants.All,
	}
}
