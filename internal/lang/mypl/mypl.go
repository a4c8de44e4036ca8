// Package mypl describes MyPL, whose assignment is a parser that prints its tree.
package mypl

import (
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/reference/mypl"
)

// Entry describes the language to the grader.
func Entry() lang.Entry {
	return lang.Entry{
		Language: lang.Language{
			Name: "mypl", Lexer: mypl.Lexer{}, Parser: mypl.Parser{},
			FormatTree: mypl.FormatTree, FormatError: mypl.FormatError,
		},
		Folder:   "assignments/mypl",
		Variants: variants,
	}
}
