package worker

import (
	"context"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

// A batchRunner sends requests ahead of the replies. The worker still takes them one at a time.
type batchRunner struct{ *runner }

func (p batchRunner) DoAll(ctx context.Context, reqs []adapter.Request, answered func(int, adapter.Reply)) {
	var messages []wire.Request
	for _, req := range reqs {
		message, err := newRequest(req)
		if err != nil {
			break
		}
		message.ID = newID()
		messages = append(messages, message)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed || len(messages) == 0 || p.prepare(ctx, reqs[0].Limits.WithDefaults()) != nil || p.mute != nil {
		return
	}
	p.current.send(messages...)
	for i, message := range messages {
		// Only a request that is asked alone, of a new worker, may be blamed for a worker's end.
		reply, after, _ := p.current.receive(ctx, message, reqs[i].Limits.WithDefaults())
		if after != broken {
			answered(i, reply)
		}
		if after != ready {
			p.stop()
			return
		}
	}
}
