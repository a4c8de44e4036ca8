package catalog

import (
	"github.com/mousegrade/mousegrade/internal/language"
	variants "github.com/mousegrade/mousegrade/internal/variants/mouse83"
	"github.com/mousegrade/mousegrade/reference/mouse83"
)

// Mouse83 is the 1983 dialect of Mouse, with macros.
func Mouse83() Entry {
	return Entry{
		Language: language.Language{
			Name:        "mouse83",
			Lexer:       mouse83.Lexer{},
			Parser:      mouse83.Parser{},
			Interpreter: mouse83.Interpreter{},
		},
		Variants: variants.All,
	}
}
