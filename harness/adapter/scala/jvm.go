package scala

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/mousegrade/mousegrade/harness/adapter"
	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/worker"
)

// A jvm is a confined JVM with a channel and a scratch folder of its own.
type jvm struct {
	*sandbox.Process
	dir    string
	remove func()
	log    worker.Log
}

// startJVM lets command fill the scratch folder and say what to run there.
func startJVM(ctx context.Context, a archive, command func(dir string) (sandbox.Command, error)) (j *jvm, err error) {
	j = &jvm{}
	if j.dir, j.remove, err = sandbox.Scratch(); err != nil {
		return nil, err
	}
	c, err := command(j.dir)
	if err == nil {
		c.Channel, c.Stdout, c.Stderr = true, &j.log, &j.log
		a.apply(&c)
		j.Process, err = sandbox.Start(ctx, c)
	}
	if err != nil {
		j.remove()
		return nil, err
	}
	return j, nil
}

// ended waits for the JVM, and tells what went wrong with it.
func (j *jvm) ended(ctx context.Context) error {
	exit, err := j.Wait()
	return cmp.Or(ctx.Err(), err, failure(exit, &j.log))
}

func (j *jvm) close() {
	if j != nil {
		j.Kill()
		_, _ = j.Wait() // how it ended no longer matters
		j.remove()
	}
}

func startWorker(ctx context.Context, k *kit, a archive, bundles map[adapter.Op][]byte, limits adapter.Limits) (*jvm, error) {
	return startJVM(ctx, a, func(dir string) (sandbox.Command, error) {
		// The other half is for the JVM itself and for a stack that overflows.
		heap := max(limits.Memory>>20/2, 32)
		c := k.java.command(dir, k.runtime(),
			fmt.Sprintf("-Xmx%dm", heap), fmt.Sprintf("-Xms%dm", heap),
			fmt.Sprintf("-Xmn%dm", heap/4), // what a hanging parser builds is dropped before it is ever copied
			// Objects print alike and hash alike in every run.
			"-XX:+UnlockExperimentalVMOptions", "-XX:hashCode=2",
			"-XX:MaxJavaStackTraceDepth=64",
			"mousegrade.Worker")
		c.Limits.Memory = limits.Memory
		for op, bundle := range bundles {
			if err := os.WriteFile(filepath.Join(dir, string(op)), bundle, 0o644); err != nil {
				return c, err
			}
			c.Args = append(c.Args, string(op))
		}
		return c, nil
	})
}

// newProgram starts no JVM until a request comes, which none may if all replies are cached.
func newProgram(tools *toolchain, runtime dialect, bundles map[adapter.Op][]byte, limits adapter.Limits) adapter.Program {
	var latest *jvm
	return worker.New(worker.Config{
		Ours: true,
		Start: func(ctx context.Context) (*sandbox.Process, error) {
			latest.close()
			k, err := tools.kit(ctx, runtime)
			if err != nil {
				return nil, err
			}
			if latest, err = startWorker(ctx, k, k.workerArchive, bundles, limits); err != nil {
				return nil, err
			}
			return latest.Process, nil
		},
		Log:     func() string { return latest.log.String() },
		Cleanup: func() { latest.close() },
	})
}
