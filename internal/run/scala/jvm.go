package scala

import (
	"cmp"
	"context"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/worker"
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
