// Package worker is the grader's side of docs/protocol.md. It trusts nothing
// that a worker sends. It also holds what the adapters share about limits.
//
// A worker is started when the first request needs it, and serves requests one at a
// time. If it ends or breaks the protocol after it has served earlier cases, the
// request is tried again on a new worker, so that no result depends on the order.
package worker

import (
	"context"
	_ "embed" // for WireSource
	"errors"
	"fmt"
	"sync"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

// WireSource is the source of package wire, for building Go workers.
//
//go:embed wire/wire.go
var WireSource string

// Config says how to start a worker.
type Config struct {
	// Start starts a process with a Channel. Its context outlives the request
	// that needed the process, and ends when the process is no longer wanted.
	Start func(ctx context.Context) (*sandbox.Process, error)
	// Ours means that no student code runs before the greeting, so that a
	// worker that does not greet is a failure of the grader.
	Ours bool
	// Log, if set, gives what the latest process printed. It is shown when
	// that process does not greet.
	Log func() string
	// Cleanup, if set, is called by Close after the last process has ended.
	Cleanup func()
}

// A StudentError from Config.Start says that the student's program cannot be
// started. It becomes the fault of every case.
type StudentError string

func (e StudentError) Error() string { return string(e) }

// A state tells what may become of a worker after a request.
type state int

const (
	ready    state = iota
	retiring       // it answered, and asked to be replaced
	broken         // it ended or broke the protocol
)

type runner struct {
	Config

	mu      sync.Mutex
	current *child         // nil until it is needed
	mute    *adapter.Fault // the fault of every case, if the student's worker does not greet
	closed  bool
}

// New returns a Runner that starts a worker when it is first needed, and
// replaces it when it fails. It is a BatchRunner only if the worker is ours, since
// the protocol promises others one request at a time.
func New(c Config) adapter.Runner {
	if c.Ours {
		return batchRunner{&runner{Config: c}}
	}
	return &runner{Config: c}
}

func (p *runner) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	message, err := newRequest(req)
	if err != nil {
		return adapter.Reply{}, err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return adapter.Reply{}, errors.New("the worker is closed")
	}
	used := p.current != nil
	reply, after, err := p.try(ctx, message, req.Limits.WithDefaults())
	// An earlier case may be to blame, and no result may depend on the order.
	if after == broken && ctx.Err() == nil && (used || errors.Is(err, ErrKilled)) {
		reply, _, err = p.try(ctx, message, req.Limits.WithDefaults())
	}
	return reply, err
}

func (p *runner) try(ctx context.Context, req wire.Request, limits adapter.Limits) (adapter.Reply, state, error) {
	if err := p.prepare(ctx, limits); err != nil {
		return adapter.Reply{}, broken, err
	}
	if p.mute != nil {
		own := *p.mute
		return adapter.Reply{Fault: &own}, broken, nil
	}
	req.ID = newID()
	p.current.send(req)
	reply, after, err := p.current.receive(ctx, req, limits)
	if after != ready {
		p.stop()
	}
	if after == broken && err == nil {
		err = p.refused()
	}
	return reply, after, err
}

// prepare starts a worker if there is none, and waits for its greeting. Unless it
// fails, current or mute is set.
func (p *runner) prepare(ctx context.Context, limits adapter.Limits) error {
	if ctx.Err() != nil || p.current != nil || p.mute != nil {
		return ctx.Err()
	}
	s, err := startChild(ctx, p.Start)
	if problem, ok := errors.AsType[StudentError](err); ok {
		p.mute = fault(adapter.Crash, "%v", problem)
		return nil
	}
	if err != nil {
		return fmt.Errorf("start a worker: %w", err)
	}
	// The grader's own worker gets more time, since no student code runs before it greets.
	if limits.CPU *= 2; p.Ours {
		limits.CPU = max(limits.CPU, ourStartUp)
	}
	limits.CPU = max(limits.CPU, leastStartUp)
	f, err := s.greeting(ctx, limits)
	if f == nil && err == nil {
		p.current = s
		return nil
	}
	s.close()
	if err == nil {
		err = p.refused()
	}
	if err != nil {
		return fmt.Errorf("start a worker: %w", err)
	}
	f.Message = "the worker did not start: " + f.Message
	if p.Log != nil && p.Log() != "" {
		f.Message = Shorten(f.Message+"\n"+p.Log(), maxMessage)
	}
	if p.Ours {
		return errors.New(f.Message)
	}
	p.mute = f
	return nil
}

// refused gives an error if the latest process printed that the machine would not let it work.
func (p *runner) refused() error {
	if p.Log == nil {
		return nil
	}
	return Refused(p.Log())
}

func (p *runner) stop() {
	if p.current != nil {
		p.current.close()
		p.current = nil
	}
}

func (p *runner) Close() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stop()
	if !p.closed && p.Cleanup != nil {
		p.Cleanup()
	}
	p.closed = true
	return nil
}
