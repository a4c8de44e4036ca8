package generator

import (
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A pattern is what a minimal failing program suggests about its bug: whatever
// shrinking could not take away is probably needed.
type pattern struct {
	slots   []slot
	traits  traits
	apart   bool   // other tokens may stand between the slots
	outline []kind // of a run
	symptom lang.Symptom
}

// A slot stands for the tokens that are at least as special as its own.
type slot struct {
	token
	kinds uint32 // a bit for each
}

func (g *generator) newPattern(p *program, symptom lang.Symptom) *pattern {
	known := &pattern{traits: p.traits, apart: g.op == adapter.Run || p.traits != 0, symptom: symptom}
	if p.traits&advisory != 0 {
		return known // the trait is the cause
	}
	for i, t := range p.tokens {
		if i < p.size() || t.gap != usual {
			known.slots = append(known.slots, slot{t, 1 << t.kind})
		}
	}
	if g.op == adapter.Run {
		known.outline = outline(p.tokens)
		known.slots = suspects(known.slots, slices.ContainsFunc(known.outline, kind.isOperator))
	}
	return known
}

// outline gives the kinds of a program, without its numbers, strings and repeats, and
// without ! if there is more to it.
func outline(tokens []token) []kind {
	var kinds []kind
	for i, t := range tokens {
		if negates := t.kind == minus && i >= 2 && tokens[i-2].text == "0" && tokens[i-1].kind == literal; !negates && t.kind != literal && t.kind != text {
			kinds = append(kinds, t.kind)
		}
	}
	if slices.ContainsFunc(kinds, func(k kind) bool { return k != output && k < end }) {
		kinds = slices.DeleteFunc(kinds, func(k kind) bool { return k == output })
	}
	return slices.Compact(kinds)
}

// suspects leaves out what any run needs to steer itself and to show a result,
// unless there is nothing else. Where an operator fails, its operands are not suspected.
func suspects(slots []slot, operates bool) []slot {
	isPlain := func(s slot) bool {
		return s.kind <= text && (operates && s.kind == literal || slices.Contains([]string{"", "a", "b", "0", "1"}, s.body()))
	}
	for _, needed := range []func(slot) bool{
		func(s slot) bool { return isPlain(s) || s.kind == output || s.kind == leave },
		isPlain,
	} {
		if rest := slices.DeleteFunc(slices.Clone(slots), needed); len(rest) > 0 {
			return rest
		}
	}
	return slots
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
