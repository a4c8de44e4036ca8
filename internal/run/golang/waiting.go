package golang

import (
	"context"
	"errors"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

// A tool takes milliseconds to exit. With these flags it prints some figures once its product is
// whole. If it has printed those and nothing else, the product can be taken at once.
var (
	reportFlags = map[string]string{compiler: "-bench=/dev/stdout", linker: "-v"}
	cleanReport = regexp.MustCompile(`^commit: \S+\ngoos: |^(?:(?:build mode:|HEADER =|\s*\d+ (?:package )?symbols,).*\n)*\d+ liveness data$`)
)

// A waitingTool is a compiler or a linker that was started before its task was known, and
// does one task. It waits for the names of its inputs in a response file, which is its standard input.
type waitingTool struct {
	process *sandbox.Process
	scratch folder
	names   io.WriteCloser
	log     worker.Log

	finished chan struct{} // closed by finish, after a clean report
	finish   func()

	task *task // nil until it has begun
	err  error
}

func (w *workshop) startWaiting(ctx context.Context, tool string) (_ *waitingTool, err error) {
	t := &waitingTool{finished: make(chan struct{})}
	t.finish = sync.OnceFunc(func() { close(t.finished) })
	if err := t.scratch.open(); err != nil {
		return nil, err
	}
	c := w.command(task{tool: tool, path: "main", inputs: []string{reportFlags[tool], "@/dev/stdin"}}, t.scratch.dir, t)
	c.Stdin, t.names = io.Pipe()
	if t.process, err = sandbox.Start(ctx, c); err != nil {
		t.scratch.close()
		return nil, err
	}
	return t, nil
}

// Write takes what the tool prints.
func (t *waitingTool) Write(p []byte) (int, error) {
	n, err := t.log.Write(p)
	if cleanReport.MatchString(t.log.String()) {
		t.finish()
	}
	return n, err
}

// begin does not wait for the result. It does nothing if t is nil, or has begun a task already.
func (t *waitingTool) begin(work task, cpu time.Duration) {
	if t == nil || t.task != nil {
		return
	}
	t.task = &work
	for name, text := range work.files {
		t.err = errors.Join(t.err, worker.WriteFile(filepath.Join(t.scratch.dir, name), strings.NewReader(text), 0o644))
	}
	t.process.Allow(cpu)
	_, err := io.WriteString(t.names, strings.Join(work.inputs, "\n"))
	t.err = errors.Join(t.err, err, t.names.Close())
}

// do reports whether it has a verdict. It has none if t is nil or is busy with another task, or
// if anything goes wrong: the tool may have been killed or cleared away while it waited.
func (t *waitingTool) do(ctx context.Context, work task, cpu time.Duration) (p product, ok bool) {
	if t.begin(work, cpu); t == nil || t.err != nil || !maps.Equal(t.task.files, work.files) {
		return p, false
	}
	defer context.AfterFunc(ctx, t.process.Kill)()
	exit, err := t.await()
	if err == nil {
		p, err = work.result(t.scratch.dir, exit, &t.log)
	}
	return p, err == nil
}

// await returns once the tool has finished its work, or has ended.
func (t *waitingTool) await() (sandbox.Exit, error) {
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		_, _ = t.process.Wait() // Wait tells the same again
	}()
	select {
	case <-t.finished:
		return sandbox.Exit{}, nil
	case <-ended:
		return t.process.Wait()
	}
}

func (t *waitingTool) close() {
	t.process.Kill()
	_, _ = t.process.Wait() // how it ends no longer matters
	_ = t.names.Close()
	t.scratch.close()
}
