package command

import (
	"context"
	"strings"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/jvm"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

// A runner is a built submission. By itself it keeps nothing between requests.
type runner struct {
	tools toolset
	words []string
	files []file
}

func (p runner) Close() error { return nil }

func (p runner) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	r := p.forCases()
	defer func() { _ = r.Close() }()
	return r.Do(ctx, req)
}

// A caseRunner runs the cases of a built submission, and keeps its confinement
// and any JVM ready between them. It is safe for concurrent use.
type caseRunner struct {
	runner
	boxes *boxPool
	warm  *jvm.Host
}

// forCases starts nothing before the first case.
func (p runner) forCases() *caseRunner {
	folder := func() (string, func(), error) { return unpack(p.files) }
	return &caseRunner{runner: p, boxes: newBoxPool(folder, outcome{Files: p.files}.size()), warm: jvm.NewHost(folder)}
}

func (r *caseRunner) Close() error {
	r.boxes.close()
	r.warm.Close()
	return nil
}

// Do runs the commands of one case in turn, in a folder of its own.
func (r *caseRunner) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	if req.Name == "" && req.Source != "" && len(req.Commands) == 0 {
		req.Name = "program" // the submission's own command has no other way to get the source
	}
	commands, err := r.commands(req)
	if err != nil {
		return adapter.Reply{}, err
	}
	if len(commands) == 1 && r.tools.byName[commands[0][0]].family == "java" {
		if result, ok := r.warm.Run(ctx, r.warmCase(commands[0], req)); ok {
			return warmReply(result, req)
		}
	}
	box, err := r.boxes.take(ctx)
	if err != nil {
		return adapter.Reply{}, err
	}
	defer r.boxes.giveBack(box)
	if err := placeFiles(box, req); err != nil {
		return adapter.Reply{}, err
	}
	var reply adapter.Reply
	for i, words := range commands {
		last, input := i == len(commands)-1, ""
		if last {
			input = req.Input
		}
		if reply, err = r.run(ctx, box, words, input, req); err != nil {
			return adapter.Reply{}, err
		}
		if !last && (reply.Exit != 0 || reply.Fault != nil) {
			reply.Stopped = i + 1
			break
		}
	}
	collectFiles(box.Dir(), req.Collect, &reply)
	return reply, nil
}

// run runs one command of a case.
func (r *caseRunner) run(ctx context.Context, box *sandbox.Box, words []string, input string, req adapter.Request) (adapter.Reply, error) {
	var stdout, stderr strings.Builder
	limits, dir := req.Limits.WithDefaults(), box.Dir()
	c := r.tools.command(words, dir, limits.Memory)
	c.Stdin, c.Stdout, c.Stderr = strings.NewReader(input), &stdout, &stderr
	c.Limits.CPU, c.Limits.Output = limits.CPU, limits.Output
	exit, err := box.Run(ctx, c)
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

func (r *caseRunner) warmCase(words []string, req adapter.Request) jvm.Case {
	memory := req.Limits.WithDefaults().Memory
	return jvm.Case{
		Command: func(dir string) sandbox.Command { return r.tools.command(words, dir, memory) },
		Files:   caseFiles(req), Input: req.Input, Collect: req.Collect, Limits: req.Limits,
	}
}

func warmReply(result jvm.Result, req adapter.Request) (reply adapter.Reply, err error) {
	reply = adapter.Reply{
		Output: scrub(result.Stdout, result.Dir), Stderr: scrub(result.Stderr, result.Dir), Exit: result.Code, Fault: result.Fault,
	}
	for name, text := range result.Files {
		addFile(&reply, name, text, result.Dir)
	}
	if reply.Fault == nil {
		reply.Fault, err = ending(sandbox.Exit{Code: result.Code}, reply.Stderr, req)
	}
	return reply, err
}
