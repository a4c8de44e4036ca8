package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/author/scaffold"
	"github.com/mousegrade/mousegrade/internal/files/atomicfile"
	"github.com/mousegrade/mousegrade/internal/files/shellword"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
	"github.com/mousegrade/mousegrade/internal/run"
)

func initCommand() *cobra.Command {
	var starter, host string
	entry := builtin.Default()
	cmd := &cobra.Command{
		Use:     "init DIR",
		Short:   "Write a starter for the Mouse assignment",
		Long:    "Write a starter that compiles and earns 0. Files that are already in DIR are kept.",
		Example: "  mousegrade init --lang scala mouse\n  mousegrade init --lang go --ci github mouse",
		Args:    operands(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			files, err := scaffold.Starter(entry, strings.ToLower(starter), strings.ToLower(host))
			if err != nil {
				return err
			}
			return writeScaffold(cmd, files, args[0], "mousegrade .")
		},
	}
	choiceFlag(cmd, &starter, "lang", entry.Starters[0].Name, "`LANGUAGE` to work in", scaffold.StarterNames(entry))
	choiceFlag(cmd, &host, "ci", "", "add a workflow that runs the self-check on `HOST`", scaffold.Hosts())
	return cmd
}

func writeScaffold(cmd *cobra.Command, files scaffold.Files, dir, next string) error {
	kept, err := files.Write(dir)
	if err != nil {
		return err
	}
	w := cmd.OutOrStdout()
	if len(kept) > 0 {
		fmt.Fprintln(w, "Kept as they were:", strings.Join(kept, ", "))
	}
	fmt.Fprintf(w, "Wrote %d files. Next:\n  cd %s\n  %s\n", len(files)-len(kept), shellword.Quote(dir), next)
	return nil
}

func packCommand() *cobra.Command {
	var (
		where assignment.Where
		out   string
	)
	cmd := &cobra.Command{
		Use:     "pack [SUITES] DIR",
		Short:   "Make the archive to hand in",
		Long:    "Zip just the files that the assignment asks for, and warn of what would cost points.",
		Example: "  mousegrade pack .",
		Args:    operands(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			var dir string
			where.Suites, dir = suitesAndTarget(args)
			return pack(cmd, where, dir, out)
		},
	}
	assignmentFlags(cmd, &where)
	cmd.Flags().StringVar(&out, "out", "", "write the archive to `FILE` (default: in DIR, named as the assignment asks)")
	return cmd
}

func pack(cmd *cobra.Command, where assignment.Where, dir, out string) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is not a folder", dir)
	}
	a, err := assignment.Locate(where)
	if err != nil {
		return err
	}
	work, err := run.ReadOne(dir, a.Rubric.Expect)
	if err != nil {
		return err
	}
	p, err := scaffold.Pack(work, a)
	if err != nil {
		return err
	}
	out = cmp.Or(out, filepath.Join(dir, filepath.Base(cmp.Or(a.Rubric.Expect.Archive, a.Rubric.Name+".zip"))))
	if err := atomicfile.Write(out, p.Zip); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s with %s.\n", out, strings.Join(p.Files, ", "))
	for _, warning := range p.Warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "Warning:", warning)
	}
	return nil
}
