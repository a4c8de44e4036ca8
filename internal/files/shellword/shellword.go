// Package shellword writes commands that people can paste into a POSIX shell.
package shellword

import (
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

var plain = pattern.Lazy(`^[\pL\pN_@%+=:,./-]+$`)

// Quote returns word so that a shell takes it as it is.
func Quote(word string) string {
	if plain().MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// Join quotes each word, and puts a space between them.
func Join(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = Quote(word)
	}
	return strings.Join(quoted, " ")
}
