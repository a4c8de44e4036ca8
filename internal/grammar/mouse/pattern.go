package mouse

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/adapter"
	"github.com/mousegrade/mousegrade/internal/explore"
)

// A pattern is what a minimal failing program suggests about its bug: whatever
// shrinking could not take away is probably needed.
type pattern struct {
	slots   []slot
	traits  traits
	apart   bool // other tokens may stand between the slots
	symptom string
}

// A slot stands for the tokens that are at least as special as its own.
type slot struct {
	token
	kinds uint32 // a bit for each
}

func (g *generator) newPattern(p *program, symptom string) *pattern {
	known := &pattern{traits: p.traits, apart: g.op == adapter.Run || p.traits != 0, symptom: symptom}
	if p.traits&advisory != 0 {
		return known // the trait is the cause
	}
	for i, t := range p.tokens {
		if i < p.size() || t.gap != usual {
			known.slots = append(known.slots, slot{t, 1 << t.kind})
		}
	}
	if g.op != adapter.Run {
		return known
	}
	// Any run needs values and something that shows them, so those are suspected last.
	for _, scaffolding := range []func(slot) bool{
		func(s slot) bool { return s.kind <= output && s.kind != identifier || s.kind == leave },
		func(s slot) bool { return s.kind <= text && len(s.body()) <= 1 && consistsOf(s.body(), "ab012") },
	} {
		if rest := slices.DeleteFunc(slices.Clone(known.slots), scaffolding); len(rest) > 0 {
			known.slots = rest
			break
		}
	}
	return known
}

// hasText reports whether the slot's spelling matters.
func (s slot) hasText() bool { return s.text != plainText[s.kind] }

func (s slot) matches(tokens []token, i int) bool {
	t := tokens[i]
	switch {
	case s.kinds&(1<<t.kind) == 0:
		return false
	case s.gap == tight && (t.gap != tight || space(tokens, i) != ""):
		return false
	case s.gap != tight && !strings.Contains(t.gap, s.gap):
		return false
	case t.kind != s.kind || !s.hasText():
		return true
	case t.kind == literal:
		return compareText(t.text, s.text) >= 0
	}
	return len(t.text) >= len(s.text) && !strings.ContainsFunc(s.body(), func(r rune) bool {
		return r != 'a' && !strings.ContainsAny(t.body(), class(r))
	})
}

// class gives the characters that r stands for. Shrinking leaves the first of a class if any will do.
func class(r rune) string {
	switch r {
	case 'A':
		return letters[26:]
	case '0':
		return digits
	}
	return string(r)
}

// find returns the places of the slots in p, or nil.
func (k *pattern) find(p *program) []int {
	if k.traits&^p.traits != 0 {
		return nil
	}
	places := make([]int, 0, len(k.slots))
	for i := 0; i < len(p.tokens) && len(places) < len(k.slots); i++ {
		if k.slots[len(places)].matches(p.tokens, i) {
			places = append(places, i)
		} else if !k.apart && len(places) > 0 {
			i, places = places[0], places[:0]
		}
	}
	if len(places) < len(k.slots) {
		return nil
	}
	return places
}

// Learn implements explore.Generator.
func (g *generator) Learn(minimal explore.Program, symptom string) bool {
	p := minimal.(*program)
	found := g.newPattern(p, symptom)
	for _, known := range g.known {
		wider := *known
		if wider.apart = true; known.traits == p.traits && wider.find(p) != nil {
			*known = wider
			return false
		}
	}
	isNew := !slices.ContainsFunc(g.known, func(known *pattern) bool { return g.op != adapter.Run && known.absorb(found) })
	g.known = append(g.known, found)
	return isNew
}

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
func (g *generator) Avoid(original explore.Program) explore.Program {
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
		next := newProgram(g.op, known.spoil(p.tokens, places), p.inputs)
		if next.traits&^p.traits != 0 {
			return nil
		}
		p, i = next, -1
	}
	return p
}

// spoil makes one of the tokens at places plain, or else takes one away.
func (k *pattern) spoil(tokens []token, places []int) []token {
	tokens = slices.Clone(tokens)
	for i, s := range k.slots {
		switch t := &tokens[places[i]]; {
		case s.hasText() && t.kind == s.kind:
			t.text = plainText[t.kind]
			return tokens
		case s.gap != usual:
			t.gap = usual
			return tokens
		}
	}
	for _, at := range slices.Backward(places) {
		if tokens[at].kind.isSimple() {
			return without(tokens, at)
		}
	}
	return without(tokens, places[0], partners(tokens)[places[0]])
}
