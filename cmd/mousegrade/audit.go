package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/author/audit"
	"github.com/mousegrade/mousegrade/internal/run"
)

func auditCommand() *cobra.Command {
	var (
		where       assignment.Where
		tools       run.Options
		updateFirst bool
	)
	cmd := &cobra.Command{
		Use:   "audit [SUITES]",
		Short: "Check that the suites catch faults, each in its own rubric item",
		Long: `Check that the reference passes every case and that doing nothing earns nothing.
For a built-in language, also grade faulty variants of the reference, alone and in
pairs. Report each that loses no points or loses points outside its own item, and
each pair that scores more than one of its two. With --mutants, also try small
changes to your own solution. Exits with 1 if there is a finding.`,
		Example: "  mousegrade audit suites/\n  mousegrade audit --assignment exce",
		Args:    operands(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				where.Suites = args[0]
			}
			if updateFirst {
				if err := update(cmd, where, tools); err != nil {
					return err
				}
			}
			return runAudit(cmd, where, tools)
		},
	}
	assignmentFlags(cmd, &where)
	toolFlags(cmd, &tools)
	cmd.Flags().BoolVar(&updateFirst, "update", false, "first fill in the expected results from the reference")
	addMutants(cmd, &where, &tools)
	return cmd
}

func runAudit(cmd *cobra.Command, where assignment.Where, o run.Options) error {
	a, err := assignment.Load(where)
	if err != nil {
		return err
	}
	check := audit.Audit{Assignment: a}
	if check.Programs, err = a.ModelPrograms(); err != nil {
		return err
	}
	if a.Reference.Variants != nil {
		check.Variants = a.Reference.Variants()
	}
	builder, err := run.New(a.RunConfig(), o)
	if err != nil {
		return err
	}
	defer builder.Close()
	check.Reference = builder.Reference()
	findings, err := check.Run(cmd.Context())
	if err != nil {
		return err
	}
	if err := printFindings(cmd.OutOrStdout(), check, findings, cmd.Flags().Changed("mutants")); err != nil || findings.OK() {
		return graderFailed(err)
	}
	return exitError{code: exitFault}
}

func printFindings(w io.Writer, check audit.Audit, f audit.Findings, withMutants bool) error {
	for _, failed := range f.Reference {
		fmt.Fprintf(w, "The reference fails %s:\n", failed.Case)
		if err := report.Explain(w, *failed.Failure, useColour(w)); err != nil {
			return err
		}
	}
	if len(f.Reference) > 0 {
		return nil
	}
	fmt.Fprintf(w, "The reference passes all %d cases, and so scores full marks.\n", len(check.Assignment.Suite.Cases))
	list := func(heading string, lines []string) {
		fmt.Fprintf(w, "%s: %d\n", heading, len(lines))
		for _, line := range lines {
			fmt.Fprintln(w, "  "+line)
		}
	}
	list("Items that pay for doing nothing", f.Free)
	if len(f.Warnings) > 0 {
		list("Warning: places where needs lets a second bug raise a score (give these cases alternatives with or)", f.Warnings)
	}
	if len(check.Variants) == 0 {
		if !withMutants {
			fmt.Fprintln(w, "No faulty variants were graded. To try changes to your own solution, add --mutants 50.")
		}
		return nil
	}
	fmt.Fprintf(w, "Faulty variants graded: %d\n", len(check.Variants))
	list("Variants that lost no points", f.Missed)
	list("Variants that lost points outside their own item", f.Spilled)
	if len(f.Missed) > 0 {
		fmt.Fprintln(w, "Pairs of variants are tried once every variant loses points.")
		return nil
	}
	fmt.Fprintf(w, "Pairs of variants tried: %d\n", f.Pairs)
	list("Pairs in which the second fault raised the score", f.Raised)
	return nil
}

// update fills in the expected results of suites on disk.
func update(cmd *cobra.Command, where assignment.Where, o run.Options) error {
	if where.Suites == "" {
		return errors.New("--update needs SUITES, a folder on disk")
	}
	a, err := assignment.Locate(where)
	if err != nil {
		return err
	}
	builder, err := run.New(a.RunConfig(), o)
	if err != nil {
		return err
	}
	defer builder.Close()
	changes, err := a.Update(cmd.Context(), builder.Reference())
	if err != nil {
		return err
	}
	if len(changes) == 0 {
		changes = []string{"Every expected result is there, and agrees with the reference."}
	}
	for _, change := range changes {
		fmt.Fprintln(cmd.OutOrStdout(), change)
	}
	_, err = assignment.Load(where) // a new script may still need its place in the rubric
	return err
}
