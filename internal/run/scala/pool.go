package scala

import (
	"cmp"
	"context"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A new server gets up to speed in about four times as long as its first compile
// takes. The bounds keep one odd file from standing for the machine's speed.
const (
	warmUpCompiles          = 4
	leastWarmUp, mostWarmUp = 8 * time.Second, 40 * time.Second
)

// A pool keeps servers warm. A job waits for a busy server, until jobs have
// waited for as long in all as a further server would take to warm up.
type pool struct {
	mu       sync.Mutex
	idle     []pooled
	busy     map[dialect]int // jobs that hold a shared server, or are starting one
	released chan struct{}   // closed when a job is done; nil if nobody waits
	waited   time.Duration
	cold     time.Duration // what the latest new server took for its first compile
	closed   bool
}

type pooled struct {
	*server
	dialect dialect
	extra   adapter.Toolchain
}

func (p *pool) compile(ctx context.Context, k *kit, j job, cpu time.Duration) (outcome, error) {
	if j.mayRunCode() {
		s, err := startServer(k, k.serverArchive, j.extra)
		if err != nil {
			return outcome{}, err
		}
		defer s.Close()
		return s.compile(ctx, j, cpu)
	}
	s, err := p.take(ctx, j)
	if err != nil {
		return outcome{}, err
	}
	defer func() { p.release(s, j) }()
	if s != nil {
		result, err := s.compile(ctx, j, cpu)
		// Earlier work may be to blame for any other failure, and no result may depend on the order.
		if err == nil || ctx.Err() != nil {
			return result, err
		}
		s.Close()
		if s.overLimit() {
			return result, err
		}
	}
	defer p.timeColdCompile()()
	if s, err = startServer(k, k.serverArchive, j.extra); err != nil {
		return outcome{}, err
	}
	return s.compile(ctx, j, cpu)
}

func (p *pool) timeColdCompile() (done func()) {
	start := time.Now()
	return func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.cold = time.Since(start)
	}
}

// take gives the warmest idle server, or nil if the caller should start one.
// Unless it fails, release must follow.
func (p *pool) take(ctx context.Context, j job) (*server, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.busy == nil {
		p.busy = map[dialect]int{}
	}
	for !p.closed && ctx.Err() == nil {
		if s := p.takeIdle(j); s != nil || p.busy[j.dialect] == 0 {
			p.busy[j.dialect]++
			return s, nil
		}
		if warmUp := min(max(warmUpCompiles*p.cold, leastWarmUp), mostWarmUp); p.waited >= warmUp {
			p.waited -= warmUp
			p.busy[j.dialect]++
			return nil, nil
		}
		p.wait()
	}
	return nil, cmp.Or(ctx.Err(), errClosed)
}

func (p *pool) takeIdle(j job) *server {
	for i, idle := range slices.Backward(p.idle) {
		if idle.dialect == j.dialect && reflect.DeepEqual(idle.extra, j.extra) {
			p.idle = slices.Delete(p.idle, i, i+1)
			return idle.server
		}
	}
	return nil
}

// wait lets go of the lock until a job is done, or for a moment.
func (p *pool) wait() {
	if p.released == nil {
		p.released = make(chan struct{})
	}
	released, start := p.released, time.Now()
	p.mu.Unlock()
	select {
	case <-released:
	case <-time.After(100 * time.Millisecond):
	}
	p.mu.Lock()
	p.waited += time.Since(start)
}

// release ends a job. The server may be nil.
func (p *pool) release(s *server, j job) {
	p.mu.Lock()
	p.busy[j.dialect]--
	keep := s != nil && !s.spent && !p.closed
	if keep {
		p.idle = append(p.idle, pooled{s, j.dialect, j.extra})
	}
	if p.released != nil {
		close(p.released)
		p.released = nil
	}
	p.mu.Unlock()
	if s != nil && !keep {
		s.Close()
	}
}

func (p *pool) close() {
	p.mu.Lock()
	idle := p.idle
	p.idle, p.closed = nil, true
	p.mu.Unlock()
	for _, s := range idle {
		s.Close()
	}
}
