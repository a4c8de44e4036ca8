package scala

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/jvm"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

// A need is what a worker is started for.
type need struct {
	dialect dialect
	limits  adapter.Limits
	extra   adapter.Toolchain
}

// An idleWorker is a JVM that has started, and waits for a submission's classes.
type idleWorker struct {
	*jvm.Process
	need       need
	operations *os.File // its standard input
}

func startIdleWorker(ctx context.Context, k *kit, a archive, n need) (*idleWorker, error) {
	stdin, operations, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	closePipe := func() { _, _ = operations.Close(), stdin.Close() }
	folder := func() (string, func(), error) {
		dir, remove, err := sandbox.Scratch()
		return dir, func() { closePipe(); remove() }, err
	}
	j, err := jvm.Start(ctx, folder, func(dir string) sandbox.Command {
		// The other half is for the JVM itself and for a stack that overflows.
		heap := max(n.limits.Memory>>20/2, 32)
		c := k.java.Command(dir, k.bridge,
			// The JVM then loads our code and the library itself, which is quicker, and does not verify them.
			"-Xbootclasspath/a:"+jvm.PathList(k.runtime()),
			// These are for the quick start of the Meter.
			"--add-exports=java.management/sun.management=ALL-UNNAMED", "--add-exports=jdk.management/com.sun.management.internal=ALL-UNNAMED",
			fmt.Sprintf("-Xmx%dm", heap), fmt.Sprintf("-Xms%dm", heap),
			// With the usual limits, what a hanging parser builds is dropped before it is ever copied.
			fmt.Sprintf("-Xmn%dm", heap*7/16), "-XX:SurvivorRatio=30",
			// Objects print alike and hash alike in every run.
			"-XX:+UnlockExperimentalVMOptions", "-XX:hashCode=2",
			"-XX:MaxJavaStackTraceDepth=64",
			// A worker lives too briefly to gain from inlining, or from code that is generated for reflection.
			"-XX:C1MaxInlineLevel=1", "-XX:C1MaxInlineSize=8", "-Dsun.reflect.inflationThreshold=2000000000",
			"mousegrade.Worker")
		c.Limits.Memory, c.Stdin, c.Read = n.limits.Memory, stdin, append(c.Read, k.libraries...)
		a.apply(&c)
		return worker.WithToolchain(c, n.extra)
	})
	if err != nil {
		closePipe()
		return nil, err
	}
	return &idleWorker{j, n, operations}, nil
}

// load hands over the classes, after which the worker greets.
func (w *idleWorker) load(bundles map[adapter.Op][]byte) (*jvm.Process, error) {
	var errs []error
	for op, bundle := range bundles {
		errs = append(errs, os.WriteFile(filepath.Join(w.Dir, string(op)), bundle, 0o644))
		_, err := fmt.Fprintln(w.operations, op)
		errs = append(errs, err)
	}
	if err := errors.Join(append(errs, w.operations.Close())...); err != nil {
		w.Close()
		return nil, err
	}
	return w.Process, nil
}

func (w *idleWorker) discard() {
	if w != nil {
		_ = w.operations.Close()
		w.Close()
	}
}

func startWorker(ctx context.Context, k *kit, a archive, n need, bundles map[adapter.Op][]byte) (*jvm.Process, error) {
	w, err := startIdleWorker(ctx, k, a, n)
	if err != nil {
		return nil, err
	}
	return w.load(bundles)
}

// newRunner starts no JVM until a request comes, which none may if all replies are cached.
func (a *scalaAdapter) newRunner(n need, bundles map[adapter.Op][]byte) adapter.Runner {
	var latest *jvm.Process
	start := func(ctx context.Context) (*jvm.Process, error) {
		w := a.spare.Swap(nil)
		if w != nil && reflect.DeepEqual(w.need, n) {
			context.AfterFunc(ctx, w.Kill)
			return w.load(bundles)
		}
		w.discard()
		k, err := a.tools.kit(ctx, n.dialect)
		if err != nil {
			return nil, err
		}
		return startWorker(ctx, k, k.workerArchive, n, bundles)
	}
	return worker.New(worker.Config{
		Ours: true,
		Start: func(ctx context.Context) (_ *sandbox.Process, err error) {
			latest.Close()
			if latest, err = start(ctx); err != nil {
				return nil, err
			}
			return latest.Process, nil
		},
		Log:     func() string { return latest.Log.String() },
		Cleanup: func() { latest.Close() },
	})
}

// Anticipate uses a pause between two edits to get ready for a build like the
// last one: it starts a worker, and lets the compiler warm up on our sample.
// What fails here fails again in that build, and is reported there.
func (a *scalaAdapter) Anticipate(ctx context.Context, interrupted func() bool) {
	last := a.last.Load()
	if last == nil {
		return
	}
	k, err := a.tools.kit(ctx, last.dialect)
	if err != nil {
		return
	}
	if a.spare.Load() == nil {
		w, _ := startIdleWorker(ctx, k, k.workerArchive, *last)
		a.spare.Swap(w).discard()
	}
	const enough = 12 // compiles, after which the JVM has compiled the code that matters
	practice := job{dialect: last.dialect, extra: last.extra, Stage: courseClasses[0].name, Files: ourFiles("training/*.scala")}
	for err == nil && practice.Then == "" && !interrupted() {
		if a.practised.Add(1) >= enough {
			practice.Then = "get ready"
		}
		_, err = a.servers.compile(ctx, k, practice, last.limits.BuildCPU)
	}
}
