package splice

import (
	"slices"
	"strconv"
	"strings"
	"sync"
)

// changeValue puts another expression in the place of one, or builds on it.
func (m *maker) changeValue(p *program) *program {
	s := pick(m, m.values(p))
	if s.len() == 0 {
		return nil
	}
	old, earlier := p.at(s), p.with(p.tokens[:s.from])
	value := m.expression(earlier, m.IntN(3))
	switch m.IntN(8) {
	case 4:
		value = slices.Concat(old, m.suffix(names(p.tokens)))
	case 0:
		value = m.joined(old, pick(m, m.infix), value)
	case 1:
		value = m.joined(value, pick(m, m.infix), old)
	case 2:
		value = m.joined(old, pick(m, m.infix), old)
	case 3:
		value = oneOf(m, prefixed(pick(m, m.prefix), old), m.grouped(old))
	}
	return p.replaced(s, placed(value, old[0].gap)...)
}

// suffix takes from another program what directly follows an operand: arguments, an index or a field.
func (m *maker) suffix(own []string) []token {
	for range 50 {
		donor := m.donor()
		at := m.IntN(len(donor.tokens))
		t, to := donor.tokens[at], partners(donor.tokens)[at]
		switch {
		case t.gap != "" || t.text == "{":
		case to > at:
			return m.adopted(donor.at(span{at, to + 1}), own)
		case t.text == "." && at+1 < len(donor.tokens):
			return m.adopted(donor.at(span{at, at + 2}), own)
		}
	}
	return nil
}

// expression makes one up, from the values of p among others.
func (m *maker) expression(p *program, depth int) []token {
	switch choice := m.IntN(10); {
	case depth > 0 && choice < 6:
		return m.joined(m.expression(p, depth-1), pick(m, m.infix), m.expression(p, depth-1))
	case depth > 0 && choice < 7:
		return prefixed(pick(m, m.prefix), m.expression(p, depth-1))
	case depth > 0 && choice < 8:
		return m.grouped(m.expression(p, depth))
	}
	switch choice, own := m.IntN(10), names(p.tokens); {
	case choice < 3:
		if s := pick(m, m.values(p)); s.len() > 0 {
			return p.at(s)
		}
	case choice < 5 && len(own) > 0:
		return []token{{kind: name, text: pick(m, own)}}
	case choice < 6:
		donor := m.donor()
		if s := oneOf(m, pick(m, m.values(donor)), pick(m, groups(donor))); s.len() > 0 && s.len() < 12 && donor.tokens[s.from].text != "{" {
			return m.adopted(donor.at(s), own)
		}
	}
	return m.literal(oneOf(m, numbers, numbers, numbers, texts, constants))
}

// joined gives left alone if there is no operator.
func (m *maker) joined(left []token, operator token, right []token) []token {
	if operator.text == "" {
		return left
	}
	return slices.Concat(left, []token{operator}, placed(right, operator.gap))
}

func prefixed(operator token, value []token) []token {
	if operator.text == "" {
		return value
	}
	if value[0].kind == sign && !value[0].opens() {
		return append([]token{operator}, placed(value, " ")...) // or the two might make another sign
	}
	return append([]token{operator}, placed(value, "")...)
}

func (m *maker) grouped(value []token) []token {
	if !m.beforeValue["("] {
		return value
	}
	return slices.Concat([]token{{text: "("}}, placed(value, ""), []token{{text: ")"}})
}

// literal gives a number if the suite has none of that sort.
func (m *maker) literal(sort int) []token {
	t := pick(m, m.literals[sort])
	switch {
	case t.text == "" || sort == numbers:
		t = token{kind: number, text: m.someNumber(t.text)}
	case sort == texts && m.IntN(2) == 0:
		t.text = t.text[:1] + oneOf(m, "", "a", "ab", "b") + t.text[:1]
	}
	return []token{t}
}

// changeLiteral changes the digits of a number, or what is inside a string.
func (m *maker) changeLiteral(p *program) *program {
	var places []int
	for i, t := range p.tokens {
		if t.kind == number || t.kind == text {
			places = append(places, i)
		}
	}
	if places == nil {
		return nil
	}
	at := pick(m, places)
	t := p.tokens[at]
	if t.kind == number {
		t.text = m.someNumber(oneOf(m, t.text, t.text+"0", t.text+t.text, "255", "256", "1000", "32767"))
		return p.replaced(span{at, at + 1}, t)
	}
	quote, body := t.text[:1], t.text[1:len(t.text)-1]
	t.text = quote + oneOf(m, "", body+body, body+m.someText(), m.someText()+body, m.someText(), strings.Repeat(body+"x", 300/(len(body)+1))) + quote
	return p.replaced(span{at, at + 1}, t)
}

// someNumber gives a small number, or one near the given one.
func (m *maker) someNumber(near string) string {
	hasFractions := slices.ContainsFunc(m.literals[numbers], func(t token) bool { return strings.Contains(t.text, ".") })
	n, err := strconv.Atoi(near)
	switch choice := m.IntN(10); {
	case choice < 2 && near != "" && near[0] >= '0' && near[0] <= '9':
		return near
	case choice < 4 && err == nil:
		return strconv.Itoa(max(n+m.IntN(3)-1, 0))
	case choice == 4 && hasFractions:
		return strconv.Itoa(oneOf(m, 0, 1, 2, 10)) + oneOf(m, ".5", ".25", ".0", ".05", ".75", ".125")
	}
	return strconv.Itoa(oneOf(m, 0, 1, 2, 3, m.IntN(10), m.IntN(10), m.IntN(100)))
}

// someText gives the inside of a string: characters that the suite's strings have, or
// what would mean something outside a string.
func (m *maker) someText() string {
	if m.IntN(4) == 0 {
		return strings.Trim(oneOf(m, pick(m, m.comments).open, pick(m, m.keywords), pick(m, m.infix).text, " "), `"'\`)
	}
	var b strings.Builder
	for range min(1+m.IntN(4), len(m.characters)) {
		b.WriteRune(pick(m, m.characters))
	}
	return b.String()
}

// A row is a shape of expression, which a table fills with different values each time.
// It gives nil if it is not worth trying.
type row func() []token

// tableRows lists every operator on every two sorts of value, and then every two operators together.
func (m *maker) tableRows() []row {
	if m.shows == nil {
		return nil
	}
	var sorts []int
	for sort, list := range m.literals {
		if len(list) > 0 {
			sorts = append(sorts, sort)
		}
	}
	var single, double []row
	for _, sort := range sorts {
		for _, op := range m.prefix {
			single = append(single, func() []token { return prefixed(op, m.literal(sort)) })
		}
		for _, op := range m.infix {
			for _, other := range sorts {
				single = append(single, func() []token { return m.joined(m.literal(sort), op, m.literal(other)) })
			}
			single = append(single, func() []token {
				same := m.literal(sort)
				return m.joined(same, op, same)
			})
			double = append(double, m.rowsAfter(op, sort)...)
		}
	}
	for _, call := range m.calls {
		for _, op := range m.infix {
			// No number is put beside it, since the call may read a clock.
			single = append(single, func() []token { return m.joined(call, op, []token{pick(m, m.literals[constants])}) })
		}
	}
	for _, rows := range [][]row{single, double} {
		m.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	}
	return append(single, double...)
}

// rowsAfter lists the rows in which first meets another operator. They are tried only
// if first works on that sort of value.
func (m *maker) rowsAfter(first token, sort int) (rows []row) {
	pair := func() []token { return m.joined(m.literal(sort), first, m.literal(sort)) }
	works := sync.OnceValue(func() bool {
		for range 3 {
			if m.ask(m.shows.replaced(m.shows.statement, m.shows.of(pair())...).Case()).Valid {
				return true
			}
		}
		return false
	})
	add := func(r row) {
		rows = append(rows, func() []token {
			if !works() {
				return nil
			}
			return r()
		})
	}
	for _, second := range m.infix {
		add(func() []token {
			left := pair()
			return m.joined(left, second, oneOf(m, m.literal(sort), m.literal(sort), m.literal(sort), left))
		})
	}
	for _, op := range m.prefix {
		add(func() []token {
			return oneOf(m, prefixed(op, pair()), m.joined(m.literal(sort), first, prefixed(op, m.literal(sort))))
		})
	}
	return rows
}

// table shows many values of one row in one program. If one of them is an error, it tries fewer.
func (m *maker) table(r row) {
	if r() == nil {
		return
	}
	sizes := []int{16, 4, 1}
	if !m.shows.repeats {
		sizes = []int{1}
	}
	for _, size := range sizes {
		var lines []token
		for range size {
			lines = append(lines, m.shows.of(r())...)
		}
		// An error in the first line would hide the others, so only a single line is passed on with one.
		p := m.shows.replaced(m.shows.statement, lines...)
		if a := m.ask(p.Case()); size == 1 || a.Valid && a.Fit {
			m.try(p, true)
			return
		}
	}
}
