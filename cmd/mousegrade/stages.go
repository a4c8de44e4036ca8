package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
	"github.com/mousegrade/mousegrade/internal/run"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

type stageFlags struct {
	lang                       string
	lexer, parser, interpreter string
	use                        map[string]string
	tools                      run.Options
}

// stageCommands returns lex, parse and run.
func stageCommands() []*cobra.Command {
	commands := []*cobra.Command{
		{Use: "lex FILE", Short: "Print the lexemes of a program",
			Example: "  mousegrade lex sum.mouse\n  mousegrade lex --lang scheme fact.scm"},
		{Use: "parse FILE", Short: "Print the parse tree of a program",
			Example: "  mousegrade parse sum.mouse\n  mousegrade parse --lexer ./in-go --parser mouse.zip sum.mouse"},
		{Use: "run FILE", Short: "Run a program",
			Example: "  echo 5 | mousegrade run sum.mouse\n  echo 5 | mousegrade run --interpreter . sum.mouse"},
	}
	for _, cmd := range commands {
		f := &stageFlags{}
		cmd.Long = cmd.Short + ", with the reference's stages unless others are named.\nExits with 1 if the program is at fault."
		cmd.Args, cmd.RunE = operands(1, 1), f.run
		choiceFlag(cmd, &f.lang, "lang", builtin.Default().Language.Name, "`LANGUAGE` of the program", builtin.Names())
		substituteFlags(cmd, &f.lexer, &f.parser, &f.interpreter)
		useFlag(cmd, &f.use)
		toolFlags(cmd, &f.tools)
	}
	return commands
}

func (f *stageFlags) run(cmd *cobra.Command, args []string) error {
	entry, err := builtin.Find(f.lang)
	if err != nil {
		return err
	}
	language := entry.Language
	if !language.Offers(cmd.Name()) {
		return fmt.Errorf("the language %s has no stage for %s", language.Name, cmd.Name())
	}
	source, err := readProgram(args[0])
	if err != nil {
		return err
	}
	stdout := bufio.NewWriter(cmd.OutOrStdout())
	call := lang.Call{
		Verb: cmd.Name(), Name: args[0], Source: source, Stdout: stdout,
		Stdin: flushFirst{stdout, cmd.InOrStdin(), nil}, Stderr: flushFirst{stdout, nil, cmd.ErrOrStderr()},
	}
	if f.lexer+f.parser+f.interpreter != "" || len(f.use) > 0 {
		closeAll, err := f.mixIn(cmd, &language, &call)
		defer closeAll()
		if err != nil {
			return err
		}
	}
	code, err := language.Main(cmd.Context(), call)
	if err = errors.Join(err, stdout.Flush()); err != nil || code == 0 {
		return graderFailed(err)
	}
	return exitError{code: code}
}

// mixIn replaces the stages of language that the flags take from submissions.
func (f *stageFlags) mixIn(cmd *cobra.Command, language *lang.Language, call *lang.Call) (closeAll func(), err error) {
	closeAll = func() {}
	a, err := assignment.Locate(assignment.Where{Name: language.Name})
	if err != nil {
		return closeAll, err
	}
	builder, err := run.New(a.RunConfig(), f.tools)
	if err != nil {
		return closeAll, err
	}
	closeAll = func() { _ = builder.Close() }
	substitutes, err := builder.ReadSubstitutes(run.Choices(f.use, f.lexer, f.parser, f.interpreter))
	if err != nil {
		return closeAll, err
	}
	build, err := builder.Open(cmd.Context(), nil, substitutes)
	if err != nil {
		return closeAll, graderFailed(err)
	}
	closeAll = func() { _ = errors.Join(build.Runner.Close(), builder.Close()) }
	// The rubric's limits are made for the suites' small programs.
	within := func(factor int64) run.Stages {
		limits := a.Rubric.Limits
		limits.Steps, limits.Allocation, limits.Output = factor*limits.Steps, factor*limits.Allocation, 16*limits.Output
		return run.Stages{Context: cmd.Context(), Build: build, Limits: limits}
	}
	submitted := within(1 + int64(len(call.Source)>>10))
	if substitutes[adapter.Run] != nil && call.Verb == "run" {
		call.Stdin = inputForWorker(cmd, *language, *call)
		language.Interpreter = within(100)
	}
	if substitutes[adapter.Lex] != nil {
		language.Lexer = submitted
	}
	if substitutes[adapter.Parse] != nil {
		language.Parser = submitted
	}
	if substitutes[adapter.Lex] != nil || substitutes[adapter.Parse] != nil || substitutes[adapter.Run] != nil {
		run.NoticeConfinement(cmd.ErrOrStderr())
	}
	return closeAll, nil
}

// inputForWorker spares a person at a terminal from waiting on a program that
// reads nothing. A submitted interpreter gets all of its input before it starts.
func inputForWorker(cmd *cobra.Command, reference lang.Language, call lang.Call) io.Reader {
	if !isTerminal(cmd.InOrStdin()) {
		return call.Stdin
	}
	probe := strings.NewReader("\n")
	call.Stdin, call.Stdout, call.Stderr = probe, io.Discard, io.Discard
	if _, err := reference.Main(cmd.Context(), call); err == nil && probe.Len() > 0 {
		return strings.NewReader("")
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "Type all of the program's input, one number a line, and end it with Ctrl-D (Ctrl-Z on Windows).")
	return cmd.InOrStdin()
}

func readProgram(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, lang.MaxSource+1))
	if len(data) > lang.MaxSource {
		return "", fmt.Errorf("%s is larger than the limit of %d MiB", path, lang.MaxSource>>20)
	}
	return textfile.Decode(data), err
}

// flushFirst shows pending output, such as a prompt, before input is read or an
// error is written.
type flushFirst struct {
	pending *bufio.Writer
	r       io.Reader
	w       io.Writer
}

func (f flushFirst) Read(p []byte) (int, error) {
	if err := f.pending.Flush(); err != nil {
		return 0, err
	}
	return f.r.Read(p)
}

func (f flushFirst) Write(p []byte) (int, error) {
	if err := f.pending.Flush(); err != nil {
		return 0, err
	}
	return f.w.Write(p)
}
