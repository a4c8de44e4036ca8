package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/author/bundle"
)

func bundleCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bundle student|gradescope|autolab [SUITES]",
		Short: "Pack an assignment for students, or with the grader for Gradescope or Autolab",
		Example: `  mousegrade bundle student suites/                  what students need for the self-check
  mousegrade bundle gradescope                       the built-in Mouse assignment
  mousegrade bundle autolab suites/ --hidden secret  your own, with hidden cases`,
		Args: cobra.ArbitraryArgs,
		RunE: func(*cobra.Command, []string) error {
			return errors.New("name the platform, gradescope or autolab, or else student; see mousegrade bundle --help")
		},
		DisableFlagsInUseLine: true,
	}
	var o bundle.Options
	gradescope := platformCommand(bundle.Gradescope, &o, bundle.WriteGradescope)
	gradescope.Short = "Write the autograder zip for Gradescope"
	gradescope.Flags().StringVar(&o.Out, "out", "", "write the zip to `PATH` (default: autograder.zip)")
	gradescope.Flags().BoolVar(&o.AcceptLate, "accept-late", false, "score late work like any other, and leave lateness to you")
	autolab := platformCommand(bundle.Autolab, &o, bundle.WriteAutolab)
	autolab.Short = "Write autograde.tar and autograde-Makefile for Autolab"
	autolab.Flags().StringVar(&o.Out, "out", "", "write the two files to `DIR` (default: the current folder)")
	cmd.AddCommand(studentBundleCommand(), gradescope, autolab, bundleGradeCommand())
	return cmd
}

func studentBundleCommand() *cobra.Command {
	var (
		where assignment.Where
		out   string
	)
	cmd := &cobra.Command{
		Use:     "student [SUITES]",
		Short:   "Write the starter, the rubric and the visible suites for students",
		Long:    "Write what students need for init, the self-check and pack. It holds no solution, hidden case, model program or sample.",
		Example: "  mousegrade bundle student suites/\n  mousegrade bundle student suites/ --out handout/",
		Args:    operands(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				where.Suites = args[0]
			}
			return bundle.WriteStudent(cmd.OutOrStdout(), where, out)
		},
	}
	assignmentFlags(cmd, &where)
	cmd.Flags().StringVar(&out, "out", "", "write to `PATH`: a zip if it ends in .zip, or else a new folder (default: NAME-student.zip)")
	return cmd
}

func platformCommand(name string, o *bundle.Options, write func(io.Writer, bundle.Options) error) *cobra.Command {
	cmd := &cobra.Command{
		Use: name + " [SUITES]",
		Example: "  mousegrade bundle " + name + " suites/ --hidden secret\n" +
			"  mousegrade bundle " + name + " --assignment scheme --binary linux/mousegrade",
		Args: operands(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				o.Where.Suites = args[0]
			}
			return write(cmd.OutOrStdout(), *o)
		},
	}
	assignmentFlags(cmd, &o.Where)
	cmd.Flags().StringToStringVar(&o.Tools, "tool", nil, "`NAME=PROGRAM` to run there in place of NAME")
	cmd.Flags().Lookup("tool").DefValue = ""
	cmd.Flags().StringVar(&o.Binary, "binary", "", "`FILE` of mousegrade for Linux (default: this one, on linux/amd64)")
	cmd.Flags().StringArrayVar(&o.Packages, "package", nil, "have setup.sh install the Ubuntu package `NAME` too")
	cmd.Flags().StringVar(&o.Setup, "setup", "", "have setup.sh run your bash script `FILE` too, after it has installed the packages")
	cmd.Flags().BoolVar(&o.NoSandbox, "no-sandbox", false, "grade even where student code could reach the suites and the results")
	return cmd
}

// bundleGradeCommand is what a bundle's own scripts call.
func bundleGradeCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "grade PLATFORM BUNDLE FOLDER",
		Hidden: true,
		Args:   operands(3, 3),
		RunE: func(cmd *cobra.Command, args []string) error {
			return graderFailed(bundle.Grade(cmd.Context(), args[0], args[1], args[2], cmd.OutOrStdout(), cmd.ErrOrStderr()))
		},
	}
}
