package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/internal/author/scaffold"
)

func newCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "new NAME",
		Short:   "Write a small working assignment, to adapt to your own language",
		Long:    "Write a rubric, suites, a solution and two sample submissions into the folder NAME.",
		Example: "  mousegrade new tally",
		Args:    operands(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if entries, _ := os.ReadDir(args[0]); len(entries) > 0 {
				return fmt.Errorf("%s is there already, and is not empty", args[0])
			}
			files, err := scaffold.Assignment(filepath.Base(args[0]))
			if err != nil {
				return err
			}
			return writeScaffold(cmd, files, args[0], "mousegrade suites/ submissions/")
		},
	}
}
