package command

import (
	"context"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Toolchains names one tool for each toolchain that submissions can use, apart from Go and Scala.
var Toolchains = strings.Fields("cc c++ make cmake flex bison javac mvn jflex cup cargo python node npm tsc ocamlopt dune menhir ghc racket")

// Doctor reports on the named tools. Each has to start in confinement, and with
// prove also to build and run a small program there. For one that fails, Fix says why.
func Doctor(ctx context.Context, prove bool, names ...string) []adapter.Tool {
	a := &commandAdapter{}
	report := make([]adapter.Tool, len(names))
	var group errgroup.Group
	group.SetLimit(runtime.NumCPU())
	for i, name := range names {
		group.Go(func() error {
			report[i] = a.examine(ctx, name, prove)
			return nil
		})
	}
	_ = group.Wait() // the report holds the errors
	return report
}

func (a *commandAdapter) examine(ctx context.Context, name string, prove bool) adapter.Tool {
	j, err := a.newJob(adapter.Source{Run: []string{name}})
	if err != nil {
		return adapter.Tool{Name: name, Fix: fix(name)}
	}
	version, err := j.tools.version(ctx, name, buildMemory)
	if err == nil && prove {
		err = j.proveTools(ctx)
	}
	if err != nil {
		return adapter.Tool{Name: name, Fix: strings.Join(strings.Fields(err.Error()), " ")}
	}
	return adapter.Tool{Name: name, Found: strings.TrimSpace(version + " at " + j.tools.byName[name].path)}
}
