package generator

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// traits are the ways in which a program is not plainly valid.
type traits uint32

const (
	// Syntax errors, which are scored.
	noEnd traits = 1 << iota
	strayCloser
	unclosedIf
	unclosedLoop

	// Behaviour that carries no points.
	tab
	tightComment
	oddCharacter
	lexicalError
	afterEnd
	abruptEnd // the lexer meets the end of the file without $$
	overflow
	negativeDivision
	negativeCondition
	breakInIf
	unassigned
	addressAsNumber
	emptyStack
	zeroDivisor
	badAddress
	breakOutsideLoop
	badInput

	unfit // it cannot be given to the stage at all

	syntaxErrors = tab - 1
	advisory     = (unfit - 1) &^ syntaxErrors
)

type program struct {
	tokens []token // the last is eof
	inputs []string
	stage  adapter.Op
	traits traits
	trace  []step // what the interpreter computes
}

// newProgram finds the traits that matter to the stage.
func newProgram(op adapter.Op, tokens []token, inputs []string) *program {
	p := &program{tokens: tokens, stage: op, traits: lexicalTraits(tokens)}
	switch syntax := syntaxTraits(tokens); {
	case op == adapter.Lex && !slices.ContainsFunc(tokens, func(t token) bool { return t.kind == end }):
		p.traits |= abruptEnd
	case op == adapter.Parse:
		p.traits |= syntax
	case op == adapter.Run && (syntax != 0 || p.traits&lexicalError != 0):
		p.traits |= unfit
	case op == adapter.Run:
		m := run(tokens, inputs)
		p.traits, p.trace, p.inputs = p.traits|m.traits, m.trace, inputs[:m.read]
	}
	return p
}

// Case implements lang.Program.
func (p *program) Case() lang.Case {
	c := lang.Case{Source: spell(p.tokens), Extension: ".mouse", Advisory: p.traits&advisory != 0}
	if p.stage == adapter.Run {
		c.Flags = "-match spacing"
	}
	if p.stage == adapter.Lex && p.traits&(afterEnd|abruptEnd|lexicalError) == 0 {
		c.Flags = "-first" // what follows $$ is not judged
	}
	if p.stage == adapter.Lex && slices.ContainsFunc(p.tokens, func(t token) bool { return t.kind == comment }) {
		c.Flags += " -trim"
	}
	if len(p.inputs) > 0 {
		c.Input = strings.Join(p.inputs, "\n") + "\n"
	}
	return c
}

func lexicalTraits(tokens []token) (found traits) {
	note := func(t traits, holds bool) {
		if holds {
			found |= t
		}
	}
	for i, t := range tokens {
		note(tab, strings.Contains(t.gap, "\t"))
		note(afterEnd, i > 0 && tokens[i-1].kind == end && t.kind != eof)
		switch body := t.body(); t.kind {
		case literal:
			_, err := strconv.ParseInt(body, 10, 32)
			note(overflow, err != nil)
		case text:
			note(oddCharacter, !consistsOf(body, stringCharacters))
		case comment:
			note(tightComment, body != "" && body[0] != ' ')
			note(oddCharacter, !consistsOf(body, commentCharacters))
		case unknown:
			found |= lexicalError
		}
	}
	return found
}

// syntaxTraits names the first syntax error, if there is one.
func syntaxTraits(tokens []token) traits {
	var open []kind
	for _, t := range tokens {
		top := len(open) - 1
		switch {
		case t.kind.opens():
			open = append(open, t.kind)
		case !t.kind.closes() && t.kind != end && t.kind != eof:
		case top >= 0 && t.kind == open[top].closer():
			open = open[:top]
		case top >= 0 && open[top] == openIf:
			return unclosedIf
		case top >= 0:
			return unclosedLoop
		case t.kind == end:
			return 0
		case t.kind.closes():
			return strayCloser
		}
	}
	return noEnd
}
