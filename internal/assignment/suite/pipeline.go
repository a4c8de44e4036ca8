package suite

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// reference picks the reference for every stage.
func (t *trial) reference(int) adapter.Runner { return t.Reference }

// askStudent gives the case's stage of the submission its input, as the reference's stages make it.
func (t *trial) askStudent() (adapter.Reply, error) {
	got, err := t.askStage(t.Student)
	// An exit code does not tell whether a command got through a program, so there a pass has to.
	t.accepted = got.Fault == nil && !t.rejects && !t.isWhole()
	return got, err
}

func (t *trial) askStage(r adapter.Runner) (adapter.Reply, error) {
	stage, isStage := t.suite.pipeline.Find(t.op)
	if !isStage {
		stage.Op = adapter.Command
	}
	in, err := t.inputOf(stage)
	if err != nil {
		return in, err
	}
	if t.takesGiven() {
		t.stageInput = in.Output
	}
	return t.ask(r, stage, in, true)
}

// inputOf returns what the reference's stages make of the program for stage.
func (t *trial) inputOf(stage adapter.Stage) (adapter.Reply, error) {
	switch {
	case t.given != nil && stage.Op == t.op:
		return adapter.Reply{Output: *t.given}, nil
	case t.NoReference && stage.From != "":
		return adapter.Reply{}, t.script.errorf(t.line, "this case needs the solution to make the input of %s; "+
			"for a named stage, the instructor can store that input with --update", stage.Op.Noun())
	}
	in, last, err := t.pass(t.suite.pipeline.Through(stage.From), t.program, t.reference)
	if err == nil && stops(last, in) {
		err = t.script.errorf(t.line, "the reference cannot %s %s: %s", strings.TrimPrefix(string(last.Op), "stage "), t.name, refusal(in))
	}
	return in, err
}

// pass sends source through stages, each on the runner that pick gives for its index,
// until one stops it. It returns the last reply, and the stage that it is from.
func (t *trial) pass(stages adapter.Pipeline, source string, pick func(int) adapter.Runner) (got adapter.Reply, last adapter.Stage, err error) {
	got.Output = source
	for i, stage := range stages {
		in := got
		isJudged := t.command == "mix" && i == len(stages)-1
		if got, err = t.ask(pick(i), stage, in, isJudged); err != nil {
			return got, stage, err
		}
		if in.Fault != nil && got.Fault != nil && got.Fault.Kind == adapter.Raised && (t.command == "mix" || got.Fault.Pos.Line == 0) {
			got.Fault = in.Fault // the parser only passed on the lexer's fault
			return got, last, nil
		}
		if last = stage; stops(stage, got) {
			break
		}
	}
	return got, last, nil
}

// stops reports whether a reply leaves the next stage nothing to work on. A lexer's
// fault does not: it reaches the parser only if that asks for the lexeme, as with a lazy lexer.
func stops(stage adapter.Stage, got adapter.Reply) bool {
	return got.Exit != 0 || got.Fault != nil && stage.Op != adapter.Lex
}

// refusal says why a stage gave no result.
func refusal(got adapter.Reply) string {
	if got.Fault != nil {
		return got.Fault.Message
	}
	return strings.TrimSpace(fmt.Sprintf("exit code %d\n%s", got.Exit, ends(cmp.Or(got.Stderr, got.Output))))
}

// ask runs one stage on in. If its result is to be judged, and not passed on, it gets
// the case's arguments, and the instructor's further commands follow it.
func (t *trial) ask(r adapter.Runner, stage adapter.Stage, in adapter.Reply, isJudged bool) (adapter.Reply, error) {
	req := adapter.Request{Op: stage.Op}
	switch stage.Op {
	case adapter.Lex:
		req.Source = in.Output
	case adapter.Parse:
		if req.Lexemes = in.Lexemes; t.command == "mix" {
			// Two correct lexers then give the later stages one request, which they answer once for all mixes.
			req.Lexemes = adapter.WithoutPositions(in.Lexemes)
		}
		if in.Fault != nil {
			req.LexError = describe(adapter.Lex, in.Fault)
		}
	case adapter.Run:
		req.Tree, req.Input = in.Tree, t.input
	default:
		return t.askCommand(r, stage, in.Output, isJudged)
	}
	return t.do(r, req)
}

func (t *trial) askCommand(r adapter.Runner, stage adapter.Stage, text string, isJudged bool) (adapter.Reply, error) {
	req := adapter.Request{Op: stage.Op, Name: t.fileFor(stage.From), Source: text, Input: t.input, Files: t.beside}
	if stage.Op.IsNamed() {
		req.Commands = [][]string{stage.Run}
		if !adapter.NamesFile(stage.Run) {
			req.Name, req.Source, req.Input = "", "", text
		}
	}
	if isJudged {
		req.Args, req.Collect = t.args, t.writes
	}
	if stage.Output != "" {
		req.Collect = append(slices.Clip(req.Collect), stage.Output)
	}
	got, err := t.do(r, req)
	if err == nil && stage.Output != "" && !stops(stage, got) {
		var written bool
		if got.Output, written = got.Files[stage.Output]; !written {
			got.Fault = &adapter.Fault{Kind: adapter.Crash, Message: "it did not write the file " + stage.Output}
		}
	}
	if err != nil || !isJudged || len(stage.Then) == 0 || t.rejects || got.Fault != nil {
		return got, err
	}
	if got.Exit != 0 {
		return refused(got, "it refused a valid program"), nil
	}
	return t.askThen(r, stage, got)
}

// askThen runs the instructor's commands on what a stage made.
func (t *trial) askThen(r adapter.Runner, stage adapter.Stage, made adapter.Reply) (adapter.Reply, error) {
	got, err := t.do(r, adapter.Request{
		Op: stage.Op, Commands: t.linked(stage.Then), Name: t.fileFor(stage.Op), Source: made.Output,
		Input: t.input, Files: t.beside, Collect: t.writes,
	})
	if err == nil && got.Stopped > 0 && got.Fault == nil {
		got = refused(got, stage.Then[got.Stopped-1][0]+" refused its output")
	}
	files := map[string]string{}
	maps.Copy(files, made.Files)
	maps.Copy(files, got.Files)
	got.Files = files
	return got, err
}

// refused makes a fault of an exit code that is not the one that the case judges.
func refused(got adapter.Reply, what string) adapter.Reply {
	return adapter.Reply{Fault: &adapter.Fault{Kind: adapter.Crash, Message: what + ", with " + refusal(got)}}
}

// fileFor names the file that holds the result of the stage from, or the program if
// from is empty. It is not named after the case, which would give away a hidden one.
func (t *trial) fileFor(from adapter.Op) string {
	stage, isStage := t.suite.pipeline.Find(from)
	if !isStage {
		return "program" + path.Ext(t.name)
	}
	return cmp.Or(stage.Output, from.Name()+".out")
}
