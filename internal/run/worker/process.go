package worker

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"sync"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

const (
	ourStartUp   = 60 * time.Second // processor time before the greeting
	leastStartUp = 10 * time.Second // the same for a student's own worker
	maxGreeting  = 64 << 10
)

// A child is the life of one worker process.
type child struct {
	process *sandbox.Process
	replies *bufio.Reader
	cancel  context.CancelFunc
	sending sync.WaitGroup
}

func startChild(ctx context.Context, start func(context.Context) (*sandbox.Process, error)) (*child, error) {
	life, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer context.AfterFunc(ctx, cancel)()
	process, err := start(life)
	if err != nil {
		cancel()
		return nil, err
	}
	return &child{process: process, replies: bufio.NewReader(process.Replies()), cancel: cancel}, nil
}

// watch bounds the next exchange, until done is called.
func (s *child) watch(ctx context.Context, cpu time.Duration) (done func()) {
	s.process.Allow(cpu)
	stop := context.AfterFunc(ctx, func() { s.process.Kill() })
	return func() {
		stop()
		s.process.Allow(0) // waiting for the next request is no hang
	}
}

// greeting returns neither a fault nor an error if the worker is ready.
func (s *child) greeting(ctx context.Context, limits adapter.Limits) (*adapter.Fault, error) {
	defer s.watch(ctx, limits.CPU)()
	line, err := readLine(s.replies, maxGreeting)
	if err != nil && !errors.Is(err, errTooLong) {
		return s.ending(ctx, limits)
	}
	var greeting wire.Greeting
	if json.Unmarshal(line, &greeting) != nil || greeting.Protocol != wire.Version {
		return fault(adapter.Garbled, `its first message must be {"protocol": %d}`, wire.Version), ctx.Err()
	}
	return nil, ctx.Err()
}

// send does not wait, since a worker may write without reading. If sending
// fails, the way that the worker ends tells why.
func (s *child) send(reqs ...wire.Request) {
	s.sending.Go(func() {
		out := bufio.NewWriter(s.process.Requests())
		for _, req := range reqs {
			_ = json.NewEncoder(out).Encode(req)
		}
		_ = out.Flush()
	})
}

func (s *child) receive(ctx context.Context, req wire.Request, limits adapter.Limits) (adapter.Reply, state, error) {
	defer s.watch(ctx, limits.CPU)()
	reply, after, err := readReply(s.replies, req)
	if err != nil {
		reply.Fault, err = s.ending(ctx, limits)
	}
	if ctx.Err() != nil {
		return adapter.Reply{}, broken, ctx.Err()
	}
	return reply, after, err
}

// ending tells why the channel has ended. A worker that only closed it is
// still under its allowance, so the wait is bounded.
func (s *child) ending(ctx context.Context, limits adapter.Limits) (*adapter.Fault, error) {
	exit, err := s.process.Wait()
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		return nil, err
	case Killed(exit):
		return nil, ErrKilled
	case exit.Exceeded != "":
		return Exceeded(exit, limits), nil
	}
	return fault(adapter.Crash, "ended with exit code %d and no reply", exit.Code), nil
}

func (s *child) close() {
	s.process.Kill()
	_, _ = s.process.Wait() // how it ends no longer matters
	s.cancel()
	s.sending.Wait()
}
