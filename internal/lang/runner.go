package lang

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/budget"
)

// A Runner answers requests from stages in this process. It is for trusted code:
// references, their faulty variants, and a programmer's own stages under go test.
// It is safe for concurrent use.
type Runner struct {
	Language Language
	Verb     string // what a Command request asks for
}

// Close does nothing.
func (Runner) Close() error { return nil }

// Do implements adapter.Runner.
func (p Runner) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	verb := string(req.Op)
	if req.Op == adapter.Command {
		verb = p.Verb
	}
	if !p.Language.Offers(verb) {
		return adapter.Reply{}, fmt.Errorf("the language %s cannot %s", p.Language.Name, verb)
	}
	var (
		reply adapter.Reply
		err   error
	)
	out := &output{limit: req.Limits.Output}
	limited := budget.With(ctx, req.Limits.Steps)
	switch req.Op {
	case adapter.Lex:
		reply.Lexemes, err = collect(p.Language.Lexer.Lex(req.Source), req.MaxLexemes())
	case adapter.Parse:
		reply.Tree, err = p.Language.Parser.Parse(Replay(req.Lexemes, req.LexError))
	case adapter.Run:
		err = p.Language.Interpreter.Run(limited, req.Tree, strings.NewReader(req.Input), out)
	case adapter.Command:
		var stderr strings.Builder
		reply.Exit, err = p.Language.Main(limited, Call{
			Verb: verb, Name: req.Name, Source: req.Source,
			Stdin: strings.NewReader(req.Input), Stdout: out, Stderr: &stderr,
		})
		reply.Stderr = stderr.String()
	}
	if out.full {
		err = errFlood // even if the stage ignored the failed write
	}
	reply.Output, reply.Numbers, reply.Fault = out.text.String(), out.numbers, fault(err)
	if req.Op == adapter.Command && p.Language.Edit != nil {
		reply.Output = p.Language.Edit(reply.Output)
	}
	return reply, ctx.Err()
}

// Replay yields lexemes, and then an error if lexError is set.
func Replay(lexemes []stage.Lexeme, lexError string) iter.Seq2[stage.Lexeme, error] {
	return func(yield func(stage.Lexeme, error) bool) {
		for _, lexeme := range lexemes {
			if !yield(lexeme, nil) {
				return
			}
		}
		if lexError != "" {
			yield(stage.Lexeme{}, &stage.Error{Message: lexError})
		}
	}
}

func collect(lexemes iter.Seq2[stage.Lexeme, error], most int) ([]stage.Lexeme, error) {
	var all []stage.Lexeme
	for lexeme, err := range lexemes {
		if err != nil {
			return all, err
		}
		if len(all) == most {
			return all, budget.ErrHang
		}
		if all = append(all, lexeme); lexeme.Token == stage.EOF {
			break
		}
	}
	return all, nil
}

var errFlood = errors.New("printed too much")

func fault(err error) *adapter.Fault {
	if err == nil {
		return nil
	}
	f := &adapter.Fault{Kind: adapter.Raised, Message: err.Error()}
	if located, ok := errors.AsType[*stage.Error](err); ok {
		f.Message, f.Pos = located.Message, located.Pos
	}
	switch {
	case errors.Is(err, budget.ErrHang):
		f.Kind = adapter.Hang
	case errors.Is(err, errFlood):
		f.Kind = adapter.Flood
	}
	return f
}

// output is a stage.NumberWriter that takes no more than its limit.
type output struct {
	text    strings.Builder
	numbers []int64
	limit   int64
	full    bool
}

func (o *output) Write(p []byte) (int, error) {
	if o.full = o.full || o.limit > 0 && int64(o.text.Len()+len(p)) > o.limit; o.full {
		return 0, errFlood
	}
	return o.text.Write(p)
}

func (o *output) WriteNumber(n int64) error {
	_, err := o.Write(strconv.AppendInt(nil, n, 10))
	if err == nil {
		o.numbers = append(o.numbers, n)
	}
	return err
}
