package command

import (
	"context"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

// A launcher starts a submission that speaks the worker protocol.
type launcher struct {
	runner
	memory int64

	// These belong to the latest process.
	dir    string
	remove func()
	log    *worker.Log
}

func (p runner) asWorker(memory int64) adapter.Runner {
	l := &launcher{runner: p, memory: memory}
	return worker.New(worker.Config{
		Start:   l.start,
		Log:     func() string { return scrub(l.log.String(), l.dir) },
		Cleanup: l.cleanUp,
	})
}

func (l *launcher) start(ctx context.Context) (process *sandbox.Process, err error) {
	l.cleanUp()
	if l.dir, l.remove, err = unpack(l.files); err != nil {
		return nil, err
	}
	l.log = new(worker.Log)
	c := l.tools.command(l.words, l.dir, l.memory)
	c.Channel, c.Stderr = true, l.log
	process, err = sandbox.Start(ctx, c)
	if problem := unrunnable(l.words[0], err); problem != "" {
		err = worker.StudentError(problem)
	}
	return process, err
}

func (l *launcher) cleanUp() {
	if l.remove != nil {
		l.remove()
	}
}
