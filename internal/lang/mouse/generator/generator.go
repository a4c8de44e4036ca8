// Package generator generates and shrinks Mouse programs for explore.
package generator

import (
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/lang"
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
		random := w.randomText
		switch g.op {
		case adapter.Lex:
			w.lexerPrograms()
		case adapter.Parse:
			w.parserPrograms()
		default:
			w.interpreterPrograms()
			random = w.randomRun
		}
		w.repeat(g.Random, random)
		if g.All {
			w.allowed |= advisory
			w.advisoryPrograms()
			w.repeat(g.Random, random)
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
func (g *generator) Read(source, input string) (lang.Program, error) {
	p := newProgram(g.op, scan(source), strings.Fields(input))
	switch {
	case p.traits&unfit != 0:
		return nil, fmt.Errorf("the interpreter needs a valid program that ends within %d steps", maxSteps)
	case p.traits&advisory != 0 && !g.All:
		return nil, errors.New("the program uses behaviour that carries no points; add --all")
	}
	return p, nil
}

func pick[T any](w *writer, choices ...T) T { return choices[w.IntN(len(choices))] }
