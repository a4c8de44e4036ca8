package catalog

import (
	"github.com/mousegrade/mousegrade/internal/language"
	variants "github.com/mousegrade/mousegrade/internal/variants/mypl"
	"github.com/mousegrade/mousegrade/reference/mypl"
)

// MyPL is the language whose assignment is a parser that prints its tree.
func MyPL() Entry {
	l := language.Language{Name: "mypl", Lexer: mypl.Lexer{}, Parser: mypl.Parser{}}
	l.FormatTree, l.FormatError = mypl.FormatTree, mypl.FormatError
	return Entry{Language: l, Variants: variants.All}
}
