// Package scala builds Scala submissions, unchanged, and runs them on a JVM.
// docs/scala.md says what it accepts and how it bounds a case.
//
// Starting the compiler costs far more than compiling a student's file, so a pool
// of compile servers stays warm for the whole class. Each stage is compiled on its
// own, reduced to the code that it can reach, and instrumented to count its steps.
// One worker JVM then serves all cases of the submission, and resets the student's
// static state between them.
//
// The servers and the worker are the Scala in bridge/, which builds on the common
// classes of package jvm. It is compiled on first use, and kept in a kit.
package scala

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync/atomic"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/run/jvm"
)

//go:embed bridge supplied training fetch.xml.tmpl
var embedded embed.FS

// A course class is one that the student writes, in a file of the same name.
type courseClass struct {
	op   adapter.Op
	name string
}

func (c courseClass) file() string { return c.name + ".scala" }

var (
	courseClasses = []courseClass{
		{adapter.Lex, "LexicalAnalyzer"},
		{adapter.Parse, "SyntaxAnalyzer"},
		{adapter.Run, "MouseInterpreter"},
	}
	suppliedClasses = []string{"Token", "Lexeme", "Node"}
)

// Supplied holds Token.scala, Lexeme.scala and Node.scala, which students use
// but do not hand in.
func Supplied() fs.FS {
	supplied, _ := fs.Sub(embedded, "supplied") // fails only on an invalid name
	return supplied
}

type scalaAdapter struct {
	cache   *cache.Cache
	tools   *toolchain
	servers pool

	// These serve Anticipate.
	last      atomic.Pointer[need]
	spare     atomic.Pointer[idleWorker]
	practised atomic.Int32
}

// New returns an adapter that keeps its builds in c, which may be nil. If it
// has to fetch a compiler, it shows the progress on standard error.
func New(c *cache.Cache) adapter.Adapter {
	return &scalaAdapter{cache: c, tools: newToolchain(os.Stderr)}
}

// Install fetches both compilers and prepares all that is otherwise prepared
// on first use. Afterwards grading needs a JDK, the cache folder and no network.
func Install(ctx context.Context, progress io.Writer) error {
	tools := newToolchain(progress)
	tools.pinnedOnly = true
	for _, d := range dialects {
		if _, err := tools.kit(ctx, d); err != nil {
			return err
		}
	}
	return nil
}

// Doctor reports the JDK and the compilers that would be used. It fetches nothing.
func Doctor(ctx context.Context) []adapter.Tool {
	java := adapter.Tool{Name: "Java", Fix: jvm.InstallCommand()}
	if found, err := jvm.Find(ctx); err == nil {
		java.Found = found.Version + " in " + found.Home
	}
	report := []adapter.Tool{java}
	for _, d := range dialects {
		tool := adapter.Tool{Name: d.String(), Fix: installScala()}
		if found := findCompiler(d, false); found.place != "" {
			tool.Found = found.version + " in " + found.place
		}
		report = append(report, tool)
	}
	return report
}

func (a *scalaAdapter) Toolchain(ctx context.Context, _ adapter.Source) (string, error) {
	return a.tools.identify(ctx)
}

func (a *scalaAdapter) Build(ctx context.Context, src adapter.Source) (*adapter.Build, error) {
	id, err := a.tools.identify(ctx)
	if err != nil {
		return nil, err
	}
	limits := src.Limits.WithDefaults()
	compile := func(j job) (outcome, error) {
		j.extra = src.Toolchain
		return a.compile(ctx, id, j, limits)
	}
	project := newProject(src.Files)
	build := &adapter.Build{Broken: map[adapter.Op]string{}, Keys: map[adapter.Op]string{}}
	bundles, runtime := map[adapter.Op][]byte{}, scala2
	for _, class := range courseClasses {
		built, err := project.build(class, compile)
		if err != nil {
			return nil, fmt.Errorf("compile %s: %w", class.file(), err)
		}
		if built.broken != "" {
			build.Broken[class.op] = built.broken
			continue
		}
		bundles[class.op], runtime = built.Bundle, max(runtime, built.dialect)
		build.Keys[class.op] = cache.Key(string(built.Bundle))
		build.Notes = append(build.Notes, built.notes()...)
	}
	build.Notes = slices.Compact(slices.Sorted(slices.Values(build.Notes)))
	wanted := need{runtime, limits, src.Toolchain}
	build.Runner = a.newRunner(wanted, bundles)
	a.last.Store(&wanted)
	return build, nil
}

// compile caches every verdict of a compiler, so a stage whose files have not
// changed needs no compiler, whatever happened to the others.
func (a *scalaAdapter) compile(ctx context.Context, toolchain string, j job, limits adapter.Limits) (result outcome, err error) {
	key := cache.Key("scala", toolchain, fmt.Sprintf("%q", j.extra), j.key())
	if a.cache.Get(key, &result) {
		return result, nil
	}
	k, err := a.tools.kit(ctx, j.dialect)
	if err != nil {
		return result, err
	}
	if result, err = a.servers.compile(ctx, k, j, limits.BuildCPU); err == nil {
		a.cache.Put(key, result)
	}
	return result, err
}

var errClosed = errors.New("the Scala adapter is closed")

func (a *scalaAdapter) Close() error {
	a.servers.close()
	a.spare.Swap(nil).discard()
	return nil
}
