// Mousegrade grades the lexers, parsers and interpreters of programming-language courses.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// The exit codes.
const (
	exitFault       = 1 // a score is too low, or the program or suite under test is at fault
	exitWrongCall   = 2 // also a bad rubric or suite
	exitGrader      = 3 // the grader failed, on some submission or altogether
	exitInterrupted = 130
)

// version is set by the release script.
var version string

func main() {
	// The ballast keeps a small heap from being collected every few megabytes. It is never touched.
	ballast := make([]byte, 16<<20)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	code := execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	runtime.KeepAlive(ballast)
	os.Exit(code)
}

// An exitError ends the command with a code, when all has been said. Any other
// error is a wrong call, unless it matches adapter.ErrGrader.
type exitError struct{ code int }

func (e exitError) Error() string { return fmt.Sprint("exit code ", e.code) }

var graderFailed = adapter.GraderFailed

func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := rootCommand()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	exit, silent := errors.AsType[exitError](err)
	code := exitWrongCall
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		if isTerminal(stderr) {
			fmt.Fprint(stderr, clearLine) // over the progress bar
		}
		code, err = exitInterrupted, errors.New("interrupted")
	case silent:
		return exit.code
	case errors.Is(err, adapter.ErrGrader):
		code = exitGrader
	}
	fmt.Fprintln(stderr, "mousegrade:", err)
	return code
}

func rootCommand() *cobra.Command {
	root := gradeCommand()
	root.Version = versionText()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	root.AddCommand(stageCommands()...)
	root.AddCommand(
		auditCommand(),
		bundleCommand(),
		doctorCommand(),
		exploreCommand(),
		initCommand(),
		mergeCommand(),
		newCommand(),
		packCommand(),
	)
	return root
}

func versionText() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}

func isTerminal(stream any) bool {
	f, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

func useColour(w io.Writer) bool {
	return isTerminal(w) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
}
