package splice

import (
	"slices"
	"strings"
)

// A step is one way to change a program. It returns nil if it finds no place.
type step struct {
	share  int // how often it is chosen
	change func(*maker, *program) *program
}

var changes = []step{
	{10, (*maker).swapToken},
	{12, (*maker).spliceTokens},
	{16, (*maker).changeValue},
	{8, (*maker).changeLiteral},
	{12, (*maker).addLines},
	{8, (*maker).addProgram},
	{10, (*maker).showValue},
	{10, (*maker).moveLines},
	{10, (*maker).nest},
	{4, (*maker).dropTokens},
	{6, (*maker).rename},
	{6, (*maker).confuseNames},
	{6, (*maker).changeLayout},
	{3, (*maker).changeInput},
}

func (m *maker) change(p *program) *program {
	total := 0
	for _, c := range changes {
		total += c.share
	}
	for range 20 {
		n := m.IntN(total)
		i := slices.IndexFunc(changes, func(c step) bool {
			n -= c.share
			return n < 0
		})
		if next := changes[i].change(m, p); next != nil && len(next.tokens) > 0 {
			return next
		}
	}
	return nil
}

// donor picks a program to take parts from. Small ones are likelier to work elsewhere.
func (m *maker) donor() *program {
	hosts := m.valid
	if len(hosts) == 0 || m.IntN(10) == 0 {
		hosts = m.hosts
	}
	return hosts[max(m.IntN(len(hosts))-m.IntN(len(hosts)/4+1), m.IntN(len(hosts)/4+1))].program
}

// adopted gives a donor's tokens the names of the program that they go into.
func (m *maker) adopted(tokens []token, own []string) []token {
	if len(own) == 0 {
		return tokens
	}
	tokens, chosen := slices.Clone(tokens), map[string]string{}
	for i, t := range tokens {
		if t.kind != name {
			continue
		}
		if chosen[t.text] == "" {
			chosen[t.text] = pick(m, own)
		}
		tokens[i].text = chosen[t.text]
	}
	return tokens
}

// swapToken puts in the place of a token another that the suite has between such neighbours.
func (m *maker) swapToken(p *program) *program {
	for range 50 {
		at, t := m.IntN(len(p.tokens)), pick(m, m.donor().tokens)
		old := p.tokens[at]
		if has(m.infix, old) {
			t = pick(m, m.infix)
		} else if old.opens() || old.closes() || t.opens() || t.closes() || !m.fits(p, span{at, at + 1}, []token{t}) {
			continue
		}
		if t.class() != old.class() {
			return p.replaced(span{at, at + 1}, m.adopted([]token{t.after(old.gap)}, names(p.tokens))...)
		}
	}
	return nil
}

// someSpan picks a run of tokens with whole brackets. It may be empty.
func (m *maker) someSpan(p *program) span {
	partner := partners(p.tokens)
	from := m.IntN(len(p.tokens))
	to := from
	for n := m.IntN(5); n > 0 && to < len(p.tokens) && (partner[to] < 0 || partner[to] > to); n-- {
		to = max(to, partner[to]) + 1
	}
	return span{from, to}
}

// spliceTokens replaces a run of tokens with one from another program that has the same neighbours.
func (m *maker) spliceTokens(p *program) *program {
	s := m.someSpan(p)
	before, after := classAt(p.tokens, s.from-1), classAt(p.tokens, s.to)
	for try := range 200 {
		donor := m.donor()
		taken := m.someSpan(donor)
		tokens := donor.at(taken)
		isAlike := classAt(donor.tokens, taken.from-1) == before && classAt(donor.tokens, taken.to) == after
		if len(tokens) == 0 || !isAlike && (try < 150 || !m.fits(p, s, tokens)) {
			continue
		}
		gap := p.tokens[s.from].gap
		if gap == "" && !tokens[0].startsLine() {
			gap = tokens[0].gap
		}
		return p.replaced(s, m.adopted(placed(tokens, gap), names(p.tokens))...)
	}
	return nil
}

// dropTokens leaves out a part that may be optional or, now and then, any one token.
func (m *maker) dropTokens(p *program) *program {
	if at := m.IntN(len(p.tokens)); m.IntN(3) == 0 {
		return p.without([]int{at})
	}
	for range 20 {
		if s := m.someSpan(p); s.len() > 0 && m.fits(p, s, nil) {
			return p.without(indexes(s))
		}
	}
	return nil
}

// addLines takes a statement from another program.
func (m *maker) addLines(p *program) *program {
	donor := m.donor()
	lines, at := donor.at(pick(m, m.statements(donor))), pick(m, lineStarts(p))
	if len(lines) == 0 {
		return nil
	}
	if m.IntN(4) > 0 {
		lines = m.adopted(lines, names(p.tokens[:at]))
	}
	return m.withLines(p, at, lines)
}

// addProgram puts another program, with its input, between two lines. Where programs
// have a frame, as from begin to end, it takes what is inside.
func (m *maker) addProgram(p *program) *program {
	donor := m.donor()
	lines := donor.tokens
	if all := m.statements(donor); len(all) > 1 && all[0].len() == len(lines) && m.IntN(2) == 0 {
		lines = donor.at(span{all[1].from, slices.MaxFunc(all[1:], func(a, b span) int { return a.to - b.to }).to})
	}
	next := m.withLines(p, pick(m, lineStarts(p)), lines)
	next.origin.Input += donor.origin.Input
	return next
}

// showValue prints one of the program's values, or one made from them, at some later place.
func (m *maker) showValue(p *program) *program {
	if m.shows == nil {
		return nil
	}
	at := pick(m, lineStarts(p))
	earlier := p.with(p.tokens[:at])
	value := m.expression(earlier, m.IntN(3))
	if own := names(earlier.tokens); len(own) > 0 && m.IntN(2) == 0 {
		value = []token{{kind: name, text: pick(m, own)}}
	}
	return m.withLines(p, at, m.shows.of(value))
}

// moveLines drops, copies, moves or repeats a statement.
func (m *maker) moveLines(p *program) *program {
	s := pick(m, m.statements(p))
	lines := p.at(s)
	switch choice := m.IntN(8); {
	case len(lines) == 0:
		return nil
	case choice < 2:
		return p.replaced(s)
	case choice < 4:
		p = p.replaced(s)
	case choice == 4:
		return p.replaced(s, slices.Repeat(lines, oneOf(m, 2, 3, 10))...)
	case choice == 5:
		lines = m.adopted(lines, names(p.tokens))
	}
	return m.withLines(p, pick(m, lineStarts(p)), lines)
}

// nest moves some statements, or all, into a block of another program, which takes their place.
func (m *maker) nest(p *program) *program {
	inner := span{0, len(p.tokens)}
	if all := m.statements(p); len(all) > 0 && m.IntN(2) == 0 {
		inner = pick(m, all)
		for _, next := range all {
			if next.from == inner.to && p.tokens[next.from].indent() == p.tokens[inner.from].indent() && m.IntN(3) > 0 {
				inner.to = next.to
			}
		}
	}
	for range 20 {
		donor := m.donor()
		if m.IntN(2) == 0 {
			donor = donor.with(placed(donor.at(pick(m, m.statements(donor))), "\n"))
		}
		if outer := m.around(donor, p.at(inner)); outer != nil {
			return p.replaced(inner, placed(outer.tokens, p.tokens[inner.from].gap)...)
		}
	}
	return nil
}

// around puts lines into one of the blocks of donor. It returns nil if there is none.
func (m *maker) around(donor *program, lines []token) *program {
	if blocks := slices.DeleteFunc(groups(donor), func(s span) bool { return donor.tokens[s.from].text != "{" }); len(blocks) > 0 && m.IntN(2) == 0 {
		block := pick(m, blocks)
		indent := ""
		for _, t := range donor.tokens[:block.from+1] {
			if t.startsLine() {
				indent = t.indent()
			}
		}
		closer := donor.tokens[block.to-1].after("\n" + indent)
		return donor.replaced(span{block.from + 1, block.to}, append(placed(lines, "\n  "+indent), closer)...)
	}
	inside := slices.DeleteFunc(lineStarts(donor), func(at int) bool { return at == len(donor.tokens) || donor.tokens[at].indent() == "" })
	if len(inside) == 0 {
		return nil
	}
	return m.withLines(donor, pick(m, inside), lines)
}

// rename gives names spellings that a lexer may take for something else.
func (m *maker) rename(p *program) *program {
	own := names(p.tokens)
	if len(own) == 0 {
		return nil
	}
	for range 1 + m.IntN(4) {
		old := pick(m, own)
		word := pick(m, append(slices.Clone(m.keywords), old))
		spelling := oneOf(m,
			word+oneOf(m, "a", "s", "1", "_", "Z", "90"), word[:1+m.IntN(len(word))], freshLike(word, word), oneOf(m, "_", "a", "z", "A", "Z")+word,
			strings.ToUpper(word), strings.ToUpper(pick(m, own)), pick(m, own)+oneOf(m, "a", "0", "_"), strings.Repeat(old, 40/len(old)+1)+"x",
		)
		if !slices.Contains(m.keywords, spelling) && strings.ToValidUTF8(spelling, "") == spelling {
			p = p.with(respelled(p.tokens, old, spelling))
		}
	}
	return p
}

// confuseNames makes two names one: in one place, from some place on, or everywhere.
func (m *maker) confuseNames(p *program) *program {
	own := names(p.tokens)
	if len(own) < 2 {
		return nil
	}
	var places []int
	for i, t := range p.tokens {
		if t.kind == name {
			places = append(places, i)
		}
	}
	at := pick(m, places)
	s := oneOf(m, span{at, at + 1}, span{at, len(p.tokens)}, span{0, len(p.tokens)})
	return p.replaced(s, respelled(p.at(s), p.tokens[at].text, pick(m, own))...)
}

// changeLayout changes white space and comments, which should change nothing but positions.
func (m *maker) changeLayout(p *program) *program {
	next := p.with(slices.Clone(p.tokens))
	at := m.IntN(len(p.tokens))
	switch choice := m.IntN(6); {
	case choice == 0:
		for i := range next.tokens[1:] {
			if t := &next.tokens[i+1]; !t.startsLine() {
				t.gap = ""
			}
		}
	case choice == 1 && at > 0 && p.tokens[at-1].kind != comment:
		next.tokens[at].gap = oneOf(m, "", " ", "  ", "\t", "\n", "\n\n")
	case choice == 2 && m.endsAbruptly:
		next.end = ""
	case len(m.comments) > 0:
		style, at := pick(m, m.comments), pick(m, lineStarts(p))
		words := oneOf(m, "", " ", " "+m.someText()+" ", " "+pick(m, m.donor().tokens).text+" ", ` " `, style.open)
		if style.close == "" {
			words = strings.ReplaceAll(words, "\n", " ")
		}
		gap := "\n"
		if at > 0 && p.tokens[at-1].kind != comment {
			gap = oneOf(m, "\n", " ", "")
		}
		return p.replaced(span{at, at}, token{comment, style.open + words + style.close, gap})
	default:
		return nil
	}
	return next
}

// changeInput changes a number or a word of the input, or takes that of another program.
func (m *maker) changeInput(p *program) *program {
	if p.origin.Input == "" {
		return nil
	}
	next, c := p.with(p.tokens), p.origin
	c.Source = c.Input
	if input := m.read(c); len(input.tokens) > 0 && m.IntN(4) > 0 {
		at := m.IntN(len(input.tokens))
		input.tokens[at].text = m.someNumber(input.tokens[at].text)
		next.origin.Input = input.Case().Source
	} else {
		next.origin.Input = m.donor().origin.Input + c.Input
	}
	return next
}
