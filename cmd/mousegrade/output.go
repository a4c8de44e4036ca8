package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/harness/report"
)

// outputFlags say what happens to results.
type outputFlags struct {
	format    string
	dir       string
	failUnder float64
	details   bool
}

func (o *outputFlags) add(cmd *cobra.Command) {
	choiceFlag(cmd, &o.format, "format", "text", "`FORMAT` of standard output", report.Formats())
	cmd.Flags().StringVar(&o.dir, "out", "", "write results, gradebooks, pages and sources to `DIR`")
	cmd.Flags().BoolVar(&o.details, "details", false, "for a class, print each student's report after the table")
	cmd.Flags().Float64Var(&o.failUnder, "fail-under", 0, "exit with 1 if a score is below `N`")
}

// check refuses before grading what would otherwise fail after it.
func (o *outputFlags) check() error {
	if o.format = strings.ToLower(o.format); !slices.Contains(report.Formats(), o.format) {
		return fmt.Errorf("unknown --format %q: choose one of %s", o.format, strings.Join(report.Formats(), ", "))
	}
	if o.dir == "" {
		return nil
	}
	return report.CheckDir(o.dir)
}

func (o *outputFlags) isBrief(results *report.Results) bool {
	return o.format == "text" && len(results.Submissions) != 1 && !o.details
}

func (o *outputFlags) print(w io.Writer, results *report.Results) (err error) {
	if o.isBrief(results) {
		err = report.Overview(w, results, useColour(w))
	} else {
		err = report.Write(w, results, o.format, useColour(w))
	}
	if err != nil {
		return graderFailed(fmt.Errorf("cannot write the report: %w", err))
	}
	return nil
}

// deliver writes the results, and returns the exit code that they call for.
func (o *outputFlags) deliver(cmd *cobra.Command, results *report.Results) error {
	stdout, stderr := cmd.OutOrStdout(), cmd.ErrOrStderr()
	var notes []string
	if o.dir != "" {
		var err error
		if notes, err = report.Save(o.dir, results); err != nil {
			return graderFailed(err)
		}
		notes = slices.Insert(notes, 0, "The results are in "+o.dir+"; start with index.html.")
	}
	isClass := len(results.Submissions) != 1
	if err := o.print(stdout, results); err != nil {
		return err
	}
	if o.isBrief(results) && o.dir == "" {
		notes = append(notes, "Add --details for each student's report, or --out DIR for pages and gradebooks.")
	}
	if isClass || o.dir != "" {
		fmt.Fprintln(stderr) // on a terminal, standard output is just above
		if err := report.Summary(stderr, results, useColour(stderr)); err != nil {
			return graderFailed(err)
		}
	}
	if len(notes) > 0 {
		fmt.Fprintf(stderr, "\n%s\n", strings.Join(notes, "\n"))
	}
	switch rows := results.Submissions; {
	case slices.ContainsFunc(rows, func(s report.Submission) bool { return s.Status == report.Error }):
		return exitError{code: exitGrader}
	case slices.ContainsFunc(rows, func(s report.Submission) bool { return s.Score != nil && *s.Score < o.failUnder }):
		return exitError{code: exitFault}
	}
	return nil
}

// showProgress draws a bar with the time left on a terminal. Elsewhere, such as
// in a cluster's log, it prints a line for each tenth of a large class.
func showProgress(w io.Writer) func(done, total int) {
	var bar *progressbar.ProgressBar
	return func(done, total int) {
		switch {
		case total < 2:
		case !isTerminal(w):
			if total >= 20 && done > 0 && done*10/total > (done-1)*10/total {
				fmt.Fprintf(w, "graded %d of %d\n", done, total)
			}
		case bar == nil:
			bar = progressbar.NewOptions(total,
				progressbar.OptionSetWriter(w), progressbar.OptionSetDescription("Grading"),
				progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(true),
				progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
		default:
			_ = bar.Set(done) // a terminal that went away is no reason to stop grading
		}
	}
}
