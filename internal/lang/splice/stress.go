package splice

import (
	"slices"
)

// A loop is a statement of the suite that runs its body as often as a number says.
type loop struct {
	*program
	bound int // the index of that number
	body  span
}

// findLoop looks for a statement that prints more when a number in it grows, and
// no longer does without one of the statements inside it.
func (v *vocabulary) findLoop(ask Oracle) {
	tries := 0
	for _, h := range v.valid {
		all := v.statements(h.program)
		for i, outer := range all {
			inner := slices.DeleteFunc(slices.Clone(all), func(s span) bool { return s == outer || !outer.holds(s) })
			bound := outer.from + 1
			for bound < outer.to && (h.tokens[bound].kind != number || !has(v.infix, h.tokens[bound-1])) {
				bound++
			}
			if len(inner) == 0 || bound >= inner[0].from {
				continue
			}
			// The statement before it may declare the counter.
			for _, from := range []int{outer.from, all[max(i-1, 0)].from} {
				tries++
				if tries > 40 {
					return
				}
				for _, body := range inner {
					l := &loop{h.with(placed(h.at(span{from, outer.to}), "\n")), bound - from, span{body.from - from, body.to - from}}
					if l.counts(ask) {
						v.loop = l
						return
					}
				}
			}
		}
	}
}

func (l *loop) counts(ask Oracle) bool {
	run := func(turns string, body []token) Answer { return ask(l.with(l.around(turns, body)).Case()) }
	few, many := run("7", l.at(l.body)), run("12", l.at(l.body))
	if !few.Valid || !many.Valid || len(many.Result) <= len(few.Result) {
		return false
	}
	few, many = run("7", nil), run("12", nil)
	return few.Valid && few == many
}

// around returns the loop with another bound and another body.
func (l *loop) around(turns string, body []token) []token {
	tokens := l.replaced(l.body, placed(body, l.tokens[l.body.from].gap)...).tokens
	tokens[l.bound].text = turns
	return tokens
}

// stress runs some programs many times, in silence, and then a few times between the
// lines of some others. That brings out what goes wrong only with use, as in a
// garbage collector. A call of a built-in function goes with each loop.
func (m *maker) stress() {
	p, body := pick(m, m.valid).program, slices.Concat(m.silenced(m.donor()), m.silenced(m.donor()))
	for range 3 {
		other := pick(m, m.valid)
		if both := p.with(slices.Concat(p.tokens, other.tokens)); m.ask(both.Case()).Valid {
			p = both
		}
	}
	frame := *m.loop
	for _, word := range names(frame.tokens) {
		frame.program = frame.with(respelled(frame.tokens, word, freshLike(word, p.Case().Source+p.with(body).Case().Source)))
	}
	var call []token
	if len(m.calls) > 0 {
		call = m.silenced(p.with(m.shows.of(pick(m, m.calls))))
	}
	// Each short loop is tried out, since a program may get too long for the reference.
	starts := lineStarts(p)
	for _, at := range slices.Backward(starts) {
		if m.IntN(len(starts)) >= 8 {
			continue
		}
		next := m.withLines(p, at, slices.Concat(call, frame.around("50", body)))
		if m.ask(m.withLines(next, 0, frame.around("1", body)).Case()).Valid {
			p = next
		}
	}
	for _, turns := range []string{"10000", "2000"} {
		next := m.withLines(p, 0, frame.around(turns, body))
		next.origin.Heavy = true
		if m.try(next, false) != (Answer{}) {
			return
		}
	}
}

// silenced returns the tokens of p without what prints. Where that is one keyword before
// a value, the value stays.
func (m *maker) silenced(p *program) []token {
	word := m.shows.tokens[m.shows.statement.from].text
	var cut []int
	if m.shows.value.from == m.shows.statement.from+1 {
		for i, t := range p.tokens {
			if t.text == word {
				cut = append(cut, i)
			}
		}
		return p.without(cut).tokens
	}
	for _, s := range m.statements(p) {
		if p.tokens[s.from].text == word && !slices.Contains(cut, s.from) {
			cut = append(cut, indexes(s)...)
		}
	}
	return p.without(cut).tokens
}
