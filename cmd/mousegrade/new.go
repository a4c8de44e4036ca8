package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/internal/author/importer"
	"github.com/mousegrade/mousegrade/internal/author/scaffold"
)

func newCommand() *cobra.Command {
	var (
		from      importer.Options
		fromFlags []string
		staged    bool
	)
	cmd := &cobra.Command{
		Use:   "new DIR",
		Short: "Make an assignment from the tests that you have, or from a small example",
		Long: `With --from, write suites and a rubric into DIR from a folder of existing tests.
Expected results are read from comments, from files beside the programs and from
the names of folders. With --solution, the rest is filled in from your solution.

Without --from, write a small working assignment to adapt to your own language:
a rubric, suites, a solution and two sample submissions. With --staged, it is a
compiler with four stages.`,
		Example: `  mousegrade new hw1 --from tests/ --solution interpreter/
  mousegrade new hw2 --from tests/ --emits assembly --solution gcc
  mousegrade new tally
  mousegrade new pebble --staged`,
		Args: operands(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if from.Dir = args[0]; from.From != "" {
				return runImport(cmd, from)
			}
			if i := slices.IndexFunc(fromFlags, cmd.Flags().Changed); i >= 0 {
				return fmt.Errorf("--%s needs a folder of tests, as in --from tests/", fromFlags[i])
			}
			if staged {
				return writeExample(cmd, args[0], scaffold.Staged)
			}
			return writeExample(cmd, args[0], scaffold.Assignment)
		},
	}
	fromFlags = importFlags(cmd, &from)
	cmd.Flags().BoolVar(&staged, "staged", false, "write the example of a compiler with four stages")
	cmd.MarkFlagsMutuallyExclusive("staged", "from")
	return cmd
}

func writeExample(cmd *cobra.Command, dir string, example func(name string) (scaffold.Files, error)) error {
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return fmt.Errorf("%s is there already, and is not empty", dir)
	}
	files, err := example(filepath.Base(dir))
	if err != nil {
		return err
	}
	return writeScaffold(cmd, files, dir, "mousegrade suites/ submissions/")
}
