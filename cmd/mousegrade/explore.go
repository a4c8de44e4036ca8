package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/author/explore"
	"github.com/mousegrade/mousegrade/internal/files/shellword"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

const (
	maxRandomPrograms = 1_000_000
	maxGivenProgram   = 2000 // bytes; a longer one could pass the rubric's limits in a correct solution
)

const defaultProgramsHelp = " (default 3000, or 300 with named stages, or 40 for Mouse)"

// A program on the command line keeps to one line.
var (
	escape   = strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\t", `\t`)
	unescape = strings.NewReplacer(`\\`, `\`, `\n`, "\n", `\t`, "\t")
)

type exploration struct {
	where   assignment.Where
	tools   run.Options
	options lang.Generation

	target, only, save   string
	program, input, like string

	ops    []adapter.Op
	given  *lang.Case // nil unless --program is set
	script explore.Script
}

func exploreCommand() *cobra.Command {
	e := &exploration{}
	cmd := &cobra.Command{
		Use:   "explore [SUITES] TARGET",
		Short: "Shrink failed cases, and look for bugs that the suites miss",
		Long: `Compare one submission with the reference on programs made from those of the suites,
and shrink each disagreement to a minimal program, starting with the cases that it fails.
It never changes a score. Exits with 1 if there is a disagreement.`,
		Example: "  mousegrade explore .\n  mousegrade explore mouse.zip --only parser --seed 7 --programs 5000\n" +
			"  mousegrade explore suites/ handin.zip --save suites/advisory/found.txtar",
		Args: operands(1, 2),
		RunE: e.run,
	}
	assignmentFlags(cmd, &e.where)
	toolFlags(cmd, &e.tools)
	flags := cmd.Flags()
	flags.StringVar(&e.only, "only", "", "explore one `STAGE` of the rubric, such as lexer")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("only", e.completeStage))
	flags.Uint64Var(&e.options.Seed, "seed", 1, "seed `N`; the same seed gives the same programs")
	flags.IntVar(&e.options.Random, "programs", 0, "try `N` random programs on each stage"+defaultProgramsHelp)
	flags.BoolVar(&e.options.All, "all", false, "also try behaviour that carries no points")
	flags.StringVar(&e.save, "save", "", "add the disagreements as cases to the txtar script at `PATH`")
	flags.StringVar(&e.program, "program", "", "try just the program `TEXT`, in which \\n is a line end")
	flags.StringVar(&e.input, "input", "", "the input `TEXT` for --program")
	flags.StringVar(&e.like, "like", "", "judge --program in the way of the case `ID`")
	return cmd
}

func (e *exploration) completeStage(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) == 2 {
		e.where.Suites = args[0]
	}
	a, err := explore.Load(e.where)
	if err != nil {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return stageNames(explore.Stages(a)), cobra.ShellCompDirectiveNoFileComp
}

func stageNames(ops []adapter.Op) (names []string) {
	for _, op := range ops {
		names = append(names, op.Name())
	}
	return names
}

func (e *exploration) run(cmd *cobra.Command, args []string) error {
	e.where.Suites, e.target = suitesAndTarget(args)
	a, err := explore.Load(e.where)
	if err != nil {
		return err
	}
	if !a.HasReference() {
		return fmt.Errorf("explore needs the solution, which says what a new program means, and there is none at %s", a.Solution)
	}
	if err := e.readFlags(cmd, a); err != nil {
		return err
	}
	builder, err := run.New(a.RunConfig(), e.tools)
	if err != nil {
		return err
	}
	defer builder.Close()
	builder.Cache = nil // builds are still cached, but these many replies would crowd out those of grading
	work, err := builder.ReadOne(e.target)
	if err != nil {
		return err
	}
	run.NoticeConfinement(cmd.ErrOrStderr())
	build, err := builder.Open(cmd.Context(), work, nil)
	if err != nil {
		return graderFailed(err)
	}
	defer build.Runner.Close()
	return e.stages(cmd, explore.Explorer{Assignment: a, Student: build.Runner, Reference: builder.Reference(), Generation: e.options}, build.Broken)
}

func (e *exploration) readFlags(cmd *cobra.Command, a *assignment.Assignment) error {
	all, hasGenerator := explore.Stages(a), a.Reference.Grammar != nil
	e.ops = slices.DeleteFunc(slices.Clone(all), func(op adapter.Op) bool { return e.only != "" && !strings.EqualFold(e.only, op.Name()) })
	if !cmd.Flags().Changed("programs") {
		e.options.Random = explore.DefaultPrograms(a)
	}
	given := cmd.Flags().Changed("program")
	switch {
	case len(all) == 0:
		return errors.New("the suites have no visible case with a program, so there is nothing to make new ones from")
	case len(e.ops) == 0:
		return fmt.Errorf("--only is %s, not %q", alternatives(stageNames(all)), e.only)
	case e.options.Random < 0 || e.options.Random > maxRandomPrograms:
		return fmt.Errorf("--programs is a number from 0 to %d", maxRandomPrograms)
	case given && len(e.ops) > 1:
		return errors.New("--program needs --only, to name the stage")
	case e.input != "" && (!given || e.ops[0] == adapter.Lex || e.ops[0] == adapter.Parse):
		return errors.New("--input needs --program, and a stage that runs it")
	case e.like != "" && (!given || hasGenerator):
		return errors.New("--like needs --program, and is not for Mouse, whose programs are all judged in one way")
	case len(e.program) > maxGivenProgram:
		return fmt.Errorf("--program takes at most %d bytes", maxGivenProgram)
	case given:
		e.given = &lang.Case{Source: unescape.Replace(e.program), Input: unescape.Replace(e.input), Like: e.like}
	}
	e.script = explore.Script{Path: e.save, Pipeline: a.Rubric.Pipeline, FoundBy: "explore"}
	if cmd.Flags().Changed("save") {
		if err := e.script.Check(); err != nil {
			return fmt.Errorf("--save: %w", err)
		}
	}
	return nil
}

// alternatives joins words as in "a, b or c".
func alternatives(words []string) string {
	last := len(words) - 1
	return strings.TrimPrefix(strings.Join(words[:last], ", ")+" or "+words[last], " or ")
}

// stages prints each stage's outcome as soon as it is known.
func (e *exploration) stages(cmd *cobra.Command, explorer explore.Explorer, broken map[adapter.Op]string) error {
	w := cmd.OutOrStdout()
	var cases []explore.Addition
	shown := map[string]bool{} // compilers' messages
	broken[suite.WholePipeline] = broken[adapter.Command]
	for _, op := range e.ops {
		if message := broken[op]; message != "" {
			fmt.Fprintf(w, "%s: could not be built\n", op.Name())
			if !shown[message] {
				if err := report.Explain(w, report.Failure{Message: message}, useColour(w)); err != nil {
					return graderFailed(err)
				}
			}
			shown[message] = true
			continue
		}
		outcome, err := e.stage(cmd, explorer, op)
		if _, isUnfit := errors.AsType[explore.UnfitError](err); isUnfit {
			return fmt.Errorf("--program: %w", err)
		}
		if err == nil || len(outcome.Findings) > 0 {
			err = errors.Join(outcome.Print(w, op, e.replay, useColour(w)), err)
		}
		if err != nil {
			return graderFailed(err)
		}
		for _, f := range outcome.Findings {
			cases = append(cases, f.Addition())
		}
	}
	if e.save != "" {
		if err := e.script.Save(w, e.where, cases); err != nil {
			return graderFailed(err)
		}
	}
	if len(cases)+len(shown) == 0 {
		return nil
	}
	return exitError{code: exitFault}
}

func (e *exploration) stage(cmd *cobra.Command, explorer explore.Explorer, op adapter.Op) (explore.Outcome, error) {
	if e.given != nil {
		return explorer.One(cmd.Context(), op, *e.given)
	}
	if w := cmd.ErrOrStderr(); isTerminal(w) {
		explorer.Progress = func(compared int) {
			if compared%10 == 0 {
				fmt.Fprintf(w, "%s%s: %d programs so far", clearLine, op.Name(), compared)
			}
		}
		defer fmt.Fprint(w, clearLine)
	}
	return explorer.Stage(cmd.Context(), op)
}

const clearLine = "\r\x1b[K"

// replay is the command that tries one finding again. A long program has none.
func (e *exploration) replay(f explore.Finding) string {
	if len(escape.Replace(f.Source)) > maxGivenProgram {
		return ""
	}
	words := []string{"mousegrade", "explore"}
	if e.where.Suites != "" {
		words = append(words, e.where.Suites)
	}
	words = append(words, e.target)
	if e.where.Name != "" {
		words = append(words, "--assignment", e.where.Name)
	}
	for _, dir := range e.where.Hidden {
		words = append(words, "--hidden", dir)
	}
	if e.where.Rubric != "" {
		words = append(words, "--rubric", e.where.Rubric)
	}
	for _, name := range slices.Sorted(maps.Keys(e.tools.Tools)) {
		words = append(words, "--tool", name+"="+e.tools.Tools[name])
	}
	if f.Advisory {
		words = append(words, "--all")
	}
	words = append(words, "--only", f.Op.Name())
	if f.Like != "" {
		words = append(words, "--like", f.Like)
	}
	words = append(words, "--program", escape.Replace(f.Source))
	if f.Input != "" {
		words = append(words, "--input", escape.Replace(f.Input))
	}
	return shellword.Join(words...)
}
