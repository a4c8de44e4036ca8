package run

import (
	"context"
	"slices"
	"sync"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A question is a request with its key.
type question struct {
	adapter.Request
	key string
}

// A lookahead serves one round of a watch. A round asks nearly what the last one
// did, so a stage that was edited gets all those requests at once, and works on
// them while the cases are judged. A wrong guess costs only time.
type lookahead struct {
	coming map[string]chan struct{} // by key; closed once the reply is known, or will not come this way
	stop   func()
	keep   func(asked []question)

	mu    sync.Mutex
	asked []question
	seen  map[string]bool
}

// lookAhead starts on those expected requests that have no reply yet, and tells which
// Ops they have. Close hands this round's requests to keep.
func (m *memo) lookAhead(ctx context.Context, expected []question, keep func([]question)) (busy map[adapter.Op]bool) {
	runner, ok := m.build.Runner.(adapter.BatchRunner)
	if !ok {
		return nil
	}
	open := slices.DeleteFunc(slices.Clone(expected), func(q question) bool {
		_, broken := m.build.Broken[q.Op]
		_, known := m.recall(q.Op, q.key)
		return broken || known
	})
	l := &lookahead{coming: map[string]chan struct{}{}, keep: keep, seen: map[string]bool{}}
	reqs, busy := make([]adapter.Request, len(open)), map[adapter.Op]bool{}
	for i, q := range open {
		reqs[i], l.coming[q.key], busy[q.Op] = q.Request, make(chan struct{}), true
	}
	ctx, cancel := context.WithCancel(ctx)
	var working sync.WaitGroup
	l.stop = func() {
		cancel()
		working.Wait()
	}
	m.ahead = l
	m.turn.Lock()
	working.Go(func() {
		defer m.turn.Unlock()
		done := 0
		runner.DoAll(ctx, reqs, func(i int, reply adapter.Reply) {
			m.remember(open[i].Op, open[i].key, reply)
			close(l.coming[open[i].key])
			done++
		})
		for _, q := range open[done:] {
			close(l.coming[q.key])
		}
	})
	return busy
}

// meet notes a request, and waits if its reply is on the way. It does nothing if l is nil.
func (l *lookahead) meet(q question) {
	if l == nil {
		return
	}
	l.mu.Lock()
	if !l.seen[q.key] {
		l.seen[q.key], l.asked = true, append(l.asked, q)
	}
	l.mu.Unlock()
	if coming := l.coming[q.key]; coming != nil {
		<-coming
	}
}

// close gives up the requests that turned out not to be needed. It does nothing if l is nil.
func (l *lookahead) close() {
	if l != nil {
		l.stop()
		l.keep(l.asked)
	}
}
