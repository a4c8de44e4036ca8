package roster

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// plainLetters covers the letters that Unicode does not split into a base and an accent.
var plainLetters = strings.NewReplacer("ß", "ss", "ø", "o", "ł", "l", "đ", "d", "ð", "d", "þ", "th", "æ", "ae", "œ", "oe", "ı", "i",
	"'", "", "’", "", "ʼ", "")

// Words returns the words of s in lower case, without accents and apostrophes.
func Words(s string) []string {
	s = strings.Map(func(r rune) rune {
		if r >= 0x300 && r <= 0x36f { // accents only: the marks of other scripts are vowels
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(s))
	return strings.FieldsFunc(norm.NFC.String(plainLetters.Replace(s)), func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
	})
}

// SameWords reports whether a and b differ only in case, accents and punctuation.
func SameWords(a, b string) bool { return squash(a) != "" && squash(a) == squash(b) }

// HasWords reports whether the words of part stand in whole, next to each other.
func HasWords(whole, part string) bool {
	return squash(part) != "" && strings.Contains(" "+strings.Join(Words(whole), " ")+" ", " "+strings.Join(Words(part), " ")+" ")
}

func squash(s string) string { return strings.Join(Words(s), "") }

// unordered is the same for "Jane Doe" and "Doe, Jane".
func unordered(words []string) string { return strings.Join(slices.Sorted(slices.Values(words)), " ") }

// idKey ignores leading zeros, which spreadsheets drop.
func idKey(s string) string {
	s = strings.ToLower(restoreID(s))
	if s != "" && !nonDigit().MatchString(s) {
		return "0" + strings.TrimLeft(s, "0")
	}
	return s
}
