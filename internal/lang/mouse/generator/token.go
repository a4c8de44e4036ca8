package generator

import (
	"regexp"
	"slices"
	"strings"
)

// A kind is a token. The lower one counts as simpler.
type kind uint8

const (
	literal kind = iota
	identifier
	text
	output
	input
	plus
	minus
	times
	divide
	modulus
	less
	lessEqual
	greater
	greaterEqual
	equal
	different
	assign
	dot
	leave
	comment
	openIf
	closeIf
	openLoop
	closeLoop
	end     // $$
	eof     // has no text, and carries the white space at the end of the file
	unknown // a lexical error
)

// plainText is the simplest spelling of each kind.
var plainText = [...]string{
	"0", "a", `""`, "!", "?", "+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!=",
	"=", ".", "^", ";\n", "[", "]", "(", ")", "$$", "", "#",
}

func (k kind) opens() bool      { return k == openIf || k == openLoop }
func (k kind) closes() bool     { return k == closeIf || k == closeLoop }
func (k kind) isSimple() bool   { return k < openIf }
func (k kind) isOperator() bool { return plus <= k && k <= different }
func (k kind) closer() kind     { return k + 1 }
func (k kind) opener() kind     { return k - 1 }

// Two values of token.gap stand for white space that depends on the neighbour.
const (
	usual = ""  // a blank between tokens, and a line end after the last
	tight = "~" // none, unless the tokens would run together
)

type token struct {
	kind kind
	text string // with its quotes, or its ; and line end
	gap  string // the white space before it
}

func plain(k kind) token { return token{kind: k, text: plainText[k]} }

// body is the text that can vary.
func (t token) body() string {
	switch t.kind {
	case text, comment:
		return t.text[1 : len(t.text)-1]
	case literal, identifier, unknown:
		return t.text
	}
	return ""
}

func (t token) withBody(body string) token {
	switch t.text = body; t.kind {
	case text:
		t.text = `"` + body + `"`
	case comment:
		t.text = ";" + body + "\n"
	}
	return t
}

// fuses reports whether b, straight after a, would be read as something else.
func fuses(a, b token) bool {
	switch a.kind {
	case identifier:
		return b.kind == identifier || b.kind == literal || b.kind == unknown
	case literal:
		return b.kind == literal || b.kind == unknown
	case less, greater, assign, output:
		return b.kind == assign || b.kind == equal
	}
	return a.kind == unknown && b.kind != eof
}

// space gives the white space before tokens[i].
func space(tokens []token, i int) string {
	t := tokens[i]
	switch {
	case t.gap != usual && t.gap != tight:
		return t.gap
	case i == 0 && t.kind != eof || i > 0 && tokens[i-1].kind == comment:
		return ""
	case t.gap == usual && t.kind == eof:
		return "\n"
	case t.gap == usual || i > 0 && fuses(tokens[i-1], t):
		return " "
	}
	return ""
}

func spell(tokens []token) string {
	var b strings.Builder
	for i, t := range tokens {
		b.WriteString(space(tokens, i))
		b.WriteString(t.text)
	}
	return b.String()
}

var lexeme = regexp.MustCompile(`([ \t\n]*)(;[^\n]*\n|"[^"]*"|[A-Za-z]\w*|\d+|\$\$|[<>=!]=|;.*|[^ \t\n]|$)`)

// scan cuts source into tokens that spell it again. The last is eof.
func scan(source string) []token {
	var tokens []token
	for _, m := range lexeme.FindAllStringSubmatch(source, -1) {
		tokens = append(tokens, token{kind: kindOf(m[2]), text: m[2], gap: m[1]})
	}
	if len(tokens) == 0 || tokens[len(tokens)-1].kind != eof {
		tokens = append(tokens, plain(eof))
	}
	for i := range tokens {
		gap := tokens[i].gap
		if tokens[i].gap = usual; space(tokens, i) == gap {
			continue
		}
		if tokens[i].gap = gap; gap == "" {
			tokens[i].gap = tight
		}
	}
	return tokens
}

// phrase is scan for a part of a program.
func phrase(source string) []token {
	tokens := scan(source)
	return tokens[:len(tokens)-1]
}

func kindOf(spelling string) kind {
	if k := slices.Index(plainText[:], spelling); k >= 0 {
		return kind(k)
	}
	first, last := spelling[0], spelling[len(spelling)-1]
	switch {
	case first == ';' && last == '\n':
		return comment
	case first == '"' && len(spelling) > 1 && last == '"':
		return text
	case strings.IndexByte(letters, first) >= 0 && consistsOf(spelling, nameCharacters):
		return identifier
	case first != '0' && consistsOf(spelling, digits):
		return literal
	}
	return unknown
}

// The characters that the grammar or the course's examples use, simplest first.
const (
	letters           = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	digits            = "0123456789"
	nameCharacters    = letters + digits + "_"
	commentCharacters = letters + digits + " ,;-:'()[]!=?"
	stringCharacters  = commentCharacters + "<>"
)

func consistsOf(s, characters string) bool { return strings.Trim(s, characters) == "" }

// partners gives, for each bracket that has one, the index of its partner, and otherwise -1.
func partners(tokens []token) []int {
	partner := make([]int, len(tokens))
	var open []int
	for i, t := range tokens {
		partner[i] = -1
		if top := len(open) - 1; t.kind.opens() {
			open = append(open, i)
		} else if top >= 0 && t.kind == tokens[open[top]].kind.closer() {
			partner[i], partner[open[top]], open = open[top], i, open[:top]
		}
	}
	return partner
}

// without returns a copy that lacks the tokens at the given places.
func without(tokens []token, places ...int) []token {
	kept := make([]token, 0, len(tokens))
	for i, t := range tokens {
		if !slices.Contains(places, i) {
			kept = append(kept, t)
		}
	}
	return kept
}
