package splice

import "slices"

// statements lists each line with those that belong to it: up to the end of its
// brackets, those that are indented further, and the one that closes them.
func (v *vocabulary) statements(p *program) (spans []span) {
	partner := partners(p.tokens)
	for from, first := range p.tokens {
		if !first.startsLine() || first.closes() || v.closingWords[first.class()] {
			continue
		}
		to := max(from, partner[from]) + 1
		for ; to < len(p.tokens); to = max(to, partner[to]) + 1 {
			t := p.tokens[to]
			deeper := len(t.indent()) - len(first.indent())
			if partner[to] >= 0 && partner[to] < from || t.startsLine() && (deeper < 0 || deeper == 0 && !v.closingWords[t.class()]) {
				break
			}
		}
		spans = append(spans, span{from, to})
	}
	return spans
}

// groups lists each pair of brackets with what is between them.
func groups(p *program) (spans []span) {
	for from, to := range partners(p.tokens) {
		if to > from {
			spans = append(spans, span{from, to + 1})
		}
	}
	return spans
}

// values lists the spans that look like an expression, and stand where a literal could.
func (v *vocabulary) values(p *program) (spans []span) {
	partner := partners(p.tokens)
	for from := range p.tokens {
		if !v.beforeValue[classAt(p.tokens, from-1)] {
			continue
		}
		for _, to := range v.valueEnds(p.tokens, partner, from) {
			if v.afterValue[classAt(p.tokens, to)] {
				spans = append(spans, span{from, to})
			}
		}
	}
	return spans
}

// valueEnds lists where an expression that starts at from can end.
//
//	expression = term { infix term }
//	term       = { prefix } ( operand | group ) { group | "." name }
func (v *vocabulary) valueEnds(tokens []token, partner []int, from int) (ends []int) {
	const most = 6
	isGroup := func(i int) bool { return i < len(tokens) && partner[i] > i && tokens[i].text != "{" }
	for at := from; len(ends) < most; at++ {
		for at < len(tokens) && has(v.prefix, tokens[at]) {
			at++
		}
		if !isGroup(at) && (at == len(tokens) || !v.isOperand(tokens[at])) {
			break
		}
		for at = max(at, partner[at]) + 1; ; {
			if isGroup(at) && tokens[at].gap == "" {
				at = partner[at] + 1
			} else if classAt(tokens, at) == "." && at+1 < len(tokens) && startsWord(tokens[at+1].text) {
				at += 2
			} else {
				break
			}
		}
		ends = append(ends, at)
		if at == len(tokens) || !has(v.infix, tokens[at]) {
			break
		}
	}
	return ends
}

// fits reports whether the suite shows both of the seams that putting tokens in the place of s would make.
func (v *vocabulary) fits(p *program, s span, tokens []token) bool {
	before, after := classAt(p.tokens, s.from-1), classAt(p.tokens, s.to)
	if len(tokens) == 0 {
		return v.pairs[[2]string{before, after}]
	}
	return v.pairs[[2]string{before, tokens[0].class()}] && v.pairs[[2]string{tokens[len(tokens)-1].class(), after}]
}

// lineStarts lists the places at which a line can be put in.
func lineStarts(p *program) (places []int) {
	for i, t := range p.tokens {
		if t.startsLine() {
			places = append(places, i)
		}
	}
	return append(places, len(p.tokens))
}

// withLines puts lines in before the token at, indented like their neighbours.
func (v *vocabulary) withLines(p *program, at int, lines []token) *program {
	gap := "\n"
	if at < len(p.tokens) {
		next := p.tokens[at]
		if gap += next.indent(); next.closes() || v.closingWords[next.class()] {
			gap = deeperThan(p, at)
		}
	}
	return p.replaced(span{at, at}, placed(lines, gap)...)
}

// deeperThan returns the gap of the last line inside the block that the token at closes.
func deeperThan(p *program, at int) string {
	outer := p.tokens[at].indent()
	gap := ""
	for _, t := range slices.Backward(p.tokens[:at]) {
		if t.startsLine() && len(t.indent()) <= len(outer) {
			break
		}
		if t.startsLine() && (gap == "" || len(t.gap) < len(gap)) {
			gap = t.gap
		}
	}
	if gap == "" {
		return "\n  " + outer
	}
	return gap
}
