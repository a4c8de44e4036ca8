package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment"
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

// A program on the command line keeps to one line.
var (
	escape   = strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\t", `\t`)
	unescape = strings.NewReplacer(`\\`, `\`, `\n`, "\n", `\t`, "\t")
)

type exploration struct {
	where   assignment.Where
	tools   run.Options
	options lang.Generation

	target, only, save string
	program, input     string

	ops     []adapter.Op
	grammar lang.Grammar
	given   lang.Program // nil unless --program is set
}

func exploreCommand() *cobra.Command {
	e := &exploration{}
	cmd := &cobra.Command{
		Use:   "explore [SUITES] TARGET",
		Short: "Look for bugs that the suites miss, with generated programs",
		Long: `Compare each stage of one submission with the reference on generated programs,
and shrink each disagreement to a minimal program. It never changes a score.
Exits with 1 if there is a disagreement.`,
		Example: "  mousegrade explore .\n  mousegrade explore mouse.zip --only parser --seed 7 --programs 5000\n" +
			"  mousegrade explore suites/ mouse.zip --save suites/advisory/found.txtar",
		Args: operands(1, 2),
		RunE: e.run,
	}
	assignmentFlags(cmd, &e.where)
	toolFlags(cmd, &e.tools)
	choiceFlag(cmd, &e.only, "only", "", "explore one `STAGE`", []string{"lexer", "parser", "interpreter"})
	flags := cmd.Flags()
	flags.Uint64Var(&e.options.Seed, "seed", 1, "seed `N`; the same seed gives the same programs")
	flags.IntVar(&e.options.Random, "programs", 40, "try `N` random programs on each stage, after the systematic ones")
	flags.BoolVar(&e.options.All, "all", false, "also try behaviour that carries no points")
	flags.StringVar(&e.save, "save", "", "add the disagreements as cases to the txtar script at `PATH`")
	flags.StringVar(&e.program, "program", "", "with --only, try just the program `TEXT`, in which \\n is a line end")
	flags.StringVar(&e.input, "input", "", "the input `TEXT` for --program")
	return cmd
}

func (e *exploration) run(cmd *cobra.Command, args []string) error {
	e.where.Suites, e.target = suitesAndTarget(args)
	a, err := assignment.Locate(e.where)
	if err != nil {
		return err
	}
	if e.grammar = a.Reference.Grammar; e.grammar == nil {
		return fmt.Errorf("explore cannot generate programs for the assignment %s: only the built-in language mouse has a generator", a.Rubric.Name)
	}
	if err := e.readFlags(cmd); err != nil {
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
	reference := builder.Reference()
	defer reference.Close()
	return e.stages(cmd, explore.Explorer{Student: build.Runner, Reference: reference, Limits: a.Rubric.Limits}, build.Broken)
}

func (e *exploration) readFlags(cmd *cobra.Command) (err error) {
	e.ops = slices.DeleteFunc([]adapter.Op{adapter.Lex, adapter.Parse, adapter.Run}, func(op adapter.Op) bool {
		return e.only != "" && !strings.EqualFold(e.only, op.Name())
	})
	given := cmd.Flags().Changed("program")
	switch {
	case len(e.ops) == 0:
		return fmt.Errorf("--only is lexer, parser or interpreter, not %q", e.only)
	case e.options.Random < 0 || e.options.Random > maxRandomPrograms:
		return fmt.Errorf("--programs is a number from 0 to %d", maxRandomPrograms)
	case given && e.only == "":
		return errors.New("--program needs --only, to name the stage")
	case e.input != "" && (!given || e.ops[0] != adapter.Run):
		return errors.New("--input needs --program and --only interpreter")
	case len(e.program) > maxGivenProgram:
		return fmt.Errorf("--program takes at most %d bytes", maxGivenProgram)
	case given:
		if e.given, err = e.grammar(e.ops[0], e.options).Read(unescape.Replace(e.program), unescape.Replace(e.input)); err != nil {
			return fmt.Errorf("--program: %w", err)
		}
	}
	if cmd.Flags().Changed("save") {
		if err := explore.CheckSave(e.save); err != nil {
			return fmt.Errorf("--save: %w", err)
		}
	}
	return nil
}

// stages prints each stage's outcome as soon as it is known.
func (e *exploration) stages(cmd *cobra.Command, explorer explore.Explorer, broken map[adapter.Op]string) error {
	w := cmd.OutOrStdout()
	var findings []explore.Finding
	shown := map[string]bool{} // compilers' messages
	for _, op := range e.ops {
		if message, ok := broken[op]; ok {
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
		if err = errors.Join(e.print(w, op, outcome, err == nil), err); err != nil {
			return graderFailed(err)
		}
		findings = append(findings, outcome.Findings...)
	}
	if err := e.saveCases(w, findings); err != nil || len(findings)+len(shown) == 0 {
		return graderFailed(err)
	}
	return exitError{code: exitFault}
}

func (e *exploration) stage(cmd *cobra.Command, explorer explore.Explorer, op adapter.Op) (explore.Outcome, error) {
	if e.given != nil {
		return explorer.One(cmd.Context(), op, e.given)
	}
	return explorer.Stage(cmd.Context(), op, e.grammar(op, e.options))
}

func (e *exploration) print(w io.Writer, op adapter.Op, o explore.Outcome, finished bool) error {
	name := op.Name()
	if !finished && len(o.Findings) == 0 {
		return nil
	}
	if _, err := fmt.Fprintf(w, "%s: %s in %s\n", name, amount(len(o.Findings), "disagreement"), amount(o.Compared, "program")); err != nil {
		return err
	}
	for i, f := range o.Findings {
		fmt.Fprintf(w, "\n%s %d", name, i+1)
		if f.Advisory {
			fmt.Fprint(w, " (advisory: this behaviour carries no points)")
		}
		if !f.Minimal {
			fmt.Fprint(w, " (not fully shrunk)")
		}
		fmt.Fprintln(w)
		failure := *f.Proof
		failure.Replay = e.replay(name, f)
		if err := report.Explain(w, failure, useColour(w)); err != nil {
			return err
		}
	}
	switch {
	case o.CutShort:
		fmt.Fprintf(w, "\nThe %s went wrong too often to try every program. Fix this much, and explore again.\n\n", name)
	case o.Avoided > 0:
		fmt.Fprintf(w, "\nLeft out as likely to fail in the same way: %s.\n\n", amount(o.Avoided, "program"))
	case len(o.Findings) > 0:
		fmt.Fprintln(w)
	}
	return nil
}

func amount(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun
	case 1:
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// replay is the command that tries one finding again.
func (e *exploration) replay(stage string, f explore.Finding) string {
	words := []string{"mousegrade", "explore"}
	if e.where.Suites != "" {
		words = append(words, e.where.Suites)
	}
	words = append(words, e.target)
	if e.where.Rubric != "" {
		words = append(words, "--rubric", e.where.Rubric)
	}
	for _, name := range slices.Sorted(maps.Keys(e.tools.Tools)) {
		words = append(words, "--tool", name+"="+e.tools.Tools[name])
	}
	if f.Advisory {
		words = append(words, "--all")
	}
	words = append(words, "--only", stage, "--program", escape.Replace(f.Source))
	if f.Input != "" {
		words = append(words, "--input", escape.Replace(f.Input))
	}
	return shellword.Join(words...)
}

// saveCases also says what the rubric needs, since it refuses a case that it does not list.
func (e *exploration) saveCases(w io.Writer, findings []explore.Finding) error {
	if e.save == "" {
		return nil
	}
	if len(findings) == 0 {
		fmt.Fprintf(w, "There is no case to save, so %s was not written.\n", e.save)
		return nil
	}
	added, err := explore.Save(e.save, findings)
	if err != nil {
		return fmt.Errorf("--save: %w", err)
	}
	fmt.Fprintf(w, "Added %s to %s.\n", amount(added, "new case"), e.save)
	id, inSuites := e.scriptID()
	if !inSuites {
		fmt.Fprintf(w, "To use the script, copy it into the suites and list %q in rubric.yaml: under advisory:, or among an item's cases to score it.\n", id)
	} else if _, err := assignment.Load(e.where); err != nil {
		fmt.Fprintf(w, "Grading will refuse these suites until rubric.yaml lists %q: under advisory:, or among an item's cases to score it.\n", id)
	} else {
		fmt.Fprintf(w, "The rubric already covers %q, so grading runs these cases from now on, and scores them if an item lists them.\n", id)
	}
	return nil
}

// scriptID is the name by which a rubric lists the saved script.
func (e *exploration) scriptID() (id string, inSuites bool) {
	suites, suitesErr := filepath.Abs(e.where.Suites)
	script, scriptErr := filepath.Abs(e.save)
	id, err := filepath.Rel(suites, script)
	if inSuites = e.where.Suites != "" && errors.Join(suitesErr, scriptErr, err) == nil && filepath.IsLocal(id); !inSuites {
		id = filepath.Base(e.save)
	}
	return filepath.ToSlash(strings.TrimSuffix(id, filepath.Ext(id))), inSuites
}
