// Package mouse83 describes Mouse-83, the 1983 dialect of Mouse with macros.
package mouse83

import (
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/reference/mouse83"
)

// Entry describes the language to the grader.
func Entry() lang.Entry {
	return lang.Entry{
		Language:   lang.Language{Name: "mouse83", Lexer: mouse83.Lexer{}, Parser: mouse83.Parser{}, Interpreter: mouse83.Interpreter{}},
		Extensions: []string{".m83", ".mouse83", ".mou"},
		Comments:   []string{`[;~](.*)`, `"[^"]*"`, `'.`}, // other dialects use ";" in files with these endings
		Folder:     "assignments/mouse83",
		Variants:   variants,
	}
}
