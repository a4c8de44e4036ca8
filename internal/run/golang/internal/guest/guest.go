// Package guest is linked with one stage of a submission, and answers the
// requests of package supervisor. A guest exits after one request, unless its
// main function calls Serve.
//
// The instructor's toolchain compiles it, so it keeps to Go 1.23.
package guest

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/golang/internal/frame"
	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

// Lex answers with the student's lexer. An error is its constructor's.
func Lex(lexer stage.Lexer, err error) {
	check(err)
	var c frame.Codec
	count := 0
	for lexeme, err := range lexer.Lex(request.Source) {
		check(err)
		if count++; count > request.Limits.Lexemes {
			fail("hang", fmt.Sprintf("did not finish: gave more than %d lexemes and no EOF", request.Limits.Lexemes))
		}
		sent := wire.FromLexeme(lexeme)
		c.Out = c.Out[:0]
		c.Lexeme(&sent)
		emit(frame.Progress, c.Out)
		if lexeme.Token == stage.EOF {
			// Not break: a lexer that ignores what yield returns would panic.
			finish(wire.Reply{})
		}
	}
	finish(wire.Reply{})
}

// Parse answers with the student's parser.
func Parse(parser stage.Parser, err error) {
	check(err)
	tree, err := parser.Parse(replay)
	check(err)
	nodes, err := wire.Flatten(tree, request.Limits.Nodes)
	if err != nil {
		fail("output", err.Error())
	}
	finish(wire.Reply{Tree: nodes})
}

// replay ends with one EOF or one error, as a stage.Lexer's sequence does.
func replay(yield func(stage.Lexeme, error) bool) {
	for _, sent := range request.Lexemes {
		if lexeme := sent.Stage(); !yield(lexeme, nil) || lexeme.Token == stage.EOF {
			return
		}
	}
	if request.LexError != "" {
		yield(stage.Lexeme{}, errors.New(request.LexError))
		return
	}
	yield(stage.Lexeme{Label: "eof", Token: stage.EOF}, nil)
}

// Run answers with the student's interpreter.
func Run(interpreter stage.Interpreter, err error) {
	check(err)
	tree, _ := wire.Tree(request.Tree) // the grader flattened it
	check(interpreter.Run(context.Background(), tree, strings.NewReader(request.Input), &output{room: request.Limits.Output}))
	finish(wire.Reply{})
}

type output struct{ room int64 }

func (o *output) Write(p []byte) (int, error) {
	fits := min(int64(len(p)), o.room)
	o.room -= fits
	if fits > 0 {
		emit(frame.Progress, p[:fits])
	}
	if fits < int64(len(p)) {
		fail("output", fmt.Sprintf("printed more than %d bytes", request.Limits.Output))
	}
	return len(p), nil
}

func check(err error) {
	if err != nil {
		fail("error", err.Error())
	}
}

func fail(kind, message string) {
	finish(wire.Reply{Fault: &wire.Fault{Kind: kind, Message: message}})
}
