// Package catalog lists the built-in languages. It is the one place that a new
// reference implementation has to be named.
package catalog

import (
	"fmt"
	"strings"

	"github.com/mousegrade/mousegrade/internal/audit"
	"github.com/mousegrade/mousegrade/internal/explore"
	"github.com/mousegrade/mousegrade/internal/language"
)

// An Entry is a built-in language with the faulty variants that audit its suites.
type Entry struct {
	Language language.Language
	Variants func() []audit.Variant
	Grammar  explore.Grammar // nil if programs cannot be generated
}

var entries = []func() Entry{
	Mouse,
	Mouse83,
	Scheme,
	MyPL,
	Exce,
}

// Names lists the languages.
func Names() []string {
	var names []string
	for _, entry := range entries {
		names = append(names, entry().Language.Name)
	}
	return names
}

// Find returns the language with the given name, in any letter case.
func Find(name string) (Entry, error) {
	for _, entry := range entries {
		if e := entry(); strings.EqualFold(e.Language.Name, name) {
			return e, nil
		}
	}
	return Entry{}, fmt.Errorf("unknown language %q: choose one of %s", name, strings.Join(Names(), ", "))
}
