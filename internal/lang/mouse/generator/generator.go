// Package generator does for explore what package splice cannot do without knowing Mouse.
//
// It lists programs that cover the language systematically, writes random runs that
// keep the stack in order, and knows which behaviour carries no points: the traits
// of a program. For shrinking, it adds steps that need the values of a run. Random
// texts and the plain cuts come from package splice.
package generator

import (
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/splice"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

type generator struct {
	lang.Generation
	op    adapter.Op
	known []*pattern
}

// New is the lang.Grammar of Mouse.
func New(op adapter.Op, o lang.Generation) lang.Generator {
	return &generator{Generation: o, op: op}
}

// A writer makes the programs of one stage, and passes on those that are allowed.
type writer struct {
	*rand.Rand
	op      adapter.Op
	allowed traits
	yield   func(lang.Program) bool
	done    bool // no more are wanted
}

// Programs gives the smallest first, so that a common bug needs little
// shrinking and is known before the long programs come.
func (g *generator) Programs() iter.Seq[lang.Program] {
	return func(yield func(lang.Program) bool) {
		w := &writer{Rand: rand.New(rand.NewPCG(g.Seed, 0)), op: g.op, allowed: syntaxErrors, yield: yield}
		switch g.op {
		case adapter.Lex:
			w.lexerPrograms()
		case adapter.Parse:
			w.parserPrograms()
		default:
			w.interpreterPrograms()
		}
		w.random(g.Generation)
		if g.All {
			w.allowed |= advisory
			w.advisoryPrograms()
			w.random(g.Generation)
		}
	}
}

// random writes the programs that follow the systematic ones.
func (w *writer) random(o lang.Generation) {
	if w.op == adapter.Run {
		w.repeat(o.Random, w.randomRun)
		return
	}
	o.Seed = w.Uint64()
	texts := splice.New(o, func(c lang.Case) splice.Answer {
		tokens := scan(c.Source)
		traits := newProgram(w.op, tokens, nil).traits
		return splice.Answer{Result: fmt.Sprint(traits), Valid: traits&syntaxErrors == 0, Fit: traits&^w.allowed == 0}
	})
	for p := range texts.Programs() {
		w.writeWhole(scan(p.Case().Source), nil)
		if w.done {
			return
		}
	}
}

// repeat calls try until it has written count programs.
func (w *writer) repeat(count int, try func() bool) {
	for count > 0 && !w.done {
		if try() {
			count--
		}
	}
}

// write ends the parts with $$.
func (w *writer) write(parts ...[]token) {
	w.writeWhole(append(slices.Concat(parts...), plain(end), plain(eof)), nil)
}

// writeWhole reports whether the program was allowed.
func (w *writer) writeWhole(tokens []token, inputs []string) bool {
	p := newProgram(w.op, tokens, inputs)
	if p.traits&^w.allowed != 0 {
		return false
	}
	w.done = w.done || !w.yield(p)
	return true
}

func (w *writer) writeSource(source string, inputs ...string) bool {
	return w.writeWhole(scan(source+"\n"), inputs)
}

// Read implements lang.Generator.
func (g *generator) Read(c lang.Case) (lang.Program, error) {
	p := newProgram(g.op, scan(c.Source), strings.Fields(c.Input))
	switch {
	case p.traits&unfit != 0:
		return nil, fmt.Errorf("the interpreter needs a valid program that ends within %d steps", maxSteps)
	case p.traits&advisory != 0 && !g.All:
		return nil, errors.New("the program uses behaviour that carries no points; add --all")
	}
	return p, nil
}

func pick[T any](w *writer, choices ...T) T { return choices[w.IntN(len(choices))] }
