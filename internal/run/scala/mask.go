package scala

import (
	"regexp"
	"strings"
)

// mask blanks comments and the insides of literals. Every other byte keeps its
// place, so what a pattern finds in the mask can be edited in the source.
func mask(source string) string {
	m := masker{source: source, out: []byte(source)}
	m.code(0)
	return string(m.out)
}

type masker struct {
	source string
	out    []byte
	at     int
}

// maxSplices bounds the nesting of interpolated strings.
const maxSplices = 32

var characterLiteral = regexp.MustCompile(`^'([^\\\n]|\\u+[[:xdigit:]]{4}|\\.)'`)

func (m *masker) sees(text string) bool { return strings.HasPrefix(m.source[m.at:], text) }

func (m *masker) hide(count int) {
	end := min(m.at+count, len(m.source))
	blank(m.out[m.at:end])
	m.at = end
}

// code reads to the end of the source or, within a string, of the splice.
func (m *masker) code(splices int) {
	for depth := 0; m.at < len(m.source); {
		switch c := m.source[m.at]; {
		case m.sees("//"):
			line, _, _ := strings.Cut(m.source[m.at:], "\n")
			m.hide(len(line))
		case m.sees("/*"):
			m.comment()
		case c == '"':
			m.text(splices)
		case c == '\'':
			m.hide(max(len(characterLiteral.FindString(m.source[m.at:min(m.at+16, len(m.source))])), 1))
		default:
			m.at++
			if depth += nesting(c); depth == 0 && splices > 0 {
				return
			}
		}
	}
}

func (m *masker) comment() {
	m.hide(2)
	for depth := 1; depth > 0 && m.at < len(m.source); {
		switch {
		case m.sees("/*"):
			depth++
			m.hide(2)
		case m.sees("*/"):
			depth--
			m.hide(2)
		default:
			m.hide(1)
		}
	}
}

// text reads a string. Its quotes stay, and so does the code that is spliced into it.
func (m *masker) text(splices int) {
	interpolated := m.at > 0 && isWordByte(m.source[m.at-1]) && splices < maxSplices
	quote := `"`
	if m.sees(`"""`) {
		quote = `"""`
	}
	for m.at += len(quote); m.at < len(m.source); {
		switch {
		case m.sees(quote) && (quote == `"` || !m.sees(`""""`)):
			m.at += len(quote)
			return
		case quote == `"` && m.sees("\n"):
			return
		case quote == `"` && m.sees(`\`), interpolated && (m.sees("$$") || m.sees(`$"`)):
			m.hide(2)
		case interpolated && m.sees("${"):
			m.hide(1)
			m.code(splices + 1)
		case interpolated && m.sees("$"):
			for m.hide(1); m.at < len(m.source) && isWordByte(m.source[m.at]); {
				m.at++
			}
		default:
			m.hide(1)
		}
	}
}

func isWordByte(c byte) bool {
	return c == '_' || c >= 0x80 || '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z'
}

// blank keeps line ends, and so line numbers.
func blank(text []byte) {
	for i, c := range text {
		if c != '\n' {
			text[i] = ' '
		}
	}
}

// nesting tells how a byte of a mask changes the depth of brackets.
func nesting(c byte) int {
	switch c {
	case '{', '(', '[':
		return 1
	case '}', ')', ']':
		return -1
	}
	return 0
}
