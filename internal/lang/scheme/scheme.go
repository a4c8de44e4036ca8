// Package scheme describes Scheme--, of which only the scanner is assigned.
package scheme

import (
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/reference/scheme"
)

// Entry describes the language to the grader.
func Entry() lang.Entry {
	return lang.Entry{
		Language: lang.Language{Name: "scheme", Lexer: scheme.Lexer{}, FormatLexemes: scheme.FormatLexemes, FormatError: scheme.FormatError},
		Folder:   "assignments/scheme",
		Variants: variants,
	}
}
