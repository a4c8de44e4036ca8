package run

import (
	"context"
	"fmt"
	"io"
	"iter"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Stages puts a program behind the three stage interfaces. What the program
// does wrong is a *stage.Error, and any other error is the grader's.
type Stages struct {
	Context context.Context // for Lex and Parse, whose interfaces take none
	Build   *adapter.Build
	Limits  adapter.Limits
}

// Lex implements stage.Lexer.
func (s Stages) Lex(source string) iter.Seq2[stage.Lexeme, error] {
	return func(yield func(stage.Lexeme, error) bool) {
		reply, err := s.do(s.Context, adapter.Request{Op: adapter.Lex, Source: source})
		for _, lexeme := range reply.Lexemes {
			if !yield(lexeme, nil) {
				return
			}
		}
		if err != nil {
			yield(stage.Lexeme{}, err)
		}
	}
}

// Parse implements stage.Parser.
func (s Stages) Parse(lexemes iter.Seq2[stage.Lexeme, error]) (*stage.Node, error) {
	req := adapter.Request{Op: adapter.Parse}
	var lexError error
	for lexeme, err := range lexemes {
		if lexError = err; err != nil {
			req.LexError = err.Error()
			break
		}
		req.Lexemes = append(req.Lexemes, lexeme)
	}
	reply, err := s.do(s.Context, req)
	if lexError != nil && reply.Fault != nil && reply.Fault.Kind == adapter.Raised {
		return nil, lexError
	}
	return reply.Tree, err
}

// Run implements stage.Interpreter. It reads all of in first, as a worker gets
// its input with the request.
func (s Stages) Run(ctx context.Context, tree *stage.Node, in io.Reader, out io.Writer) error {
	const maxInput = 4 << 20
	input, err := io.ReadAll(io.LimitReader(in, maxInput+1))
	if err != nil {
		return err
	}
	if len(input) > maxInput {
		return stage.Errorf(stage.Position{}, "a submitted interpreter takes at most %d MiB of input", maxInput>>20)
	}
	reply, err := s.do(ctx, adapter.Request{Op: adapter.Run, Tree: tree, Input: string(input)})
	if _, writeErr := io.WriteString(out, reply.Output); writeErr != nil {
		return writeErr
	}
	return err
}

func (s Stages) do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	req.Limits = s.Limits
	reply, err := s.Build.Runner.Do(ctx, req)
	f := reply.Fault
	switch {
	case err != nil || f == nil:
		return reply, err
	case f.Kind == adapter.NotBuilt:
		return reply, stage.Errorf(f.Pos, "the %s could not be built:\n%s", req.Op.Name(), s.Build.Broken[req.Op])
	}
	where := ""
	if f.File != "" {
		where = fmt.Sprintf(" (%s:%d)", f.File, f.Line)
	}
	return reply, stage.Errorf(f.Pos, "%s: %s%s", req.Op.Name(), f.Message, where)
}
