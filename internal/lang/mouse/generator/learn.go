package generator

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Learn implements lang.Generator.
func (g *generator) Learn(minimal lang.Program, symptom lang.Symptom) bool {
	p := minimal.(*program)
	found := g.newPattern(p, symptom)
	for _, known := range g.known {
		wider := *known
		if wider.apart = true; known.traits == p.traits && wider.find(p) != nil {
			*known = wider
			return false
		}
	}
	isNew := !slices.ContainsFunc(g.known, func(known *pattern) bool {
		if g.op == adapter.Run {
			return known.traits == found.traits && slices.Equal(known.outline, found.outline)
		}
		return known.absorb(found) || g.op == adapter.Parse && known.hasLinesOf(found, p)
	})
	g.known = append(g.known, found)
	return isNew
}

// Explains implements lang.Generator. Avoid has taken out all that is known.
func (g *generator) Explains(lang.Program, lang.Symptom) bool { return false }

// absorb reports whether other differs in one token only, and then lets that
// slot stand for both. A slot that has stood for four stands for any.
func (k *pattern) absorb(other *pattern) bool {
	if k.traits != other.traits || len(k.slots) != len(other.slots) {
		return false
	}
	var differing []int
	for i, s := range k.slots {
		if o := other.slots[i]; s.kinds&o.kinds == 0 || s.gap != o.gap || s.kind == o.kind && s.shape() != o.shape() {
			differing = append(differing, i)
		}
	}
	if len(differing) != 1 || len(k.slots) == 1 && k.symptom != other.symptom {
		return len(differing) == 0
	}
	s := &k.slots[differing[0]]
	if s.kinds |= other.slots[differing[0]].kinds; bits.OnesCount32(s.kinds) >= 4 {
		s.kinds |= 1<<openIf - 1
	}
	return true
}

// hasLinesOf reports whether p is the pattern with other lines, blocks too, in
// the place of its plainest tokens. Shrinking leaves those where any line will do.
func (k *pattern) hasLinesOf(found *pattern, p *program) bool {
	if k.traits != p.traits || len(k.slots) == 1 && k.symptom != found.symptom {
		return false
	}
	at, partner := 0, partners(p.tokens)
	for _, s := range k.slots {
		switch {
		case at >= p.size():
			return false
		case s.kind <= identifier && !s.hasText() && !p.tokens[at].kind.closes():
			at = max(at, partner[at])
		case !s.matches(p.tokens, at):
			return false
		}
		at++
	}
	return at == p.size()
}

// shape is the slot's text with the differences among letters, digits and signs taken out.
func (s slot) shape() string {
	return strings.Map(func(r rune) rune {
		for _, group := range []string{letters[:26], letters[26:], digits, stringCharacters[len(letters+digits)+1:]} {
			if strings.ContainsRune(group, r) {
				return rune(group[0])
			}
		}
		return r
	}, s.body())
}

// Avoid changes as little as it can, so that the rest of p is still tried.
func (g *generator) Avoid(original lang.Program) lang.Program {
	p := original.(*program)
	for i := 0; i < len(g.known); i++ {
		known := g.known[i]
		places := known.find(p)
		if places == nil {
			continue
		}
		if len(places) == 0 || known.traits != 0 {
			return nil
		}
		if p = g.spoil(p, known, places); p == nil {
			return nil
		}
		i = -1
	}
	return p
}

// spoil makes the first change that breaks the pattern and gives p no new trait. No change
// can be undone by a later one, so Avoid ends.
func (g *generator) spoil(p *program, known *pattern, places []int) *program {
	var changes [][]token
	put := func(at int, t token) {
		changes = append(changes, slices.Concat(p.tokens[:at], []token{t}, p.tokens[at+1:]))
	}
	for i, s := range known.slots {
		switch at, t := places[i], p.tokens[places[i]]; {
		case g.op == adapter.Run && t.kind == literal && compareText(t.text, "1") > 0:
			put(at, t.withBody("1")) // 0 would be a bad divisor, and would not leave a loop
		case g.op == adapter.Run && t.kind.isOperator():
			for k := plus; k <= different; k++ {
				if !g.isSuspected(k) {
					put(at, plain(k))
				}
			}
		case s.hasText() && t.kind == s.kind:
			put(at, token{t.kind, plainText[t.kind], t.gap})
		case s.gap != usual:
			put(at, token{t.kind, t.text, usual})
		}
	}
	for _, at := range slices.Backward(places) {
		if p.tokens[at].kind.isSimple() {
			changes = append(changes, without(p.tokens, at))
		}
	}
	if at := places[0]; p.tokens[at].kind < end {
		changes = append(changes, without(p.tokens, at, partners(p.tokens)[at]))
	}
	for _, tokens := range changes {
		if next := newProgram(g.op, tokens, p.inputs); next.traits&^p.traits == 0 {
			return next
		}
	}
	return nil
}

func (g *generator) isSuspected(k kind) bool {
	return slices.ContainsFunc(g.known, func(known *pattern) bool {
		return slices.ContainsFunc(known.slots, func(s slot) bool { return s.kind == k })
	})
}
