package generator

import "slices"

// inner is the number of kinds that can stand before $$.
const inner = int(end)

// lexerTriples tries each triple with blanks and without.
func (w *writer) lexerTriples() {
	// A program has only one $$, so each pair before it needs a program, and
	// these share the other triples among them.
	spaced, packed := w.windows(inner*inner), w.windows(inner*inner)
	for i := range spaced {
		w.write(spaced[i], tighten(packed[i]), w.pair(i))
	}
}

// parserTriples puts each triple that a valid program can hold into a valid
// one, where an error cannot hide it. Each of the others gets its own.
func (w *writer) parserTriples() {
	var endings [][]token
	for i := range inner * inner {
		pair := w.pair(i)
		if _, openers, clash := loose(pair); clash || len(openers) > 0 {
			w.write(opened(pair))
		} else {
			endings = append(endings, opened(pair))
		}
		for k := range end {
			if triple := append(pair[:2:2], plain(k)); clashes(triple) {
				w.write(balanced(triple))
			}
		}
	}
	for i, window := range w.windows(len(endings)) {
		w.write(fixed(window), endings[i])
	}
}

// fixed makes valid lines of any tokens, and keeps every triple that does not
// clash. At a clash it closes what is open, and starts again a little way back.
func fixed(window []token) []token {
	var tokens []token
	from := 0
	for to := 2; to <= len(window); to++ {
		if !clashes(window[from:to]) {
			continue
		}
		tokens, from = append(tokens, balanced(window[from:to-1])...), max(to-3, 0)
		for clashes(window[from:to]) {
			from++
		}
	}
	return append(tokens, balanced(window[from:])...)
}

// loose returns the closers that have no opener, and the openers that have no
// closer. It also reports whether a block is closed by the wrong bracket.
func loose(tokens []token) (closers, openers []kind, clash bool) {
	for _, t := range tokens {
		switch top := len(openers) - 1; {
		case t.kind.opens():
			openers = append(openers, t.kind)
		case t.kind.closes() && top < 0:
			closers = append(closers, t.kind)
		case t.kind.closes():
			openers, clash = openers[:top], clash || openers[top] != t.kind.opener()
		}
	}
	return closers, openers, clash
}

func clashes(tokens []token) bool {
	_, _, clash := loose(tokens)
	return clash
}

// opened puts the missing openers before the tokens.
func opened(tokens []token) []token {
	closers, _, _ := loose(tokens)
	var all []token
	for _, k := range slices.Backward(closers) {
		all = append(all, plain(k.opener()))
	}
	return append(all, tokens...)
}

// balanced also puts the missing closers after them.
func balanced(tokens []token) []token {
	_, openers, _ := loose(tokens)
	all := opened(tokens)
	for _, k := range slices.Backward(openers) {
		all = append(all, plain(k.closer()))
	}
	return all
}

// windows cuts a sequence that holds every triple of kinds into count parts.
// They overlap, so that no triple is lost at a cut.
func (w *writer) windows(count int) [][]token {
	sequence := deBruijn(inner)
	sequence = append(sequence, sequence[:2]...)
	rename := w.Perm(inner)
	parts := make([][]token, count)
	for i := range parts {
		for _, k := range sequence[i*(len(sequence)-2)/count : (i+1)*(len(sequence)-2)/count+2] {
			parts[i] = append(parts[i], w.token(kind(rename[k])))
		}
	}
	return parts
}

// deBruijn returns a cycle that holds each triple of numbers below n once: the
// Lyndon words of length 1 and 3, in order.
func deBruijn(n int) []int {
	var cycle []int
	for a := range n {
		cycle = append(cycle, a)
		for b := a; b < n; b++ {
			for c := a + 1; c < n; c++ {
				cycle = append(cycle, a, b, c)
			}
		}
	}
	return cycle
}

func (w *writer) pair(i int) []token {
	return []token{w.token(kind(i / inner)), w.token(kind(i % inner))}
}
