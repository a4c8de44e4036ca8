// Package exce describes exce-lang, whose assignment is an interpreter that prints its variables.
package exce

import (
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/reference/exce"
)

// Entry describes the language to the grader.
func Entry() lang.Entry {
	return lang.Entry{
		Language: lang.Language{
			Name: "exce", Lexer: exce.Lexer{}, Parser: exce.Parser{}, Interpreter: exce.Interpreter{},
			FormatError: exce.FormatError,
		},
		Folder:   "assignments/exce",
		Variants: variants,
	}
}
