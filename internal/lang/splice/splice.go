// Package splice makes and shrinks programs of a language that it does not know,
// from the programs of a suite.
//
// It first learns a vocabulary. Programs are cut into words, numbers, strings and
// signs. A few questions to the reference then tell which marks start a comment, and
// which words are keywords, since those cannot be renamed. Which signs are operators,
// and where a value can stand, is read off from what stands next to literals.
//
// Tables try names that are close to keywords, and each operator and pair of
// operators on a range of values. A walk starts from one of the suite's programs
// and changes it step by step: it swaps tokens, grows expressions, and splices in
// lines and bracketed parts of other programs. Every guess may be wrong, so the
// reference judges each step, and the walk goes on only from valid programs. The
// last few programs repeat a part thousands of times.
//
// Shrinking uses the same units: lines, brackets, tokens and the text of a literal.
// Cuts is the part of it that a language's own generator can use too.
package splice

import (
	"iter"
	"math/rand/v2"
	"regexp"
	"slices"

	"github.com/mousegrade/mousegrade/internal/lang"
)

// An Oracle asks the reference about a program.
type Oracle func(lang.Case) Answer

// An Answer is what the reference made of a program. The zero value is a crash or a hang.
type Answer struct {
	Result string
	Valid  bool
	Fit    bool // a submission can be judged on it, also if it is not valid
}

const (
	maxWalk  = 8  // steps from one of the suite's programs
	maxTries = 10 // programs put to the reference, for each one that is wanted
)

// A Generator is the lang.Generator for any language.
type Generator struct {
	lang.Generation
	*vocabulary
	ask   Oracle
	known []cause
}

// New learns the language from the suite's programs.
func New(o lang.Generation, ask Oracle) *Generator {
	return &Generator{Generation: o, vocabulary: learn(o, ask), ask: ask}
}

// Read implements lang.Generator.
func (g *Generator) Read(c lang.Case) (lang.Program, error) { return g.read(c), nil }

// A maker holds the state of one run of Programs.
type maker struct {
	*Generator
	*rand.Rand
	yield        func(lang.Program) bool
	wanted, left int // programs still to be given, and tries
	seen         map[lang.Case]bool
	errors       map[string]int // how often the reference gave each message
}

// Programs implements lang.Generator. Tables get at most about a third of the programs.
func (g *Generator) Programs() iter.Seq[lang.Program] {
	return func(yield func(lang.Program) bool) {
		m := &maker{
			Generator: g, Rand: rand.New(rand.NewPCG(g.Seed, 1)), yield: yield,
			wanted: g.Random, left: maxTries * g.Random, seen: map[lang.Case]bool{}, errors: map[string]int{},
		}
		if len(g.hosts) == 0 {
			return
		}
		m.spellNames()
		rows, fromTables := m.tableRows(), 0
		for !m.done() {
			switch before := m.wanted; {
			case before <= g.Random/100 && g.loop != nil && g.shows != nil && len(g.valid) > 0:
				m.stress() // these come last, since timing may decide which of them the reference finishes
			case len(rows) > 0 && 3*fromTables <= g.Random-before:
				m.table(rows[0])
				rows, fromTables = rows[1:], fromTables+before-m.wanted
			default:
				m.walk()
			}
		}
	}
}

func (m *maker) done() bool { return m.wanted <= 0 || m.left <= 0 }

// walk changes one of the suite's programs several times. One that has an error gets
// fewer changes, since most of them would only lose that error.
func (m *maker) walk() {
	host := pick(m, m.hosts)
	if !host.valid && len(m.valid) > 0 && m.IntN(2) == 0 {
		host = pick(m, m.valid)
	}
	steps := maxWalk
	if !host.valid {
		steps = 2
	}
	p := host.program
	for tries := 2 * steps; tries > 0 && steps > 0 && !m.done(); tries-- {
		next := m.change(p)
		if next == nil || len(next.tokens) > 2*m.largest {
			m.left--
			continue
		}
		if a := m.try(next, !host.valid); a.Valid == host.valid && a.Fit {
			p = next
			steps--
		}
	}
}

var particulars = regexp.MustCompile(`\d+|'\S*'|"[^"\n]*"`)

// try puts p to the reference, and passes it on if it can be judged. Most wrong guesses
// end in the same few errors, so of those only some are passed on, unless keepErrors is set.
func (m *maker) try(p *program, keepErrors bool) Answer {
	c := p.Case()
	m.left--
	if m.seen[c] || m.wanted <= 0 {
		return Answer{}
	}
	m.seen[c] = true
	a := m.ask(c)
	if !a.Fit {
		return a
	}
	if !a.Valid && !keepErrors {
		message := particulars.ReplaceAllString(a.Result, "")
		m.errors[message]++
		if n := m.errors[message]; n > 3 && n%4 != 0 {
			return a
		}
	}
	m.wanted--
	if !m.yield(p) {
		m.wanted = 0
	}
	return a
}

func pick[T any](m *maker, choices []T) (choice T) {
	if len(choices) == 0 {
		return choice
	}
	return choices[m.IntN(len(choices))]
}

func oneOf[T any](m *maker, choices ...T) T { return pick(m, choices) }

// A cause is what a minimal failing program suggests about its bug: the keywords and
// signs that shrinking could not take away are probably needed.
type cause struct {
	lang.Symptom
	needs   []string
	repeats int // later failures that it explained
}

// Learn implements lang.Generator.
func (g *Generator) Learn(minimal lang.Program, s lang.Symptom) bool {
	found := cause{Symptom: s, needs: g.suspects(minimal.(*program))}
	isNew := !slices.ContainsFunc(g.known, func(c cause) bool { return g.covers(c, found) || g.covers(found, c) })
	g.known = append(g.known, found)
	return isNew
}

// covers reports whether b needs all that a does. If they share something, then one
// operator may stand for another.
func (g *Generator) covers(a, b cause) bool {
	isOperator := func(feature string) bool { return has(g.infix, token{text: feature}) }
	isShared := func(feature string) bool { return slices.Contains(b.needs, feature) }
	anyWillDo := slices.ContainsFunc(b.needs, isOperator) && slices.ContainsFunc(a.needs, isShared)
	return !slices.ContainsFunc(a.needs, func(f string) bool { return !isShared(f) && (!anyWillDo || !isOperator(f)) }) &&
		(a.Kind == b.Kind || 2*len(a.needs) > len(b.needs))
}

// suspects lists what is special about p. What most programs have is no evidence,
// unless there is nothing else.
func (g *Generator) suspects(p *program) []string {
	var all, rare []string
	for _, t := range p.tokens {
		if feature := t.feature(); feature != "" && !slices.Contains(all, feature) {
			all = append(all, feature)
			if 2*g.programsWith[feature] < len(g.hosts) {
				rare = append(rare, feature)
			}
		}
	}
	if rare == nil {
		return all
	}
	return rare
}

// Explains implements lang.Generator.
func (g *Generator) Explains(p lang.Program, s lang.Symptom) bool {
	i := slices.IndexFunc(g.known, func(c cause) bool { return c.Kind == s.Kind && p.(*program).has(c.needs) })
	if i >= 0 {
		g.known[i].repeats++
	}
	return i >= 0
}

// Avoid implements lang.Generator. Only a program like several that hung is left out,
// since any other costs little to run, and may fail in a new way.
func (g *Generator) Avoid(p lang.Program) lang.Program {
	if slices.ContainsFunc(g.known, func(c cause) bool { return c.Slow && c.repeats >= 5 && p.(*program).has(c.needs) }) {
		return nil
	}
	return p
}
