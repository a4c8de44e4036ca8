package catalog

import (
	grammar "github.com/mousegrade/mousegrade/internal/grammar/mouse"
	"github.com/mousegrade/mousegrade/internal/language"
	variants "github.com/mousegrade/mousegrade/internal/variants/mouse"
	"github.com/mousegrade/mousegrade/reference/mouse"
)

// Mouse is the language of the main assignment.
func Mouse() Entry {
	return Entry{
		Language: language.Language{
			Name:        "mouse",
			Lexer:       mouse.Lexer{},
			Parser:      mouse.Parser{},
			Interpreter: mouse.Interpreter{},
		},
		Variants: variants.All,
		Grammar:  grammar.New,
	}
}
