package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
	"github.com/mousegrade/mousegrade/internal/run"
)

// operands accepts from least to most arguments, and otherwise shows the call.
func operands(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("the call is %s; see %s --help", cmd.UseLine(), cmd.CommandPath())
		}
		return nil
	}
}

// suitesAndTarget splits the arguments [SUITES] TARGET.
func suitesAndTarget(args []string) (suites, target string) {
	if len(args) == 2 {
		return args[0], args[1]
	}
	return "", args[0]
}

// choiceFlag adds a flag whose values the shell can complete.
func choiceFlag(cmd *cobra.Command, value *string, name, initial, usage string, choices []string) {
	cmd.Flags().StringVar(value, name, initial, usage+": "+strings.Join(choices, ", "))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

func assignmentFlags(cmd *cobra.Command, w *assignment.Where) {
	choiceFlag(cmd, &w.Name, "assignment", "", "built-in assignment `NAME`, in place of SUITES", builtin.Names())
	cmd.Flags().StringVar(&w.Rubric, "rubric", "", "rubric `FILE` (default: rubric.yaml beside SUITES)")
	cmd.Flags().StringArrayVar(&w.Hidden, "hidden", nil, "`DIR` of hidden cases, besides hidden/ beside SUITES")
}

func toolFlags(cmd *cobra.Command, o *run.Options) {
	cmd.Flags().BoolVar(&o.NoCache, "no-cache", false, "build and run everything afresh")
	cmd.Flags().StringToStringVar(&o.Tools, "tool", nil, "`NAME=PROGRAM` to run in place of NAME, such as python=python2.7")
	cmd.Flags().Lookup("tool").DefValue = ""
}

func useFlag(cmd *cobra.Command, use *map[string]string) {
	cmd.Flags().StringToStringVar(use, "use", nil, "`NAME=WHO` takes the stage NAME from WHO: reference, or a submission")
	cmd.Flags().Lookup("use").DefValue = ""
}

func substituteFlags(cmd *cobra.Command, lexer, parser, interpreter *string) {
	for name, value := range map[string]*string{"lexer": lexer, "parser": parser, "interpreter": interpreter} {
		cmd.Flags().StringVar(value, name, "", "take the "+name+" from `WHO`: reference, or a submission")
	}
}
