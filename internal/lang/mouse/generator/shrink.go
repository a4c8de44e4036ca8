package generator

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/splice"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A shrinker proposes changes to one program.
type shrinker struct {
	*generator
	*program
	yield func(lang.Program) bool
	done  bool
}

// Smaller gives no program a trait that p lacks, so a scored program stays a scored one.
func (g *generator) Smaller(p lang.Program) iter.Seq[lang.Program] {
	return func(yield func(lang.Program) bool) {
		s := &shrinker{generator: g, program: p.(*program), yield: yield}
		for _, propose := range []func(){s.operations, s.cuts, s.blocks, s.pairs, s.values, s.plainer, s.kinds, s.texts, s.numbersRead} {
			if !s.done {
				propose()
			}
		}
	}
}

func (s *shrinker) try(tokens []token) { s.tryWith(tokens, s.inputs) }

func (s *shrinker) tryWith(tokens []token, inputs []string) {
	if s.done {
		return
	}
	p := newProgram(s.op, tokens, inputs)
	if p.traits&^s.traits != 0 || compare(p, s.program) >= 0 {
		return
	}
	// A text that is shrunk into a known bug would hide the new one. A run is different:
	// if it shrinks to a known bug, then that bug was its cause.
	if s.op != adapter.Run && slices.ContainsFunc(s.known, func(known *pattern) bool { return known.find(p) != nil }) {
		return
	}
	s.done = !s.yield(p)
}

// compare orders programs by simplicity. Only simpler ones are proposed, so shrinking ends.
func compare(a, b *program) int {
	return cmp.Or(
		cmp.Compare(len(a.tokens), len(b.tokens)),
		cmp.Compare(len(a.inputs), len(b.inputs)),
		slices.CompareFunc(a.tokens, b.tokens, func(a, b token) int {
			if a == b {
				return 0
			}
			return cmp.Or(cmp.Compare(a.kind, b.kind), compareText(a.text, b.text), compareText(a.gap, b.gap))
		}),
		slices.CompareFunc(a.inputs, b.inputs, compareText),
	)
}

func compareText(a, b string) int {
	rank := func(r rune) int {
		if i := strings.IndexRune(stringCharacters, r); i >= 0 {
			return i
		}
		return len(stringCharacters) + int(r)
	}
	return cmp.Or(cmp.Compare(len(a), len(b)), slices.CompareFunc([]rune(a), []rune(b), func(a, b rune) int { return rank(a) - rank(b) }))
}

// size counts the tokens before eof, and before a $$ that stands last.
func (p *program) size() int {
	n := len(p.tokens) - 1
	if n > 0 && p.tokens[n-1].kind == end {
		n--
	}
	return n
}

func (s *shrinker) replaced(from, to int, with ...token) []token {
	return slices.Concat(s.tokens[:from], with, s.tokens[to:])
}

// operations takes each calculation that the run made on its own.
func (s *shrinker) operations() {
	seen := map[string]bool{}
	for _, step := range s.trace {
		if k := s.tokens[step.at].kind; k.isOperator() {
			if source := number(step.a) + " " + number(step.b) + " " + plainText[k] + " ! $$\n"; !seen[source] {
				seen[source] = true
				s.try(scan(source))
			}
		}
	}
}

// cuts takes the general proposals. Brackets mean nothing to a lexer.
func (s *shrinker) cuts() {
	partner := partners(s.tokens[:s.size()])
	if s.op == adapter.Lex {
		partner = slices.Repeat([]int{-1}, s.size())
	}
	for cut := range splice.Cuts(partner) {
		s.try(without(s.tokens, cut...))
		if s.done {
			return
		}
	}
}

// blocks puts one token in the place of a block, and drops it with the values that steer it.
func (s *shrinker) blocks() {
	partner := partners(s.tokens)
	for from, to := range partner {
		if to < from || to >= s.size() {
			continue
		}
		s.try(s.replaced(from, to+1, plain(literal)))
		s.try(s.replaced(from, to+1, plain(identifier)))
		if s.op != adapter.Run {
			continue
		}
		breaks := []int{from, to}
		for i := from + 1; i < to; i = max(i, partner[i]) + 1 {
			if s.tokens[i].kind == leave {
				breaks = append(breaks, i)
			}
		}
		for before := 0; before <= min(from, 3); before++ {
			s.try(s.replaced(from-before, to+1))
			s.try(slices.Delete(without(s.tokens, breaks...), from-before, from))
		}
	}
}

// pairs drops any one token, $$ and brackets too, and then any two, such as a value and its use.
func (s *shrinker) pairs() {
	n := len(s.tokens) - 1
	for i := range n {
		s.try(without(s.tokens, i))
	}
	for i := 0; i < n && n <= 40; i++ {
		for j := i + 1; j < n; j++ {
			s.try(without(s.tokens, i, j))
		}
	}
}

// values puts a number in the place of the tokens that computed it.
func (s *shrinker) values() {
	seen, reads := map[int]bool{}, 0
	for _, step := range s.trace {
		inputs := s.inputs
		if s.tokens[step.at].kind == input && reads < len(inputs) {
			inputs = slices.Delete(slices.Clone(inputs), reads, reads+1)
			reads++
		}
		if seen[step.at] {
			continue
		}
		seen[step.at] = true
		for from := max(step.at-4, 0); from <= step.at; from++ {
			for _, n := range []int32{step.result, 1} {
				s.tryWith(s.replaced(from, step.at+1, phrase(number(n))...), inputs)
			}
		}
	}
	for i, t := range s.tokens {
		if s.op == adapter.Run && t.kind == output && i > 0 { // any output may do
			s.try(s.replaced(i-1, i+1, plain(text).withBody("a")))
		}
	}
}

// plainer makes the white space usual, everywhere and then in each place.
func (s *shrinker) plainer() {
	all := slices.Clone(s.tokens)
	for i := range all {
		all[i].gap = usual
	}
	s.try(all)
	for i, t := range s.tokens {
		for _, gap := range []string{usual, " ", "\n", "\t", t.gap[:len(t.gap)/2], t.gap[len(t.gap)/2:]} {
			t.gap = gap
			s.try(s.replaced(i, i+1, t))
		}
	}
}

// kinds tries simpler tokens, so that one bug always comes down to one program.
func (s *shrinker) kinds() {
	for i, partner := range partners(s.tokens)[:len(s.tokens)-1] {
		t := s.tokens[i]
		for k := range min(t.kind, end) {
			if s.op != adapter.Run || k == output { // another operator could meet another bug
				s.try(s.replaced(i, i+1, token{k, plainText[k], t.gap}))
			}
		}
		if t.kind == openLoop && partner >= 0 {
			tokens := s.replaced(i, i+1, token{openIf, "[", t.gap})
			tokens[partner].kind, tokens[partner].text = closeIf, "]"
			s.try(tokens)
		}
	}
}

// texts shortens what is inside a token, in all that are spelled alike and then in it alone.
func (s *shrinker) texts() {
	for i, t := range s.tokens {
		for _, body := range simplerBodies(t) {
			simpler := t.withBody(body)
			if s.done || kindOf(simpler.text) != t.kind || t.kind == unknown && len(phrase(body)) != 1 {
				continue
			}
			all := slices.Clone(s.tokens)
			for j := range all {
				if all[j].text == t.text {
					all[j].text = simpler.text
				}
			}
			s.try(all)
			s.try(s.replaced(i, i+1, simpler))
		}
	}
}

func simplerBodies(t token) []string {
	body := []rune(t.body())
	if len(body) == 0 {
		return nil
	}
	bodies := []string{"", "a", "b", " a"}
	if t.kind == literal {
		bodies = smallerNumbers(t.text)
	}
	bodies = append(bodies, splice.Shorter(t.body())...)
	bodies = append(bodies, strings.Repeat("a", len(body)))
	for i := range body {
		for _, c := range []string{"a", "b", "A", "0"} {
			bodies = append(bodies, string(body[:i])+c+string(body[i+1:]))
		}
	}
	return bodies
}

// smallerNumbers closes in on a threshold by halving.
func smallerNumbers(spelling string) []string {
	n, _ := strconv.ParseInt(spelling, 10, 64)
	numbers := []string{"0", "1", "2", "-1"}
	for step := n / 2; step != 0; step /= 2 {
		numbers = append(numbers, strconv.FormatInt(n-step, 10))
	}
	return numbers
}

func (s *shrinker) numbersRead() {
	for i, spelling := range s.inputs {
		s.tryWith(s.tokens, slices.Concat(s.inputs[:i], s.inputs[i+1:]))
		for _, n := range smallerNumbers(spelling) {
			s.tryWith(s.tokens, slices.Concat(s.inputs[:i], []string{n}, s.inputs[i+1:]))
		}
	}
}
