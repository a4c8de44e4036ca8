// Package builtin lists the built-in languages. It is the one place outside its
// own folder where a new language has to be named.
package builtin

import (
	"fmt"
	"strings"

	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/exce"
	"github.com/mousegrade/mousegrade/internal/lang/mouse"
	"github.com/mousegrade/mousegrade/internal/lang/mouse83"
	"github.com/mousegrade/mousegrade/internal/lang/mypl"
	"github.com/mousegrade/mousegrade/internal/lang/scheme"
)

// All returns the languages, the default one first.
func All() []lang.Entry {
	return []lang.Entry{mouse.Entry(), mouse83.Entry(), scheme.Entry(), mypl.Entry(), exce.Entry()}
}

// Default is the language of the assignment that is used when none is named.
func Default() lang.Entry { return All()[0] }

// Names lists the languages' names.
func Names() []string {
	var names []string
	for _, entry := range All() {
		names = append(names, entry.Language.Name)
	}
	return names
}

// Find returns the language with the given name, in any letter case.
func Find(name string) (lang.Entry, error) {
	for _, entry := range All() {
		if strings.EqualFold(entry.Language.Name, name) {
			return entry, nil
		}
	}
	return lang.Entry{}, fmt.Errorf("unknown language %q: choose one of %s", name, strings.Join(Names(), ", "))
}
