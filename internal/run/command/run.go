package command

import (
	"context"
	"strings"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

// A runner is a built submission that is started afresh for each case.
type runner struct {
	tools toolset
	words []string
	files []file
}

func (p runner) Close() error { return nil }

// Do runs the commands of one case in turn, in a folder of its own.
func (p runner) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	if req.Name == "" && req.Source != "" && len(req.Commands) == 0 {
		req.Name = "program" // the submission's own command has no other way to get the source
	}
	commands, err := p.commands(req)
	if err != nil {
		return adapter.Reply{}, err
	}
	dir, remove, err := unpack(p.files)
	if err != nil {
		return adapter.Reply{}, err
	}
	defer remove()
	if err := placeFiles(dir, req); err != nil {
		return adapter.Reply{}, err
	}
	var reply adapter.Reply
	for i, words := range commands {
		last, input := i == len(commands)-1, ""
		if last {
			input = req.Input
		}
		if reply, err = p.run(ctx, dir, words, input, req); err != nil {
			return adapter.Reply{}, err
		}
		if !last && (reply.Exit != 0 || reply.Fault != nil) {
			reply.Stopped = i + 1
			break
		}
	}
	collectFiles(dir, req.Collect, &reply)
	return reply, nil
}

// run runs one command of a case.
func (p runner) run(ctx context.Context, dir string, words []string, input string, req adapter.Request) (adapter.Reply, error) {
	limits := req.Limits.WithDefaults()
	var stdout, stderr strings.Builder
	c := p.tools.command(words, dir, limits.Memory)
	c.Stdin, c.Stdout, c.Stderr = strings.NewReader(input), &stdout, &stderr
	c.Limits.CPU, c.Limits.Output = limits.CPU, limits.Output
	exit, err := sandbox.Run(ctx, c)
	if problem := unrunnable(words[0], err); problem != "" {
		return adapter.Reply{Fault: &adapter.Fault{Kind: adapter.Crash, Message: problem}}, nil
	}
	if err != nil {
		return adapter.Reply{}, err
	}
	reply := adapter.Reply{Output: scrub(stdout.String(), dir), Stderr: scrub(stderr.String(), dir), Exit: exit.Code}
	if reply.Fault = worker.Exceeded(exit, limits); reply.Fault == nil {
		reply.Fault, err = ending(exit, reply.Stderr, req)
	}
	return reply, err
}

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
