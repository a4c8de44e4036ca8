package generator

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// words are names that a stage could take for one of its own labels.
var words = []string{"eof", "EOF", "mouse", "line", "statement", "if", "while", "null"}

func (w *writer) lexerPrograms() {
	w.write()
	for k := range end {
		w.write([]token{plain(k)})
		w.writeWhole(tighten([]token{plain(k), plain(end), plain(eof)}), nil)
		w.writeSource("\n " + plainText[k] + "\n" + plainText[k] + "  \n\n  $$ \n")
	}
	w.spellings()
	w.lexerTriples()
}

// spellings tries each character in each place of a token, and long tokens.
func (w *writer) spellings() {
	var all []token
	add := func(k kind, bodies ...string) {
		for _, body := range bodies {
			all = append(all, plain(k).withBody(body))
		}
	}
	for _, c := range strings.Split(letters, "") {
		add(identifier, c, c+"a")
	}
	for _, c := range strings.Split(nameCharacters, "") {
		add(identifier, "a"+c, "a"+c+c+"a")
	}
	for _, c := range strings.Split(digits[1:], "") {
		add(literal, c, c+"0", "1"+c, c+"00"+c)
	}
	for _, c := range strings.Split(stringCharacters, "") {
		add(text, c, "a"+c+c+"a")
	}
	for _, c := range strings.Split(commentCharacters, "") {
		add(comment, " "+c, " a"+c+c+"a")
	}
	for _, word := range words {
		add(identifier, word)
		add(text, word)
		add(comment, " "+word)
	}
	add(literal, "32768", "65536", "1000000", "123456789", "2147483647")
	add(comment, " ", "   a  ", " a b ")
	for chunk := range slices.Chunk(all, 40) {
		w.write(chunk)
	}
	for _, k := range []kind{identifier, text} {
		w.write([]token{plain(k).withBody(strings.Repeat(letters, 3))})
	}
	w.write([]token{plain(comment).withBody(strings.Repeat(" "+letters, 3))})
}

func (w *writer) parserPrograms() {
	w.write()
	for k := range end {
		w.write(balanced([]token{plain(k)}))
	}
	for _, source := range []string{"", "0", "; a", "[ ]", "( )", "[", "(", "]", ")", "] $$", ") $$", "[ $$", "( $$", "[ ) $$", "( ] $$"} {
		w.writeSource(source)
	}
	for _, order := range nestings(5) {
		w.write(nest(order, nil))
		w.write(nest(order, func() token { return w.token(kind(w.IntN(int(openIf)))) }))
	}
	for _, order := range nestings(4) {
		w.misnest(nest(order, nil))
	}
	w.spellings()
	w.parserTriples()
	w.write(slices.Repeat(phrase("0 [ a ] ( ! )"), 20))
	w.write(slices.Repeat(phrase("0"), 140))
	w.write(nest(slices.Repeat([]kind{openIf, openLoop}, 10), nil))
}

// nestings lists every order of [ and (, from one level up to depth.
func nestings(depth int) [][]kind {
	orders := [][]kind{{}}
	for i := 0; len(orders[i]) < depth; i++ {
		orders = append(orders, slices.Concat(orders[i], []kind{openIf}), slices.Concat(orders[i], []kind{openLoop}))
	}
	return orders[1:]
}

// nest puts blocks inside each other, with a filler, if there is one, after each bracket.
func nest(order []kind, filler func() token) []token {
	var tokens []token
	add := func(k kind) {
		if tokens = append(tokens, plain(k)); filler != nil {
			tokens = append(tokens, filler())
		}
	}
	for _, k := range order {
		add(k)
	}
	for _, k := range slices.Backward(order) {
		add(k.closer())
	}
	return tokens
}

// misnest leaves the innermost block open, and closes it with the wrong bracket.
func (w *writer) misnest(tokens []token) {
	at := len(tokens) / 2
	w.write(without(tokens, at))
	tokens[at] = plain(closeIf + closeLoop - tokens[at].kind)
	w.write(tokens)
}

func tighten(tokens []token) []token {
	for i := range tokens {
		tokens[i].gap = tight
	}
	return tokens
}

// token spells a kind briefly.
func (w *writer) token(k kind) token { return w.spelled(k, 2) }

// spelled spells a kind at random, with about length characters at most.
func (w *writer) spelled(k kind, length int) token {
	some := func(characters string) string {
		body := make([]byte, w.IntN(length+1))
		for i := range body {
			from := pick(w, 0, len(letters)) // or nearly all would be letters
			body[i] = characters[from+w.IntN(len(characters)-from)]
		}
		return string(body)
	}
	switch t := plain(k); k {
	case literal:
		return t.withBody(strconv.Itoa(int(w.Int32() >> (31 - w.IntN(min(3*length, 31)+1)))))
	case identifier:
		return t.withBody(string(letters[w.IntN(len(letters))]) + some(nameCharacters))
	case text:
		return t.withBody(some(stringCharacters))
	case comment:
		return t.withBody(pick(w, "", " "+some(commentCharacters), " "+some(commentCharacters)))
	default:
		return t
	}
}

// oddities are pieces of text whose treatment carries no points.
var oddities = []string{
	";a\n", "; a.b_#$$\"\n", "; é\n", `"a.b_#$$\"`, "\"a\nb\"", `"é"`, "4294967296", "07", "00", "$", "#", "_", "é", "$$",
}

func (w *writer) advisoryPrograms() {
	if w.op == adapter.Run {
		w.advisoryRuns()
		return
	}
	for _, odd := range append(slices.Clone(oddities), `"a`, "0\t0", "$$ #") {
		w.writeSource(odd + " $$")
	}
	w.writeSource("$$ ]")
	for k := range end {
		w.writeWhole(tighten([]token{plain(k), plain(eof)}), nil)
		w.writeSource("$$ " + plainText[k])
	}
}
