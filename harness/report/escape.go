package report

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// validUTF8 writes each byte that is not UTF-8 as \xNN.
func validUTF8(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	var b strings.Builder
	for s != "" {
		c, size := utf8.DecodeRuneInString(s)
		if c == utf8.RuneError && size == 1 {
			fmt.Fprintf(&b, `\x%02x`, s[0])
		} else {
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}

// escaped spells out every character that does not print, except those in keep.
// Characters in marks are replaced by their marks.
func escaped(s, keep string, marks map[rune]string) string {
	var b strings.Builder
	for _, c := range validUTF8(s) {
		if mark, ok := marks[c]; ok {
			b.WriteString(mark)
		} else if unicode.IsPrint(c) || strings.ContainsRune(keep, c) {
			b.WriteRune(c)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(c), "'"))
		}
	}
	return b.String()
}

// oneLine makes s safe to show within a line.
func oneLine(s string) string { return escaped(s, "", nil) }

// printable makes s safe to show as lines.
func printable(s string) string { return escaped(s, "\n\t", nil) }

// spaceMarks stand for white space. The marks themselves are spelled out, so
// that a student who prints one is not taken to have printed white space.
var spaceMarks = map[rune]string{
	' ': "·", '\t': "→ ", '\n': "↵",
	'·': `\u00b7`, '→': `\u2192`, '↵': `\u21b5`,
}

// visible makes s safe to show within a line, white space included.
func visible(s string) string { return escaped(s, "", spaceMarks) }

// clipEnd keeps the first n characters of s.
func clipEnd(s string, n int) string {
	for i := range s {
		if n == 0 {
			return s[:i] + "…"
		}
		n--
	}
	return s
}

// clipStart keeps the last n characters of s.
func clipStart(s string, n int) string {
	i := len(s)
	for ; n > 0 && i > 0; n-- {
		_, size := utf8.DecodeLastRuneInString(s[:i])
		i -= size
	}
	if i == 0 {
		return s
	}
	return "…" + s[i:]
}

// excerpt gives the first lines of s, safe to show, and says how many are left out.
func excerpt(s string, height int) []string {
	const width = 400
	all := strings.Split(strings.TrimSuffix(s, "\n"), "\n")
	if len(all) == height+1 {
		height++ // the notice would take the room of the line
	}
	var lines []string
	for _, line := range all[:min(height, len(all))] {
		lines = append(lines, printable(clipEnd(line, width)))
	}
	if len(all) > height {
		lines = append(lines, "… "+textfile.Counted(len(all)-height, "more line"))
	}
	return lines
}
