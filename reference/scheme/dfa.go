package scheme

import (
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// A state is what the automaton knows about the token read so far.
// Each comment shows a text that leads there.
type state uint8

const (
	dead  state = iota // no token starts like this
	start              // nothing yet

	word // abc

	// Without a sign or a point in front, a text that stops being a number is
	// an error. With one, it is still an identifier. Hence two sets of states.
	zero      // 0
	integer   // 12
	point     // 12.
	fraction  // 12.5
	mark      // 12e
	markSign  // 12e-
	exponent  // 12e-3
	hexMark   // 0x
	hex       // 0xf
	binMark   // 0b
	binary    // 0b1
	sign      // -
	wInteger  // -12
	wPoint    // -12. or .
	wFraction // -12.5
	wMark     // -12e
	wMarkSign // -12e-
	wExponent // -12e-3

	hash       // #
	boolean    // #t
	backslash  // #\
	character  // #\a
	charDigit1 // #\1
	charDigit2 // #\10

	text       // "ab
	escape     // "ab\
	textDigit1 // "ab\1
	textDigit2 // "ab\10
	closed     // "ab"

	spelling // the first of the states that spell out names such as #\tab
)

// A machine is a deterministic finite automaton, held as a table.
type machine struct {
	next    [][classes]state
	accepts map[state]stage.Token
}

// Every character up to 255 is a class of its own, and the rest share one.
const classes = 257

func (m *machine) step(from state, r rune) state { return m.next[from][min(r, classes-1)] }

// on adds an edge for each of the characters, in place of any earlier one.
func (m *machine) on(from state, chars string, to state) {
	for _, r := range chars {
		m.next[from][r] = to
	}
}

// except adds an edge for every character but the given ones.
func (m *machine) except(from state, chars string, to state) {
	for r := range rune(classes) {
		if !strings.ContainsRune(chars, r) {
			m.next[from][r] = to
		}
	}
}

func (m *machine) accept(token stage.Token, states ...state) {
	for _, s := range states {
		m.accepts[s] = token
	}
}

const (
	space      = " \t\n\v\f\r"
	delimiters = space + "()[]{}';"
	digits     = "0123456789"
	octal      = "01234567"
)

// dfa recognises the tokens that can have several characters.
var dfa = func() *machine {
	m := &machine{next: make([][classes]state, spelling), accepts: map[state]stage.Token{}}
	m.addIdentifiers() // first, so that the edges of numbers replace theirs
	m.addNumbers()
	m.addHashLiterals()
	m.addStrings()
	return m
}()

// identifier = any run without a delimiter, `"` or `#` that starts with no digit
func (m *machine) addIdentifiers() {
	for _, s := range []state{start, word, sign, wInteger, wPoint, wFraction, wMark, wMarkSign, wExponent} {
		m.except(s, delimiters+`"#`, word)
	}
	m.accept("IDENTIFIER", word, sign, wPoint, wMark, wMarkSign)
}

// number   = "0x" hex+ | "0b" bit+ | [sign] (digit+ | digit* "." digit+) [exponent]
// exponent = ("e" | "E") [sign] digit+
func (m *machine) addNumbers() {
	m.addDecimal(integer, point, fraction, mark, markSign, exponent)
	m.on(start, digits, integer)

	m.addDecimal(wInteger, wPoint, wFraction, wMark, wMarkSign, wExponent)
	m.on(start, "+-", sign)
	m.on(start, ".", wPoint)
	m.on(sign, digits, wInteger)
	m.on(sign, ".", wPoint)

	m.on(start, "0", zero)
	m.next[zero] = m.next[integer]
	m.on(zero, "x", hexMark)
	m.on(hexMark, digits+"abcdefABCDEF", hex)
	m.next[hex] = m.next[hexMark]
	m.on(zero, "b", binMark)
	m.on(binMark, "01", binary)
	m.next[binary] = m.next[binMark]
	m.accept("NUMBER", zero, hex, binary)
}

func (m *machine) addDecimal(integer, point, fraction, mark, markSign, exponent state) {
	m.on(integer, digits, integer)
	m.on(integer, ".", point)
	m.on(integer, "eE", mark)
	m.on(point, digits, fraction)
	m.on(fraction, digits, fraction)
	m.on(fraction, "eE", mark)
	m.on(mark, "+-", markSign)
	m.on(mark, digits, exponent)
	m.on(markSign, digits, exponent)
	m.on(exponent, digits, exponent)
	m.accept("NUMBER", integer, fraction, exponent)
}

// boolean   = "#t" | "#f"
// character = `#\` (printable | "newline" | "space" | "tab" | code)
// code      = ("0" … "3") octal octal
func (m *machine) addHashLiterals() {
	m.on(start, "#", hash)
	m.on(hash, "tf", boolean)
	m.accept("BOOL", boolean)

	m.on(hash, `\`, backslash)
	for r := '!'; r <= 'ÿ'; r++ {
		if r <= '~' || r >= '¡' {
			m.on(backslash, string(r), character)
		}
	}
	m.on(backslash, "0123", charDigit1)
	m.on(charDigit1, octal, charDigit2)
	m.on(charDigit2, octal, character)
	m.accept("CHAR", character, charDigit1)
	for _, name := range []string{"newline", "space", "tab"} {
		m.addCharacterName(name)
	}
}

// addCharacterName adds a chain of states. No two names share a first letter.
func (m *machine) addCharacterName(name string) {
	from := backslash
	for _, letter := range name {
		to := state(len(m.next))
		m.next = append(m.next, [classes]state{})
		m.on(from, string(letter), to)
		if from == backslash {
			m.accept("CHAR", to) // the first letter alone is a character too
		}
		from = to
	}
	m.accept("CHAR", from)
}

// string = `"` { any but `"` and `\` | `\` ("t" | "n" | `\` | `"` | code) } `"`
func (m *machine) addStrings() {
	m.on(start, `"`, text)
	m.except(text, `"\`, text)
	m.on(text, `"`, closed)
	m.on(text, `\`, escape)
	m.on(escape, `tn\"`, text)
	m.on(escape, "0123", textDigit1)
	m.on(textDigit1, octal, textDigit2)
	m.on(textDigit2, octal, text)
	m.accept("STRING", closed)
}
