package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/textfile"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/author/explore"
	"github.com/mousegrade/mousegrade/internal/author/mutate"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

const (
	maxMutants = 100_000
	// besideCases is the value of a plain --save.
	besideCases = "beside"
)

// A mutation is the part of audit that changes the instructor's solution.
type mutation struct {
	where *assignment.Where
	tools *run.Options

	count, programs int
	seed            uint64
	save            string
}

// addMutants gives audit the flag --mutants. The mutants are tried after its own checks.
func addMutants(cmd *cobra.Command, where *assignment.Where, tools *run.Options) {
	m := &mutation{where: where, tools: tools}
	flags := cmd.Flags()
	flags.IntVar(&m.count, "mutants", 0, "try `N` small changes to the solution's source, and list those that lose no point")
	flags.StringVar(&m.save, "save", "", "add a case for each surviving mutant: beside the cases most like it, or to the script `PATH`")
	flags.Lookup("save").NoOptDefVal = besideCases
	flags.Uint64Var(&m.seed, "seed", 1, "seed `N`; the same seed gives the same mutants")
	flags.IntVar(&m.programs, "programs", 0, "with --save, try `N` programs on each stage of a surviving mutant (default as for explore)")
	cmd.Example += "\n  mousegrade audit suites/ --mutants 100 --save"

	checkArgs, audit := cmd.Args, cmd.RunE
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		args, _ = m.splitScript(args)
		return checkArgs(cmd, args)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if args, m.save = m.splitScript(args); len(args) == 1 {
			where.Suites = args[0]
		}
		if err := m.checkFlags(cmd); err != nil {
			return err
		}
		auditErr := audit(cmd, args)
		if _, hasFindings := errors.AsType[exitError](auditErr); m.count == 0 || auditErr != nil && !hasFindings {
			return auditErr
		}
		return cmp.Or(m.run(cmd), auditErr)
	}
}

// splitScript takes the PATH of "--save PATH" out of the operands, where it lands since it is optional.
func (m *mutation) splitScript(args []string) (rest []string, save string) {
	i := slices.IndexFunc(args, func(arg string) bool { return suite.IsScript(filepath.Base(arg)) })
	if m.save != besideCases || i < 0 {
		return args, m.save
	}
	return slices.Delete(slices.Clone(args), i, i+1), args[i]
}

func (m *mutation) checkFlags(cmd *cobra.Command) error {
	changed := cmd.Flags().Changed
	switch {
	case !changed("mutants") && (changed("save") || changed("seed") || changed("programs")):
		return errors.New("--save, --seed and --programs need --mutants")
	case !changed("mutants"):
		return nil
	case m.count < 1 || m.count > maxMutants:
		return fmt.Errorf("--mutants is a number from 1 to %d", maxMutants)
	case changed("programs") && !changed("save"):
		return errors.New("--programs needs --save")
	case changed("programs") && (m.programs < 1 || m.programs > maxRandomPrograms):
		return fmt.Errorf("--programs is a number from 1 to %d", maxRandomPrograms)
	}
	a, err := assignment.Locate(*m.where)
	switch {
	case err != nil:
		return err
	case a.Solution == "":
		return errors.New("--mutants needs a solution of your own, named under reference in the rubric; a built-in language has faulty variants, which audit grades anyway")
	case m.save == besideCases && m.where.Suites == "":
		return errors.New("--save needs SUITES, a folder on disk, or the path of a script")
	case changed("save") && m.save != besideCases:
		if err := mutate.Script(a, m.save).Check(); err != nil {
			return fmt.Errorf("--save: %w", err)
		}
	}
	return nil
}

func (m *mutation) run(cmd *cobra.Command) error {
	a, err := assignment.Load(*m.where)
	if err != nil {
		return err
	}
	result, err := m.try(cmd, a)
	if errors.Is(err, mutate.ErrNoSource) {
		return fmt.Errorf("--mutants: the solution %s has %w; tests and generated files are left alone, and the languages are %s",
			a.Solution, err, strings.Join(mutate.Languages(), ", "))
	}
	w := cmd.OutOrStdout()
	if errors.Is(err, mutate.ErrSolutionFails) {
		fmt.Fprintf(w, "No mutants were graded, since %v.\n", err)
		return exitError{code: exitFault}
	}
	if err != nil {
		return err
	}
	summary, err := result.Summarize(a, m.destination())
	if err != nil {
		return err
	}
	summary.Print(w)
	left, err := summary.Save(w)
	switch unjudged := result.With(mutate.Unjudged); {
	case err != nil:
		return graderFailed(err)
	case len(unjudged) > 0:
		first := unjudged[0]
		return graderFailed(fmt.Errorf("%s could not be judged, such as that of %s:%d: %s", textfile.Amount(len(unjudged), "mutant"), first.File, first.Line, first.Problem))
	case len(result.With(mutate.NotBuilt)) == len(result.Mutants):
		return graderFailed(errors.New("no mutant could be built, so nothing was tested"))
	case left > 0:
		return exitError{code: exitFault}
	}
	return nil
}

func (m *mutation) destination() mutate.Destination {
	if m.save == besideCases {
		return mutate.Destination{Beside: true}
	}
	return mutate.Destination{Script: m.save, Where: *m.where}
}

func (m *mutation) try(cmd *cobra.Command, a *assignment.Assignment) (result mutate.Result, err error) {
	trial := mutate.Trial{Assignment: a, Count: m.count, Seed: m.seed}
	if m.save != "" {
		trial.Programs = cmp.Or(m.programs, explore.DefaultPrograms(a))
	}
	if trial.Cache, err = m.tools.OpenCache(); err != nil {
		return result, graderFailed(err)
	}
	tools := *m.tools
	tools.NoCache = true // the builds and replies of so many mutants would crowd out those of grading
	builder, err := run.New(a.RunConfig(), tools)
	if err != nil {
		return result, err
	}
	defer builder.Close()
	if trial.Solution, err = run.ReadSolution(a.RunConfig()); err != nil {
		return result, err
	}
	if trial.Key, err = builder.ReferenceKey(cmd.Context()); err != nil {
		return result, graderFailed(err)
	}
	trial.Reference = builder.Reference()
	trial.Build = func(ctx context.Context, work *intake.Submission) (*adapter.Build, error) {
		return builder.Open(ctx, work, nil)
	}
	stderr := cmd.ErrOrStderr()
	trial.Progress = func(done, total int) {
		if isTerminal(stderr) {
			fmt.Fprintf(stderr, "%stried %d of %d mutants", clearLine, done, total)
		} else if total >= 20 && done*10/total > (done-1)*10/total {
			fmt.Fprintf(stderr, "tried %d of %d mutants\n", done, total)
		}
	}
	if isTerminal(stderr) {
		trial.Progress(0, m.count)
		defer fmt.Fprint(stderr, clearLine)
	}
	return trial.Run(cmd.Context())
}
