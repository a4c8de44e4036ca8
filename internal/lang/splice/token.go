package splice

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mousegrade/mousegrade/internal/lang"
)

type kind int

const (
	sign kind = iota
	keyword
	name
	number
	text
	comment
)

type token struct {
	kind kind
	text string
	gap  string // the white space before it
}

// class is the same for tokens that a grammar does not tell apart.
func (t token) class() string {
	if t.kind <= keyword {
		return t.text
	}
	return [...]string{name: "⟨name⟩", number: "⟨number⟩", text: "⟨text⟩", comment: "⟨comment⟩"}[t.kind]
}

// feature is what of the token may matter to a bug. It is empty for the plainest
// names and literals, which shrinking leaves where any will do.
func (t token) feature() string {
	switch {
	case t.kind <= keyword || t.kind == comment:
		return t.class()
	case t.kind == name && (len(t.text) == 1 || strings.Trim(t.text, "abc") == ""), t.kind == number && len(t.text) == 1:
		return ""
	case t.kind == number && strings.Contains(t.text, "."):
		return "⟨fraction⟩"
	case t.kind == text && strings.Contains(t.text, "\n"):
		return "⟨lines of text⟩"
	case t.kind == name:
		return t.text
	}
	return t.class()
}

func (t token) startsLine() bool { return strings.Contains(t.gap, "\n") }

// indent is the white space between the start of the line and a token that starts one.
func (t token) indent() string { return t.gap[strings.LastIndexByte(t.gap, '\n')+1:] }

func (t token) after(gap string) token {
	t.gap = gap
	return t
}

const openers, closers = "([{", ")]}"

func (t token) opens() bool {
	return t.kind == sign && len(t.text) == 1 && strings.Contains(openers, t.text)
}

func (t token) closes() bool {
	return t.kind == sign && len(t.text) == 1 && strings.Contains(closers, t.text)
}

// A program's first token has a line end in its gap, like that of any other line.
type program struct {
	origin lang.Case // for the way to judge it, and the input
	tokens []token
	end    string // the white space after the last token
}

func (p *program) with(tokens []token) *program { return &program{p.origin, tokens, p.end} }

// replaced returns a copy with other tokens in the place of s.
func (p *program) replaced(s span, with ...token) *program {
	return p.with(slices.Concat(p.tokens[:s.from], with, p.tokens[s.to:]))
}

func (p *program) has(features []string) bool {
	return !slices.ContainsFunc(features, func(f string) bool {
		return !slices.ContainsFunc(p.tokens, func(t token) bool { return t.feature() == f })
	})
}

// Case implements lang.Program. It keeps two words apart that a change brought together.
func (p *program) Case() lang.Case {
	var b strings.Builder
	for i, t := range p.tokens {
		switch {
		case i == 0:
			_, t.gap, _ = strings.Cut(t.gap, "\n")
		case t.gap == "" && endsInWord(p.tokens[i-1].text) && startsWord(t.text):
			t.gap = " "
		}
		b.WriteString(t.gap + t.text)
	}
	c := p.origin
	c.Source = b.String() + p.end
	return c
}

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

func startsWord(s string) bool {
	r, _ := utf8.DecodeRuneInString(s)
	return isWordRune(r)
}

func endsInWord(s string) bool {
	r, _ := utf8.DecodeLastRuneInString(s)
	return isWordRune(r)
}

// tokenPattern has a group for each of: the gap, a comment, a string, a number, a word and a sign.
func tokenPattern(comments []commentStyle) *regexp.Regexp {
	styles := []string{`\z.`} // this matches nothing
	for _, c := range comments {
		if c.close == "" {
			styles = append(styles, regexp.QuoteMeta(c.open)+`[^\n]*`)
		} else {
			styles = append(styles, regexp.QuoteMeta(c.open)+`(?s:.*?)`+regexp.QuoteMeta(c.close))
		}
	}
	return regexp.MustCompile(`(\s*)(?:(` + strings.Join(styles, "|") + `)|("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\\s])*')|(\p{Nd}[\pL\pN_]*(?:\.\d[\pL\pN_]*)?)|([\pL_][\pL\pN_]*)|` +
		`([=!]==?|[<>:+*/-]=|&&|\|\||\+\+|--|[-=]>|<[-><]|>>|\*\*|::|\$\$|\S))`)
}

// read cuts a source into tokens that spell it again.
func (v *vocabulary) read(c lang.Case) *program {
	p, source, end := &program{origin: c}, "\n"+c.Source, 1
	for _, m := range v.pattern.FindAllStringSubmatchIndex(source, -1) {
		t := token{gap: source[m[2]:m[3]], text: source[m[3]:m[1]]}
		for i, k := range []kind{comment, text, number, name} {
			if m[4+2*i] >= 0 {
				t.kind = k
			}
		}
		if t.kind == name && slices.Contains(v.keywords, t.text) {
			t.kind = keyword
		}
		p.tokens, end = append(p.tokens, t), m[1]
	}
	p.end = source[end:]
	return p
}

// bare returns p without comments and blank lines.
func (p *program) bare() *program {
	var tokens []token
	for _, t := range p.tokens {
		if t.startsLine() || len(tokens) == 0 {
			t.gap = "\n" + t.indent()
		}
		if t.kind != comment {
			tokens = append(tokens, t)
		}
	}
	return p.with(tokens)
}

// A span is the tokens from one index up to another.
type span struct{ from, to int }

func (s span) len() int { return s.to - s.from }

func (s span) holds(other span) bool { return s.from <= other.from && other.to <= s.to }

func (p *program) at(s span) []token { return slices.Clone(p.tokens[s.from:s.to]) }

// partners gives, for each bracket that has one, the index of its partner, and otherwise -1.
func partners(tokens []token) []int {
	partner := slices.Repeat([]int{-1}, len(tokens))
	var open []int
	for i, t := range tokens {
		top := len(open) - 1
		switch {
		case t.opens():
			open = append(open, i)
		case t.closes() && top >= 0 && strings.Index(openers, tokens[open[top]].text) == strings.Index(closers, t.text):
			partner[i], partner[open[top]], open = open[top], i, open[:top]
		}
	}
	return partner
}

// balanced reports whether s holds the partner of each of its brackets.
func balanced(partner []int, s span) bool {
	return !slices.ContainsFunc(partner[s.from:s.to], func(i int) bool { return i >= 0 && (i < s.from || i >= s.to) })
}

// placed returns a copy of tokens that starts after gap. If that starts a line, the
// other lines move with the first.
func placed(tokens []token, gap string) []token {
	if len(tokens) == 0 {
		return nil
	}
	tokens = slices.Clone(tokens)
	old, now := tokens[0], tokens[0].after(gap)
	for i, t := range tokens {
		if t.startsLine() && old.startsLine() && now.startsLine() {
			tokens[i].gap = "\n" + now.indent() + strings.TrimPrefix(t.indent(), old.indent())
		}
	}
	tokens[0] = now
	return tokens
}

// names lists the different names among tokens, in the order in which they first occur.
func names(tokens []token) (found []string) {
	for _, t := range tokens {
		if t.kind == name && !slices.Contains(found, t.text) {
			found = append(found, t.text)
		}
	}
	return found
}

// respelled returns a copy in which each token with the text old has another.
func respelled(tokens []token, old, text string) []token {
	tokens = slices.Clone(tokens)
	for i := range tokens {
		if tokens[i].text == old {
			tokens[i].text = text
		}
	}
	return tokens
}
