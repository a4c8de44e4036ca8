package jvm

import (
	"cmp"
	"context"
	"fmt"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

// A Folder makes a scratch folder, as sandbox.Scratch does. It may fill it too.
type Folder func() (dir string, remove func(), err error)

// A Process is a confined JVM with a channel and a scratch folder of its own.
type Process struct {
	*sandbox.Process
	Dir    string
	Log    worker.Log // the start of what the JVM itself printed
	remove func()
}

// Start makes a folder, and starts the JVM that command describes for it.
func Start(ctx context.Context, folder Folder, command func(dir string) sandbox.Command) (p *Process, err error) {
	p = &Process{}
	if p.Dir, p.remove, err = folder(); err != nil {
		return nil, err
	}
	c := command(p.Dir)
	c.Channel, c.Stdout, c.Stderr = true, &p.Log, &p.Log
	if p.Process, err = sandbox.Start(ctx, c); err != nil {
		p.remove()
		return nil, err
	}
	return p, nil
}

// Ended waits for a JVM that runs the named tool, and tells what went wrong with it.
func (p *Process) Ended(ctx context.Context, tool string) error {
	exit, err := p.Wait()
	return cmp.Or(ctx.Err(), err, Failure(tool, exit, &p.Log))
}

// Close kills the JVM and removes its folder. It does nothing for nil.
func (p *Process) Close() {
	if p != nil {
		p.Kill()
		_, _ = p.Wait() // how it ended no longer matters
		p.remove()
	}
}

// Failure gives the error of a JVM that ran a tool for the grader, or nil if it ended well.
func Failure(tool string, exit sandbox.Exit, log *worker.Log) error {
	if err := worker.BuildFailure(tool, exit); err != nil || exit.Code == 0 {
		return err
	}
	return fmt.Errorf("java ended with code %d: %s", exit.Code, log)
}
