package main

import (
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mousegrade/mousegrade/internal/author/importer"
)

// importFlags adds --from and the flags that go with it, and returns their names.
func importFlags(cmd *cobra.Command, o *importer.Options) (names []string) {
	f := cmd.Flags()
	f.StringVar(&o.From, "from", "", "make the suites and rubric from the tests in `DIR`")
	f.StringVar(&o.Solution, "solution", "", "your own solution: the `PATH` of its sources, or a command such as gcc")
	f.StringArrayVar(&o.Only, "only", nil, "import only the files and folders that match `PATTERN`; can be repeated")
	f.StringArrayVar(&o.Skip, "skip", nil, "leave out the files and folders that match `PATTERN`; can be repeated")
	f.StringSliceVar(&o.Extensions, "ext", nil, "`EXTENSIONS` of the test programs (default: found from the files)")
	f.StringVar(&o.Dialect, "dialect", "", "of the errors marked [`TAG` line N], expect only those with this tag")
	f.BoolVar(&o.KeepComments, "keep-comments", false, "leave expected results in the programs' comments, where a submission can read them")
	f.IntVar(&o.Total, "total", 0, "the rubric's total `POINTS` (default: one for each test)")
	f.DurationVar(&o.CPU, "cpu", 0, "limit on processor `TIME` for one test (default 5s)")
	choiceFlag(cmd, &o.Emits, "emits", "", "submissions are compilers, whose output is linked and run; its `KIND`", importer.Targets())
	f.StringVar(&o.Run, "run", "", "the `COMMAND` that calls a submission (default 'PROGRAM FILE')")
	f.StringVar(&o.Output, "output", "", "the `FILE` that a submission writes, if it does not print its result")
	f.StringArrayVar(&o.Then, "then", nil, "your own `COMMAND` to build or run a compiler's output, in place of --emits; can be repeated")
	f.StringArrayVar(&o.Link, "link", nil, "`FILE` to link with every compiled program, such as a runtime; can be repeated")
	f.StringVar(&o.Provided, "provided", "", "`DIR` of your own files, laid over each submission")
	toolFlags(cmd, &o.Tools)
	f.VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	return names
}

func runImport(cmd *cobra.Command, o importer.Options) error {
	o.Progress = func(message string) { fmt.Fprintln(cmd.ErrOrStderr(), message) }
	found, err := importer.Import(cmd.Context(), o)
	if err != nil {
		return err
	}
	return graderFailed(found.Print(cmd.OutOrStdout(), useColour(cmd.OutOrStdout())))
}
