package suite

import (
	"context"
	"fmt"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A Result is the outcome of one case.
type Result struct {
	Case    string
	Failure *report.Failure // nil if the case passed
	Unbuilt bool            // it failed because the stage is missing or does not compile
	Mixes   []Mix           // of a mix case
}

// A Mix is the outcome of a whole program on one choice of stages.
type Mix struct {
	Student [3]bool // whether the lexer, parser and interpreter were the student's
	Failure *report.Failure
}

// A trial is one check of one subject.
type trial struct {
	ctx context.Context
	Subject
	*check
	unbuilt bool // a stage that it asked is missing or does not compile
}

// single adapts a judge of one case, which returns nil for a pass.
func single(judge func(*trial) (*report.Failure, error)) func(*trial) ([]Result, error) {
	return func(t *trial) ([]Result, error) {
		proof, err := judge(t)
		return []Result{{Case: t.id(t.stem()), Failure: proof, Unbuilt: t.unbuilt}}, err
	}
}

func (t *trial) do(p adapter.Runner, req adapter.Request) (adapter.Reply, error) {
	req.Limits = t.Limits
	return p.Do(t.ctx, req)
}

func (t *trial) lex(p adapter.Runner, source string) (adapter.Reply, error) {
	return t.do(p, adapter.Request{Op: adapter.Lex, Source: source})
}

// parse gives p the outcome of a lexer. The lexer's fault reaches the parser
// only if it asks for that lexeme, as it would with a lazy lexer.
func (t *trial) parse(p adapter.Runner, lexed adapter.Reply) (adapter.Reply, error) {
	req := adapter.Request{Op: adapter.Parse, Lexemes: lexed.Lexemes}
	if lexed.Fault != nil {
		req.LexError = describe(adapter.Lex, lexed.Fault)
	}
	return t.do(p, req)
}

func (t *trial) run(p adapter.Runner, tree *stage.Node, input string) (adapter.Reply, error) {
	return t.do(p, adapter.Request{Op: adapter.Run, Tree: tree, Input: input})
}

// parseSource gives p the reference's lexemes for source.
func (t *trial) parseSource(p adapter.Runner, source string) (adapter.Reply, error) {
	lexed, err := t.lex(t.Reference, source)
	if err != nil {
		return lexed, err
	}
	return t.parse(p, lexed)
}

// referenceTree is the tree of the case's program, which has to be valid.
func (t *trial) referenceTree() (*stage.Node, error) {
	parsed, err := t.parseSource(t.Reference, t.program)
	if err == nil && parsed.Fault != nil {
		err = t.script.errorf(t.line, "the reference cannot parse %s: %s", t.name, parsed.Fault.Message)
	}
	return parsed.Tree, err
}

// fail makes the proof for a wrong result, or for a fault of op.
func (t *trial) fail(op adapter.Op, expected, actual string, fault *adapter.Fault) *report.Failure {
	p := &report.Failure{
		Program: strings.TrimSuffix(t.program, "\n"), Input: t.input,
		Expected: strings.TrimSuffix(expected, "\n"), Actual: strings.TrimSuffix(actual, "\n"),
		Hint: t.hint, Cause: t.hint,
	}
	if p.Cause == "" {
		p.Cause = "a wrong result in " + t.script.id
	}
	if fault == nil {
		return p
	}
	p.Message, p.File, p.Line = describe(op, fault), fault.File, fault.Line
	switch fault.Kind {
	case adapter.NotBuilt:
		p.Cause, p.Hint, t.unbuilt = p.Message, "", true
	case adapter.Raised, adapter.Crash:
		p.Cause, _, _ = strings.Cut(p.Message, "\n")
	default:
		p.Cause = fmt.Sprintf("%s %s: %s", actors[op], faultVerbs[fault.Kind], p.Cause)
	}
	if p.Actual == "" {
		p.Actual = "⟨" + faultVerbs[fault.Kind] + "⟩"
	}
	return p
}

// judgeRejection passes if op reported an error.
func (t *trial) judgeRejection(op adapter.Op, actual string, fault *adapter.Fault) *report.Failure {
	if fault != nil && fault.Kind == adapter.Raised {
		return nil
	}
	p := t.fail(op, "⟨an error is reported⟩", actual, fault)
	if fault == nil {
		p.Message = actors[op] + " reported no error"
		p.Actual = strings.TrimSpace("⟨no error⟩\n" + p.Actual)
	}
	return p
}

var actors = map[adapter.Op]string{
	adapter.Lex:     "the lexer",
	adapter.Parse:   "the parser",
	adapter.Run:     "the interpreter",
	adapter.Command: "the program",
}

var faultVerbs = map[adapter.Kind]string{
	adapter.Raised:   "raised an error",
	adapter.Hang:     "did not finish",
	adapter.Memory:   "ran out of memory",
	adapter.Stack:    "overflowed the stack",
	adapter.Flood:    "produced too much",
	adapter.Crash:    "gave no result",
	adapter.Garbled:  "broke the worker protocol",
	adapter.NotBuilt: "could not be built",
}

func describe(op adapter.Op, fault *adapter.Fault) string {
	verb := faultVerbs[fault.Kind]
	if rest, ok := strings.CutPrefix(fault.Message, verb); ok || fault.Message == "" {
		return actors[op] + " " + verb + rest
	}
	return actors[op] + " " + verb + ": " + fault.Message
}
