package generator

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// number spells n, which may be negative although a literal cannot.
func number(n int32) string {
	if n < 0 {
		return fmt.Sprintf("0 %d -", -int64(n))
	}
	return strconv.Itoa(int(n))
}

// edges are values at which arithmetic tends to go wrong.
var edges = []int32{0, 1, 2, 7, 10, 128, 1000, 40000, 16777217, 2147483646, 2147483647, -1, -2, -200, -2147483647}

func (w *writer) interpreterPrograms() {
	w.write()
	for _, source := range []string{
		`"a"`, `0 !`, `; a` + "\n", `? !`, `a 1 = a . !`, `0 [ "a" ] "b"`, `1 [ "a" ] "b"`, `( 1 ^ "a" ) "b"`, `1 0 ( "a" ^ ) "b"`,
		`1 [ ] 0 [ ] "a"`, `1 2 [ ! ] 3 0 [ ! ] !`, `1 [ 2 ] ! ( 3 1 ^ ) !`, `( 2 ^ "a" 1 ^ )`, `( 0 1 - ^ "a" 1 ^ )`,
		`a 1 = A 2 = a1 3 = a_ 4 = aa 5 = a . ! A . ! a1 . ! a_ . ! aa . !`,
		`abcdefghijklmnopqrstuvwxyza 1 = abcdefghijklmnopqrstuvwxyzb 2 = abcdefghijklmnopqrstuvwxyza . !`,
		`a b 1 = 2 = a . ! b . !`, `1 [ a 1 = ] ( b 2 = 1 ^ ) a . ! b . !`, `a 1 = a . a 2 = ! a . !`,
		`a 0 = ( a a . 1 + = a . 20 == ^ ) a . !`, `1` + strings.Repeat(" 0", 69) + ` ( "a" ^ )`,
	} {
		w.writeSource(source+" $$", "5")
	}
	for _, n := range edges {
		w.writeSource(fmt.Sprintf(`%s ! " " a %[1]s = a . ! " " ? ! $$`, number(n)), strconv.Itoa(int(n)))
		w.writeSource(number(n) + ` [ "a" ] "b" $$`)
	}
	w.operators()
	for _, order := range nestings(4) {
		for skipped := -1; skipped < len(order); skipped++ {
			if skipped < 0 || order[skipped] == openIf {
				w.writeSource(nestedRun(order, skipped) + ` "end" $$`)
			}
		}
	}
	w.statementPairs()
	w.manyValues()
}

// operators tries each on every pair of edges that is allowed.
func (w *writer) operators() {
	for k := plus; k <= different; k++ {
		var uses []string
		for _, a := range edges {
			for _, b := range edges {
				if near := a == b || a+1 == b || a == b+1; near || w.IntN(6) == 0 {
					uses = append(uses, fmt.Sprintf(`%s %s %s ! " "`, number(a), number(b), plainText[k]))
				}
			}
		}
		w.pack(uses, 12)
	}
}

// pack writes the allowed parts, count of them in a program.
func (w *writer) pack(parts []string, count int) {
	var allowed [][]token
	for _, part := range parts {
		if tokens := phrase(part); w.allows(tokens) {
			allowed = append(allowed, tokens)
		}
	}
	for chunk := range slices.Chunk(allowed, count) {
		w.writeWhole(append(slices.Concat(chunk...), plain(end), plain(eof)), someInputs)
	}
}

var someInputs = slices.Repeat([]string{"4", "9", "6"}, 10)

func (w *writer) allows(part []token) bool {
	return newProgram(w.op, append(slices.Clone(part), plain(end), plain(eof)), someInputs).traits&^w.allowed == 0
}

// nestedRun prints a mark at each place in nested blocks. Each loop turns
// twice, and the [ at the level skipped is not entered.
func nestedRun(order []kind, skipped int) string {
	if len(order) == 0 {
		return ""
	}
	level := 3 * len(order)
	body := fmt.Sprintf(`"%c" %s "%c"`, letters[level], nestedRun(order[1:], skipped-1), letters[level+1])
	switch {
	case order[0] == openLoop:
		return fmt.Sprintf(`1 0 ( %s ^ "%c" )`, body, letters[level+2])
	case skipped == 0:
		return "0 [ " + body + " ]"
	}
	return "1 [ " + body + " ]"
}

// statementPairs runs each simple statement straight after each other one that
// it can follow, and prints what they leave.
func (w *writer) statementPairs() {
	statements := append([]string{"3", "a", `"b"`, "; c\n"}, plainText[output:leave]...)
	var parts []string
	for _, first := range statements {
		for _, second := range statements {
			for _, stack := range []string{"29 11 2", "5 a 11 2", "5 a 11", "5 11 a", "5 a a", "5 a 2 a 3"} {
				part := fmt.Sprintf("%s %s %s", stack, first, second)
				if strings.Contains(part, "a") {
					part = "a 8 = " + part
				}
				i := slices.IndexFunc(showings, func(show string) bool { return w.allows(phrase(part + show)) })
				if i >= 0 {
					parts = append(parts, part+showings[i])
					break
				}
			}
		}
	}
	w.pack(parts, 10)
}

var showings = []string{" !", " . !"}

// manyValues fills the stack and the memory, and prints every character.
func (w *writer) manyValues() {
	var pushes, stores, loads strings.Builder
	for i := range 70 {
		fmt.Fprintf(&pushes, "%d ", i)
		if i < 40 {
			fmt.Fprintf(&stores, "%c %d = ", letters[i], i)
			fmt.Fprintf(&loads, "%c . ! ", letters[i])
		}
	}
	w.writeSource(pushes.String() + strings.Repeat("! ", 70) + "$$")
	w.writeSource(stores.String() + loads.String() + "$$")
	w.writeSource(`"` + stringCharacters + `" "a " "b" " c" "" "1" $$`)
	for _, word := range words {
		w.writeSource(fmt.Sprintf("; %s\n\"%[1]s\" %[1]s 1 = %[1]s . ! $$", word))
	}
}

func (w *writer) advisoryRuns() {
	for _, source := range []string{
		`0 1 - [ "a" ]`, `( 1 [ 1 ^ ] "a" 1 ^ )`, `2147483647 1 + !`, `65536 65536 * !`, `4294967297 !`,
		`0 7 - 2 / !`, `0 7 - 2 % !`, `7 0 2 - % !`, `a . !`, `a ! b ! a !`, `a 1 = 0 . !`, `"a.b_#\n"`, "\"a\nb\"",
		`!`, `1 +`, `[ ]`, `1 0 /`, `1 0 %`, `1 .`, `1 1 =`, `1 ^`, `?`,
	} {
		w.writeSource(source + " $$")
	}
	w.writeSource("? $$", "a")
}

// A composer writes random statements that leave the stack as they found it.
type composer struct {
	*writer
	assigned []string
	counters int
}

// randomRun composes a program freely, and leaves it to the machine to refuse
// one that overflows, divides a negative number or runs for too long.
func (w *writer) randomRun() bool {
	c := &composer{writer: w}
	source := c.statements(0, 3+w.IntN(4), false)
	for _, name := range c.assigned {
		source += fmt.Sprintf(`" " %s . ! `, name)
	}
	inputs := make([]string, 20)
	for i := range inputs {
		inputs[i] = strconv.Itoa(w.IntN(60) - 10)
	}
	return len(source) < 400 && w.writeSource(source+"$$", inputs...)
}

func (c *composer) statements(depth, count int, inLoop bool) string {
	var b strings.Builder
	for range count {
		b.WriteString(c.statement(depth, inLoop) + " ")
	}
	return b.String()
}

func (c *composer) statement(depth int, inLoop bool) string {
	switch choice := c.IntN(10); {
	case choice < 2 && depth < 6:
		return c.expression(1) + " [ " + c.statements(depth+1, c.IntN(3), inLoop && c.allowed&breakInIf != 0) + "]"
	case choice < 4 && depth < 6:
		return c.loop(depth)
	case choice < 6:
		name, value := c.token(identifier).text, c.expression(2)
		if len(c.assigned) > 0 && (depth > 0 || c.IntN(3) == 0) {
			name = pick(c.writer, c.assigned...)
		} else {
			c.assigned = append(c.assigned, name)
		}
		return name + " " + value + " ="
	case choice < 7 && inLoop:
		return c.expression(1) + " ^"
	case choice < 8:
		return c.spelled(pick(c.writer, text, text, comment), 4).text
	}
	return c.expression(3) + " !"
}

// loop counts its turns in a variable that nothing else assigns.
func (c *composer) loop(depth int) string {
	c.counters++
	before, after := c.statements(depth+1, c.IntN(3), true), c.statements(depth+1, c.IntN(2), true)
	return fmt.Sprintf("turn%d 0 = ( %sturn%[1]d . %[3]d >= ^ %sturn%[1]d turn%[1]d . 1 + = )", c.counters, before, c.IntN(4), after)
}

func (c *composer) expression(depth int) string {
	switch choice := c.IntN(8); {
	case choice < 4 && depth > 0:
		operator := pick(c.writer, plus+kind(c.IntN(5)), plus+kind(c.IntN(int(different-plus)+1)))
		return c.expression(depth-1) + " " + c.expression(depth-1) + " " + plainText[operator]
	case choice%2 == 0 && len(c.assigned) > 0:
		return pick(c.writer, c.assigned...) + " ."
	case choice == 7:
		return "?"
	}
	return c.spelled(literal, pick(c.writer, 1, 2, 2, 10)).text
}
