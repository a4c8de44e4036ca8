package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/run/command"
	"github.com/mousegrade/mousegrade/internal/run/golang"
	"github.com/mousegrade/mousegrade/internal/run/scala"
)

func doctorCommand() *cobra.Command {
	var fetch, prove bool
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Report the toolchains and the confinement that this machine has",
		Example: "  mousegrade doctor\n" +
			"  mousegrade doctor --fetch    get ready to grade Scala offline\n" +
			"  mousegrade doctor --prove    try each toolchain on a small program",
		Args: operands(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if fetch {
				if err := scala.Install(cmd.Context(), cmd.ErrOrStderr()); err != nil {
					return graderFailed(err)
				}
			}
			w := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, tool := range slices.Concat(
				scala.Doctor(cmd.Context()), golang.Doctor(cmd.Context()), command.Doctor(cmd.Context(), prove, command.Toolchains...),
			) {
				fmt.Fprintf(w, "%s\t%s\n", tool.Name, cmp.Or(tool.Found, "missing; to fix it: "+tool.Fix))
			}
			root, err := cache.Root()
			if err != nil {
				root = err.Error()
			}
			fmt.Fprintf(w, "cache\t%s\n", root)
			printConfinement(w, sandbox.Probe())
			return graderFailed(w.Flush())
		},
	}
	cmd.Flags().BoolVar(&fetch, "fetch", false, "first fetch the Scala compilers, if they are missing")
	cmd.Flags().BoolVar(&prove, "prove", false, "also build and run a small program with each tool, in confinement")
	return cmd
}

func printConfinement(w io.Writer, level sandbox.Level) {
	means := cmp.Or(strings.Join(level.Means, ", "), "none")
	if len(level.Missing) == 0 {
		fmt.Fprintf(w, "confinement\tfull (%s)\n", means)
		return
	}
	fmt.Fprintf(w, "confinement\tpartial (%s); a class needs --no-sandbox\n", means)
	for _, missing := range level.Missing {
		fmt.Fprintf(w, "\t- %s\n", missing)
	}
}
