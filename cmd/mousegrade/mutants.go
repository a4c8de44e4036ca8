package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/author/explore"
	"github.com/mousegrade/mousegrade/internal/author/mutate"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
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
		if err := mutantScript(a, m.save).Check(); err != nil {
			return fmt.Errorf("--save: %w", err)
		}
	}
	return nil
}

func mutantScript(a *assignment.Assignment, path string) explore.Script {
	return explore.Script{Path: path, Pipeline: a.Rubric.Pipeline, FoundBy: "audit"}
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
	survivors := result.With(mutate.Survived)
	slices.SortStableFunc(survivors, func(a, b mutate.Mutant) int { return cmp.Or(strings.Compare(a.File, b.File), a.From-b.From) })
	places, err := m.place(a, survivors)
	if err != nil {
		return err
	}
	printMutants(w, result, survivors, places)
	left, err := m.saveProofs(w, a, survivors, places)
	switch unjudged := result.With(mutate.Unjudged); {
	case err != nil:
		return graderFailed(err)
	case len(unjudged) > 0:
		first := unjudged[0]
		return graderFailed(fmt.Errorf("%s could not be judged, such as that of %s:%d: %s", amount(len(unjudged), "mutant"), first.File, first.Line, first.Problem))
	case len(result.With(mutate.NotBuilt)) == len(result.Mutants):
		return graderFailed(errors.New("no mutant could be built, so nothing was tested"))
	case left > 0:
		return exitError{code: exitFault}
	}
	return nil
}

func (m *mutation) try(cmd *cobra.Command, a *assignment.Assignment) (result mutate.Result, err error) {
	trial := mutate.Trial{Assignment: a, Count: m.count, Seed: m.seed}
	if m.save != "" {
		trial.Programs = cmp.Or(m.programs, defaultPrograms(a))
	}
	if trial.Cache, err = m.openCache(); err != nil {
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

func (m *mutation) openCache() (*cache.Cache, error) {
	if m.tools.NoCache {
		return nil, nil
	}
	root, err := cache.Root()
	if err != nil {
		return nil, err
	}
	return cache.Open(filepath.Join(root, "results"))
}

// place says where the proof of each survivor goes. One without a proof gets the zero value.
func (m *mutation) place(a *assignment.Assignment, survivors []mutate.Mutant) (places []mutate.Place, err error) {
	places = make([]mutate.Place, len(survivors))
	for i, s := range survivors {
		switch {
		case s.Proof == nil:
		case m.save == besideCases:
			if places[i], err = s.Place(a); err != nil {
				return nil, fmt.Errorf("--save: %w; give the path of a script", err)
			}
		default:
			script, _ := scriptID(m.where.Suites, m.save)
			addition := s.Proof.Addition()
			places[i] = mutate.Place{Addition: addition, Script: m.save, ID: script + "/" + addition.Name}
		}
	}
	return places, nil
}

func printMutants(w io.Writer, r mutate.Result, survivors []mutate.Mutant, places []mutate.Place) {
	unbuilt := len(r.With(mutate.NotBuilt))
	fmt.Fprintf(w, "Mutants graded: %d, of %d possible changes", len(survivors)+len(r.With(mutate.Caught)), r.Possible)
	if unbuilt > 0 {
		fmt.Fprintf(w, "; %d more did not build", unbuilt)
	}
	if r.Resumed > 0 {
		fmt.Fprintf(w, "; %d are from an earlier run", r.Resumed)
	}
	fmt.Fprintf(w, "\nMutants that lost no points: %d\n", len(survivors))
	for i, s := range survivors {
		const width = 160
		fmt.Fprintf(w, "  %s:%d: %s\n    - %s\n", s.File, s.Line, s.Kind, textfile.Clip(s.Before, width))
		if s.Kind != mutate.Statement {
			fmt.Fprintf(w, "    + %s\n", textfile.Clip(s.After, width))
		}
		if place := places[i]; place.Item != "" {
			fmt.Fprintf(w, "    caught by the new case %s, in the item %s\n", place.ID, place.Item)
		} else if place.ID != "" {
			fmt.Fprintf(w, "    caught by the new case %s\n", place.ID)
		}
	}
}

// saveProofs returns how many survivors are left without a case.
func (m *mutation) saveProofs(w io.Writer, a *assignment.Assignment, survivors []mutate.Mutant, places []mutate.Place) (left int, err error) {
	byScript := map[string][]explore.Addition{}
	for _, place := range places {
		if place.ID == "" {
			left++
		} else {
			byScript[place.Script] = append(byScript[place.Script], place.Addition)
		}
	}
	switch {
	case len(survivors) == 0:
		return 0, nil
	case m.save == "":
		fmt.Fprintln(w, "Each is a gap in the suites, or a change that makes no difference. Add --save to look for cases that catch them.")
		return left, nil
	case m.save != besideCases:
		err = saveCases(w, *m.where, mutantScript(a, m.save), byScript[m.save])
	default:
		for _, path := range slices.Sorted(maps.Keys(byScript)) {
			added, err := mutantScript(a, path).Add(byScript[path])
			if err != nil {
				return left, fmt.Errorf("--save: %w", err)
			}
			fmt.Fprintf(w, "Added %s to %s.\n", amount(added, "new case"), path)
		}
	}
	if left < len(survivors) {
		fmt.Fprintln(w, "Read the new cases before you grade with them: they expect what your solution does, also where the handout leaves that open.")
	}
	if left > 0 {
		fmt.Fprintf(w, "No program was found for %s. Such a change may make no difference.\n", amount(left, "mutant"))
	}
	return left, err
}
