// Package adapter says how the grader talks to an implementation of a
// language. The packages scala, golang and command turn a submission into a Runner.
//
// Throughout, what the student's code does wrong is a Fault, and an error is
// a failure of the grader: it is never scored and never cached.
package adapter

import (
	"context"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/course/intake"
)

// An Adapter builds the submissions of one kind. It is safe for concurrent
// use, and starts no process until it is needed.
type Adapter interface {
	// Toolchain identifies the tools that would build and run src, for cache
	// keys. It is quick. If a tool is missing, the error says how to get it.
	Toolchain(ctx context.Context, src Source) (string, error)
	// Build compiles src. Code that does not compile is no error.
	Build(ctx context.Context, src Source) (*Build, error)
	// Close stops whatever was kept warm.
	Close() error
}

// A Form says how the rubric wants one accepted set of files to be built and run.
type Form struct {
	Adapter string
	Build   [][]string
	Run     []string
}

// A Source is a submission, with the rubric's commands and limits for it.
type Source struct {
	Files  []intake.File
	Build  [][]string // commands, for the command adapter
	Run    []string   // likewise; the argument "FILE" stands for the case's program
	Limits Limits

	// Commands are those that requests may name, so that their tools are known
	// before the build. Unless one of them has the word "PROGRAM", the
	// submission needs no command of its own to run it.
	Commands [][]string
	// Manifest, if it is set, is the text of a manifest that the instructor wrote
	// for this submission. It is trusted, and replaces the submission's own.
	Manifest  string
	Toolchain Toolchain
}

// A Toolchain is what a rubric adds to the confinement of every build and case.
type Toolchain struct {
	Read []string // absolute paths
	Env  map[string]string
}

// A Build is a submission that is ready to run. The caller closes its Runner.
type Build struct {
	Runner Runner
	// Broken holds the compiler's message, or what is missing, for each Op
	// that cannot be served. The Runner is not asked for those.
	Broken map[Op]string
	// Keys holds, for an Op, a digest of all the student's code that can
	// affect it. Replies are reused while the key stays the same.
	Keys  map[Op]string
	Notes []string
	// Concurrent means that the Runner can answer several requests at once.
	Concurrent bool
	// Busy holds each Op on whose requests the Runner has begun unasked. Its replies
	// take a while to come, so a caller does well to ask for the others first.
	Busy map[Op]bool
	// Prove, if it is set, runs a known-good program with the same tools in the
	// same confinement. It is called when no case has passed. An error means that
	// the machine is at fault and not the student.
	Prove func(context.Context) error
}

// A Runner answers requests, one at a time, each from fresh state.
type Runner interface {
	Do(ctx context.Context, req Request) (Reply, error)
	Close() error
}

// A BatchRunner can also be given many requests at once, so that its process
// need not be woken for each.
type BatchRunner interface {
	Runner
	// DoAll calls answered in order, with what Do would return. It stops at the
	// first request that goes wrong in any way but a Fault; Do then tells why.
	DoAll(ctx context.Context, reqs []Request, answered func(i int, reply Reply))
}

// An Op is something that a Runner can be asked to do.
type Op string

// The three stages, and a whole program that is run on a file.
const (
	Lex     Op = "lex"
	Parse   Op = "parse"
	Run     Op = "run"
	Command Op = "command"
)

// A Request holds the inputs of one operation, and never an expected value.
type Request struct {
	Op       Op
	Name     string         // Command: the file's name
	Source   string         // Lex and Command
	Lexemes  []stage.Lexeme // Parse
	LexError string         // Parse: if set, asking for a lexeme beyond the last raises this
	Tree     *stage.Node    // Run
	Input    string         // Run and Command
	Limits   Limits

	// The rest is for Command only.

	// Commands, if there are any, are run in turn in the case's folder, in place of
	// the submission's own. "FILE" stands for Name, and "PROGRAM" for the
	// submission's own command without its FILE. The last one gets Args and Input.
	// If Name is empty, no file is written for Source.
	Commands [][]string
	Args     []string          // further arguments: before FILE, or last if there is no FILE
	Files    map[string]string // further files, put beside the program
	Collect  []string          // files that are read back after the run
}

// MaxLexemes is how many lexemes a lexer may give for the request's source.
// No language has that many, so a lexer that gets there is not advancing.
func (r Request) MaxLexemes() int { return 2*len(r.Source) + 8 }

// WithoutPositions returns a copy of lexemes with labels and tokens only.
func WithoutPositions(lexemes []stage.Lexeme) []stage.Lexeme {
	bare := make([]stage.Lexeme, len(lexemes))
	for i, lexeme := range lexemes {
		bare[i] = stage.Lexeme{Label: lexeme.Label, Token: lexeme.Token}
	}
	return bare
}

// A Reply holds what came out, also what came out before a Fault.
type Reply struct {
	Lexemes []stage.Lexeme // Lex
	Tree    *stage.Node    // Parse
	Output  string         // Run and Command
	Numbers []int64        // Run, by a reference: the numbers in Output that the program computed
	Stderr  string         // Command
	Exit    int            // Command; an exit code is no Fault
	Fault   *Fault

	// Files holds those of Request.Collect that the run left.
	Files map[string]string
	// Stopped counts from 1 the command that failed before the last of
	// Request.Commands, and is 0 if none did. The other fields are then that command's.
	Stopped int
}

// A Fault is why student code gave no result.
type Fault struct {
	Kind    Kind
	Message string // the same in every run: no addresses, times or scratch paths
	File    string // the student's own file and line, if known
	Line    int
	Pos     stage.Position // the place in the program, if a reference found the fault
}

// A Kind classifies faults. Only Raised counts as reporting an error.
type Kind string

// The kinds of fault.
const (
	Raised   Kind = "error"    // threw, panicked, returned an error, or exited with a code other than 0
	Hang     Kind = "hang"     // did not finish
	Memory   Kind = "memory"   // used too much memory
	Stack    Kind = "stack"    // overflowed the stack
	Flood    Kind = "output"   // printed or returned too much
	Crash    Kind = "crash"    // ended without a result, or does not fit the interface
	Garbled  Kind = "protocol" // sent a reply that breaks the protocol
	NotBuilt Kind = "build"    // is missing or does not compile
)

// A Tool is one line of a toolchain report.
type Tool struct {
	Name  string
	Found string // version and place; empty if it is missing
	Fix   string // the command that installs it
}
