package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/harness"
	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run"
)

type gradeFlags struct {
	options       harness.Options
	where         assignment.Where
	tools         run.Options
	output        outputFlags
	watch, update bool
}

func gradeCommand() *cobra.Command {
	var f gradeFlags
	cmd := &cobra.Command{
		Use:   "mousegrade [SUITES] TARGET",
		Short: "Grade lexers, parsers and interpreters",
		Long: `Grade the submission or class at TARGET: a folder, a zip or an LMS download.
Without SUITES, the built-in Mouse assignment is used.

Exit codes: 0 all graded; 1 a score is below --fail-under; 2 wrong call, bad
rubric or bad suite; 3 the grader failed on some submission.`,
		Example: `  mousegrade mouse.zip                              check your own work
  mousegrade . --only parser/if --watch             regrade one item after each edit
  mousegrade suites/ submissions.zip --out results  grade a class download
  mousegrade --assignment scheme ./scanner          grade another built-in assignment
  mousegrade suites/ --update                       fill in expected results`,
		Args: operands(1, 2),
		RunE: f.run,
	}
	assignmentFlags(cmd, &f.where)
	toolFlags(cmd, &f.tools)
	f.output.add(cmd)
	o, flags := &f.options, cmd.Flags()
	substituteFlags(cmd, &o.Lexer, &o.Parser, &o.Interpreter)
	useFlag(cmd, &o.Use)
	flags.StringArrayVar(&o.Only, "only", nil, "grade only this part, item, stage or case `NAME`, such as lexer or parser/if")
	flags.BoolVar(&f.watch, "watch", false, "grade again whenever TARGET changes")
	flags.BoolVar(&f.update, "update", false, "fill in the expected results in SUITES from the reference, and grade nothing")
	flags.StringVar(&o.Roster, "roster", "", "the LMS's gradebook export, or a plain list of students, as a CSV or .xlsx `FILE`")
	flags.StringVar(&o.Groups, "groups", "", "`FILE` of students and their groups, such as Canvas's export of a group set")
	flags.StringArrayVar(&o.ByHand, "by-hand", nil, "read points given by hand from this `SHEET` or folder, besides those in --out")
	flags.StringVar(&o.Encoding, "encoding", "", "code page `NAME` of tables that are not Unicode, such as windows-1251 (default: detected)")
	flags.StringVar(&o.Column, "column", "", "`TITLE` of the gradebook column for this grade")
	flags.StringVar(&o.Overrides, "overrides", "", "`FILE` of extensions, waivers, changed scores and comments")
	flags.StringVar(&o.Due, "due", "", "deadline, as a `TIME` with a zone, such as '2026-10-02 23:59 America/Denver'")
	flags.BoolVar(&o.Pairs, "pairs", false, "give a partner who is named in the files the same grade")
	flags.StringVar(&o.Shard, "shard", "", "grade share `I/N` of the class; join the shares with merge")
	flags.IntVarP(&o.Jobs, "jobs", "j", 0, "use `N` cores (default: all)")
	flags.BoolVar(&o.NoSandbox, "no-sandbox", false, "grade a class even where student code cannot be fully confined")
	return cmd
}

func (f *gradeFlags) run(cmd *cobra.Command, args []string) error {
	if f.update {
		f.where.Suites = args[0]
		if len(args) > 1 {
			return errors.New("--update takes SUITES alone, and grades nothing")
		}
		return update(cmd, f.where, f.tools)
	}
	if err := f.output.check(); err != nil {
		return err
	}
	o := f.options
	suites, target := suitesAndTarget(args)
	o.Suites, o.Assignment, o.Rubric, o.Hidden = suites, f.where.Name, f.where.Rubric, f.where.Hidden
	o.NoCache, o.Tools, o.Log = f.tools.NoCache, f.tools.Tools, cmd.ErrOrStderr()
	if f.output.dir != "" && (f.watch || len(o.Only) > 0) {
		return errors.New("--out writes a gradebook, so it does not go with --only or --watch")
	}
	if f.output.dir != "" {
		o.Private = append(o.Private, f.output.dir)
		if _, err := os.Stat(f.output.dir); err == nil {
			o.ByHand = append(o.ByHand, f.output.dir)
		}
	}
	if err := f.checkPlatformFormat(suites, target); err != nil {
		return err
	}
	if f.watch {
		return f.keepWatching(cmd, target, o)
	}
	o.Progress = showProgress(cmd.ErrOrStderr())
	results, err := harness.Grade(cmd.Context(), target, o)
	if err != nil {
		return err
	}
	return f.output.deliver(cmd, results)
}

// checkPlatformFormat refuses, before grading, a class in a format that holds one submission.
func (f *gradeFlags) checkPlatformFormat(suites, target string) error {
	if f.output.format != "gradescope" && f.output.format != "autolab" {
		return nil
	}
	a, err := assignment.Locate(assignment.Where{Name: f.where.Name, Suites: suites, Rubric: f.where.Rubric})
	if err != nil {
		return err
	}
	d, err := intake.Read(target, a.Rubric.Expect)
	if err == nil && len(d.Submissions) != 1 {
		err = fmt.Errorf("--format %s holds one submission, and %s has %d", f.output.format, target, len(d.Submissions))
	}
	return err
}

func (f *gradeFlags) keepWatching(cmd *cobra.Command, target string, o harness.Options) error {
	stdout, stderr := cmd.OutOrStdout(), cmd.ErrOrStderr()
	err := harness.Watch(cmd.Context(), target, o, func(results *report.Results, err error) {
		if isTerminal(stdout) {
			fmt.Fprint(stdout, "\x1b[H\x1b[2J")
		}
		score := "" // said again, as a long report pushes its head off the screen
		if err == nil {
			err = f.output.print(stdout, results)
			if rows := results.Submissions; len(rows) == 1 && rows[0].Score != nil {
				score = fmt.Sprintf("%v/%v  ", *rows[0].Score, rows[0].Max)
			}
		}
		if err != nil {
			fmt.Fprintln(stderr, "mousegrade:", err)
		}
		fmt.Fprintf(stderr, "\n%s  %sWatching for changes; Ctrl-C stops.\n", time.Now().Format(time.TimeOnly), score)
	})
	if errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}
