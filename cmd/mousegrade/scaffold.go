package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/author/bundle"
	"github.com/mousegrade/mousegrade/internal/author/scaffold"
	"github.com/mousegrade/mousegrade/internal/files/atomicfile"
	"github.com/mousegrade/mousegrade/internal/files/shellword"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run"
)

func initCommand() *cobra.Command {
	var (
		where      assignment.Where
		form, host string
	)
	cmd := &cobra.Command{
		Use:   "init [SUITES] DIR",
		Short: "Write the files to start an assignment from",
		Long:  "Write the assignment's starter into DIR. Files that are already there are kept.",
		Example: `  mousegrade init --lang scala mouse        the built-in Mouse assignment
  mousegrade init suites work               the assignment that your course gave you
  mousegrade init suites work --ci github   with a workflow that checks each push`,
		Args: operands(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			var dir string
			where.Suites, dir = suitesAndTarget(args)
			files, err := starterFiles(where, form, strings.ToLower(host))
			if err != nil {
				return err
			}
			return writeScaffold(cmd, files, dir, selfCheckCommand(where, dir))
		},
	}
	assignmentFlags(cmd, &where)
	cmd.Flags().StringVar(&form, "lang", "", "`LANGUAGE` to work in, by the name of its form in the rubric: for Mouse, scala or go (default: the first)")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("lang", cobra.FixedCompletions([]string{"scala", "go"}, cobra.ShellCompDirectiveNoFileComp)))
	choiceFlag(cmd, &host, "ci", "", "add a workflow that runs the self-check on `HOST`", scaffold.Hosts())
	return cmd
}

func starterFiles(where assignment.Where, form, host string) (scaffold.Files, error) {
	if host == "" {
		a, err := assignment.Locate(where)
		if err != nil {
			return nil, err
		}
		return scaffold.Starter(a, form)
	}
	a, err := assignment.Load(where)
	if err != nil {
		return nil, err
	}
	files, err := scaffold.Starter(a, form)
	if err != nil {
		return nil, err
	}
	w := scaffold.Workflow{Host: host, Packages: bundle.Packages(a, files), BuiltIn: a.Rubric.Name, Rubric: a.Rubric}
	if a.Dir != "" {
		if w.Copy, w.Rubric, err = bundle.SelfCheck(a); err != nil {
			return nil, err
		}
	}
	return files, files.AddWorkflow(w)
}

// selfCheckCommand returns the command that grades dir from inside it.
func selfCheckCommand(where assignment.Where, dir string) string {
	from := func(name string) string {
		base, _ := filepath.Abs(dir) // without a current folder, name is given as it is
		target, _ := filepath.Abs(name)
		if rel, err := filepath.Rel(base, target); err == nil && !filepath.IsAbs(name) {
			return filepath.ToSlash(rel)
		}
		return name
	}
	words := []string{"mousegrade", "."}
	if where.Suites != "" {
		words = []string{"mousegrade", from(where.Suites), "."}
	}
	if where.Name != "" {
		words = append(words, "--assignment", where.Name)
	}
	if where.Rubric != "" {
		words = append(words, "--rubric", from(where.Rubric))
	}
	return shellword.Join(words...)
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
	fmt.Fprintf(w, "Wrote %s. Next:\n  cd %s\n  %s\n", textfile.Counted(len(files)-len(kept), "file"), shellword.Quote(dir), next)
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
		Example: "  mousegrade pack .\n  mousegrade pack suites work",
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
	out = cmp.Or(out, filepath.Join(dir, scaffold.FileName(cmp.Or(a.Rubric.Expect.Archive, a.Rubric.Name+".zip"))))
	if err := atomicfile.Write(out, p.Zip); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s with %s.\n", out, strings.Join(p.Files, ", "))
	for _, warning := range p.Warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "Warning:", warning)
	}
	return nil
}
