// Package guest is linked with one stage of a submission, and answers one
// request in a process of its own. See package supervisor for the other side.
//
// The instructor's toolchain compiles it, so it keeps to Go 1.23.
package guest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

const (
	// maxStack is eight times a JVM's, and small enough to overflow quickly.
	maxStack = 8 << 20
	// Unable is the exit code of a guest that could not prepare its case.
	Unable = 125
)

var (
	request wire.Request
	// progress takes lexemes and output at once, so that they outlast os.Exit
	// and fatal errors.
	progress *os.File
	verdict  *os.File
	ending   sync.Mutex
)

// Attach reads the request. It must run before the student's initialisers,
// which it does from the init function of a package that theirs imports.
func Attach() {
	null, err := os.OpenFile(os.DevNull, os.O_RDWR, 0)
	if err == nil {
		verdict, err = os.OpenFile(os.Args[1], os.O_WRONLY, 0)
	}
	if err == nil {
		err = json.NewDecoder(os.Stdin).Decode(&request)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(Unable)
	}
	write(verdict, []byte("\n")) // from here on, whatever happens is the student's doing
	progress = os.Stdout
	os.Stdin, os.Stdout, os.Stderr, os.Args = null, null, null, []string{request.Op}
	debug.SetMaxStack(maxStack)
	work.steps = request.Limits.Steps
}

// Lex answers with the student's lexer. An error is its constructor's.
func Lex(lexer stage.Lexer, err error) {
	check(err)
	count := 0
	for lexeme, err := range lexer.Lex(request.Source) {
		check(err)
		if count++; count > request.Limits.Lexemes {
			fail("hang", fmt.Sprintf("did not finish: gave more than %d lexemes and no EOF", request.Limits.Lexemes))
		}
		send(progress, wire.FromLexeme(lexeme))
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
		write(progress, p[:fits])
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

// finish ends the process, which no deferred call can recover from.
func finish(reply wire.Reply) {
	ending.Lock()
	if work.overrun != nil {
		reply = wire.Reply{Fault: work.overrun}
	}
	send(verdict, reply)
	os.Exit(0)
}

func send(to *os.File, message any) {
	line, _ := json.Marshal(message) // strings and numbers always can be
	write(to, append(line, '\n'))
}

func write(to *os.File, data []byte) {
	if _, err := to.Write(data); err != nil {
		// A full disk is not the student's doing, and an empty verdict says so.
		_ = verdict.Truncate(0)
		os.Exit(Unable)
	}
}
