package splice

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/lang"
)

// A vocabulary is what the suite's programs and the reference show of a language.
type vocabulary struct {
	pattern  *regexp.Regexp
	comments []commentStyle
	keywords []string

	hosts, valid []host // the programs that are changed, smallest first, and the valid ones among them
	largest      int    // the most tokens of a host
	programsWith map[string]int

	literals     [3][]token // the different numbers, strings, and keywords that are values
	calls        [][]token  // of built-in functions without arguments
	infix        []token    // operators, with the gap that they mostly have
	prefix       []token
	pairs        map[[2]string]bool // the classes that stand next to each other
	beforeValue  map[string]bool    // the classes that stand before a literal
	afterValue   map[string]bool
	endsLine     map[string]bool // the classes that stand last on a line
	closingWords map[string]bool // they start the line that ends a block, like } or end
	characters   []rune          // those of the strings
	shows        *show           // nil if no way to see a value was found
	loop         *loop           // likewise, for a way to repeat statements

	endsAbruptly bool // some valid program has no last line end
}

type host struct {
	*program
	valid  bool
	result string
}

// The indexes of vocabulary.literals.
const (
	numbers = iota
	texts
	constants
)

// A commentStyle without a close runs to the end of the line.
type commentStyle struct{ open, close string }

var commentStyles = []commentStyle{
	{"/*", "*/"}, {"(*", "*)"}, {"{-", "-}"}, {"#|", "|#"}, {"//", ""}, {"--", ""}, {"#", ""}, {";", ""}, {"%", ""}, {"~", ""},
}

const (
	maxKeywordTests = 120 // the commonest words are tested, and any other counts as a name
	usualHost       = 300 // tokens; a longer program is changed only if the suite's are long anyway
)

func learn(o lang.Generation, ask Oracle) *vocabulary {
	v := &vocabulary{pattern: tokenPattern(nil)}
	var all []host
	for _, c := range slices.Concat(o.Suite, o.Failed) {
		a := ask(c)
		all = append(all, host{&program{origin: c}, a.Valid, a.Result})
		v.endsAbruptly = v.endsAbruptly || a.Valid && c.Source != "" && !strings.HasSuffix(c.Source, "\n")
	}
	v.findComments(all, ask)
	v.chooseHosts(all)
	v.findKeywords(ask)
	v.chooseHosts(all)
	v.findValues()
	v.findOperators()
	v.findClosingWords()
	v.chooseHosts(all[:len(o.Suite)])
	v.findShow(ask)
	v.findCalls(ask)
	v.findLoop(ask)
	return v
}

// findComments accepts a mark that the suite uses, if junk behind it changes nothing.
func (v *vocabulary) findComments(all []host, ask Oracle) {
	for _, style := range commentStyles {
		i := slices.IndexFunc(all, func(h host) bool { return h.valid && h.result != "" && strings.Contains(h.origin.Source, style.open) })
		if i < 0 {
			continue
		}
		below := func(line string) Answer {
			c := all[i].origin
			c.Source = line + "\n" + c.Source
			return ask(c)
		}
		if plain := below(""); plain.Valid && plain == below(style.open+" 1 ! ] x "+style.close) {
			v.comments = append(v.comments, style)
		}
	}
	v.pattern = tokenPattern(v.comments)
}

func (v *vocabulary) chooseHosts(all []host) {
	v.hosts, v.valid, v.programsWith = nil, nil, map[string]int{}
	for _, h := range all {
		if h.program = v.read(h.origin).bare(); len(h.tokens) > 0 {
			v.hosts = append(v.hosts, h)
		}
	}
	if len(v.hosts) == 0 {
		return
	}
	slices.SortStableFunc(v.hosts, func(a, b host) int { return len(a.tokens) - len(b.tokens) })
	v.largest = max(usualHost, 2*len(v.hosts[len(v.hosts)/2].tokens))
	v.hosts = slices.DeleteFunc(v.hosts, func(h host) bool { return len(h.tokens) > v.largest })
	for _, h := range v.hosts {
		if h.valid {
			v.valid = append(v.valid, h)
		}
		features := map[string]bool{}
		for _, t := range h.tokens {
			features[t.feature()] = true
		}
		for f := range features {
			v.programsWith[f]++
		}
	}
}

// findKeywords renames each common word in a small and in a typical program. It is a
// keyword if that changes the result in more than the word itself.
func (v *vocabulary) findKeywords(ask Oracle) {
	users := map[string][]host{}
	for _, h := range v.valid {
		for _, word := range names(h.tokens) {
			users[word] = append(users[word], h)
		}
	}
	words := slices.SortedFunc(maps.Keys(users), func(a, b string) int { return cmp.Or(len(users[b])-len(users[a]), cmp.Compare(a, b)) })
	for _, word := range words[:min(len(words), maxKeywordTests)] {
		matters := func(h host) bool {
			fresh := freshLike(word, h.origin.Source+h.result)
			before, after := ask(h.Case()), ask(h.with(respelled(h.tokens, word, fresh)).Case())
			return before.Valid && (!after.Valid || strings.ReplaceAll(after.Result, fresh, word) != before.Result)
		}
		if hosts := users[word]; matters(hosts[0]) || matters(hosts[len(hosts)/2]) {
			v.keywords = append(v.keywords, word)
		}
	}
}

// freshLike changes the last letter of word, so that text does not hold the result.
// The length and the letter case stay, since a language may have rules for both.
func freshLike(word, text string) string {
	letters, runes := "qzjkxwvy", []rune(word)
	if last := string(runes[len(runes)-1]); last != strings.ToLower(last) {
		letters = strings.ToUpper(letters)
	}
	for _, letter := range letters {
		if runes[len(runes)-1] = letter; !strings.Contains(strings.ToLower(text), strings.ToLower(string(runes))) {
			break
		}
	}
	return string(runes)
}

// classAt is empty beyond the ends of the program.
func classAt(tokens []token, i int) string {
	if i < 0 || i >= len(tokens) {
		return ""
	}
	return tokens[i].class()
}

// findValues collects the literals. A keyword is one if it mostly stands where numbers and strings do.
func (v *vocabulary) findValues() {
	v.pairs, v.beforeValue, v.afterValue = map[[2]string]bool{}, map[string]bool{}, map[string]bool{}
	add := func(list int, t token) {
		if t.gap = ""; !slices.Contains(v.literals[list], t) && len(t.text) <= 40 {
			v.literals[list] = append(v.literals[list], t)
		}
	}
	v.eachToken(func(tokens []token, i int) {
		t := tokens[i]
		v.pairs[[2]string{classAt(tokens, i-1), t.class()}], v.pairs[[2]string{t.class(), classAt(tokens, i+1)}] = true, true
		if t.kind == number || t.kind == text {
			add(int(t.kind-number), t)
			v.beforeValue[classAt(tokens, i-1)], v.afterValue[classAt(tokens, i+1)] = true, true
		}
		if t.kind == text {
			v.characters = append(v.characters, []rune(t.text[1:len(t.text)-1])...)
		}
	})
	slices.Sort(v.characters)
	v.characters = slices.DeleteFunc(slices.Compact(v.characters), func(r rune) bool { return strings.ContainsRune(`\"'`, r) })
	votes := map[string]int{}
	v.eachToken(func(tokens []token, i int) {
		t := tokens[i]
		if t.kind == keyword && !t.startsLine() && v.beforeValue[classAt(tokens, i-1)] && v.afterValue[classAt(tokens, i+1)] {
			votes[t.text]++
		} else if t.kind == keyword {
			votes[t.text]--
		}
	})
	for _, word := range v.keywords {
		if votes[word] > 0 && !v.beforeValue[word] {
			add(constants, token{kind: keyword, text: word})
		}
	}
	v.eachToken(func(tokens []token, i int) {
		if v.isLiteral(tokens[i]) {
			v.beforeValue[classAt(tokens, i-1)], v.afterValue[classAt(tokens, i+1)] = true, true
		}
	})
}

func (v *vocabulary) eachToken(visit func(tokens []token, i int)) {
	for _, h := range v.valid {
		for i := range h.tokens {
			visit(h.tokens, i)
		}
	}
}

func (v *vocabulary) isLiteral(t token) bool {
	return t.kind == number || t.kind == text || t.kind == keyword && has(v.literals[constants], t)
}

func (v *vocabulary) isOperand(t token) bool { return t.kind == name || v.isLiteral(t) }

func has(tokens []token, t token) bool {
	return slices.ContainsFunc(tokens, func(other token) bool { return other.text == t.text })
}

// findOperators takes what stands between a literal and another operand on one line as
// an infix operator, and what stands between an operator or bracket and an operand as a prefix.
func (v *vocabulary) findOperators() {
	canOperate := func(tokens []token, i int) bool {
		t := tokens[i]
		if i == 0 || i+1 == len(tokens) || t.startsLine() || tokens[i+1].startsLine() {
			return false
		}
		isPunctuation := t.opens() || t.closes() || strings.Contains(",;.:", t.text)
		return t.kind <= keyword && !isPunctuation && !v.isLiteral(t) && (v.isOperand(tokens[i+1]) || tokens[i+1].text == "(")
	}
	leftOf := map[string][2]int{} // how often each candidate follows a name, and anything else
	v.eachToken(func(tokens []token, i int) {
		if canOperate(tokens, i) && v.isOperand(tokens[i-1]) {
			count := leftOf[tokens[i].text]
			if tokens[i-1].kind == name {
				count[0]++
			} else {
				count[1]++
			}
			leftOf[tokens[i].text] = count
		}
	})
	v.eachToken(func(tokens []token, i int) {
		t := tokens[i]
		if !canOperate(tokens, i) {
			return
		}
		// An assignment, which never follows a literal, is no operator.
		isInfix := leftOf[t.text][1] > 0 || leftOf[t.text][0] > 0 && t.kind == sign && t.text != "=" && t.text != ":=" && t.text != "<-"
		switch before := tokens[i-1]; {
		case v.isOperand(before) && isInfix && !has(v.infix, t):
			v.infix = append(v.infix, t)
		case !v.isOperand(before) && !before.closes() && before.text != ";" && !before.startsLine() && v.beforeValue[before.class()] && !has(v.prefix, t):
			v.prefix = append(v.prefix, t)
		case t.kind == sign && before.kind == keyword && !v.isOperand(before) && v.beforeValue[before.class()] && !has(v.prefix, t):
			v.prefix = append(v.prefix, t)
		}
	})
}

// findClosingWords notes what ends a line, and what starts one only after one that is indented further.
func (v *vocabulary) findClosingWords() {
	votes, depth := map[string]int{}, 0
	v.endsLine = map[string]bool{}
	v.eachToken(func(tokens []token, i int) {
		t := tokens[i]
		if !t.startsLine() {
			return
		}
		v.endsLine[classAt(tokens, i-1)] = true
		if i > 0 && len(t.indent()) < depth {
			votes[t.class()]++
		} else {
			votes[t.class()] -= 3
		}
		depth = len(t.indent())
	})
	v.closingWords = map[string]bool{}
	for class, n := range votes {
		v.closingWords[class] = n > 0 && !strings.HasPrefix(class, "⟨")
	}
}

// A show is a program in which the result depends on one value.
type show struct {
	*program
	value, statement span
	repeats          bool // copies of the statement each show their value
}

// findShow looks for the smallest program that shows the value of a number.
func (v *vocabulary) findShow(ask Oracle) {
	const mark, other = "7041", "7042"
	tries := 0
	for _, h := range v.valid {
		for _, value := range v.values(h.program) {
			statement, isInOne := innermost(v.statements(h.program), value)
			if !isInOne || tries == 60 {
				continue
			}
			tries++
			p := h.replaced(value, token{number, mark, h.tokens[value.from].gap})
			statement.to -= value.len() - 1
			if a := ask(p.Case()); !a.Valid || !a.Fit || !strings.Contains(a.Result, mark) {
				continue
			}
			twice := p.replaced(span{statement.to, statement.to}, respelled(p.at(statement), mark, other)...)
			a := ask(twice.Case())
			repeats := a.Valid && a.Fit && strings.Contains(a.Result, mark) && strings.Contains(a.Result, other)
			if v.shows == nil || repeats {
				v.shows = &show{p, span{value.from, value.from + 1}, statement, repeats}
			}
			if repeats {
				return
			}
		}
	}
}

// findCalls calls each keyword that is a value. If the result differs from run to run,
// as with a clock, the keyword is kept out of all other programs.
func (v *vocabulary) findCalls(ask Oracle) {
	for _, word := range slices.Clone(v.literals[constants]) {
		if v.shows == nil || !v.pairs[[2]string{"(", ")"}] {
			return
		}
		call := []token{word, {text: "("}, {text: ")"}}
		p := v.shows.replaced(v.shows.statement, v.shows.of(call)...)
		first := ask(p.Case())
		if !first.Valid {
			continue
		}
		v.calls = append(v.calls, call)
		for range 2 {
			p.end += "\n"
			if ask(p.Case()) != first {
				uses := func(h host) bool { return has(h.tokens, word) }
				v.hosts, v.valid = slices.DeleteFunc(v.hosts, uses), slices.DeleteFunc(v.valid, uses)
				v.literals[constants] = slices.DeleteFunc(v.literals[constants], func(t token) bool { return t == word })
			}
		}
	}
}

// of returns the statement that shows value.
func (s *show) of(value []token) []token {
	return slices.Concat(s.tokens[s.statement.from:s.value.from], placed(value, s.tokens[s.value.from].gap), s.tokens[s.value.to:s.statement.to])
}

func innermost(spans []span, inner span) (found span, ok bool) {
	for _, s := range spans {
		if s.holds(inner) && (!ok || s.len() < found.len()) {
			found, ok = s, true
		}
	}
	return found, ok
}
