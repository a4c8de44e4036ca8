package command

import (
	"context"
	"errors"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/mousegrade/mousegrade/harness/sandbox"
)

// maxCopiedBytes bounds the copies of a large built folder, however many cores there are.
const maxCopiedBytes = 512 << 20

// A boxPool keeps as many boxes for a submission as were once needed at the same time.
type boxPool struct {
	unpack func() (dir string, remove func(), err error)
	places *semaphore.Weighted // one for each box that may be in use

	mu       sync.Mutex
	template string // the built folder, in which no student code runs
	remove   func()
	idle     []*sandbox.Box
	closed   bool
}

// newBoxPool takes the size of the built folder in bytes.
func newBoxPool(unpack func() (string, func(), error), size int64) *boxPool {
	return &boxPool{unpack: unpack, places: semaphore.NewWeighted(max(maxCopiedBytes/max(size, 1), 2))}
}

// take waits if all the boxes that the pool may have are in use.
func (p *boxPool) take(ctx context.Context) (*sandbox.Box, error) {
	if err := p.places.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	box, template, err := p.takeIdle()
	if box == nil && err == nil {
		box, err = sandbox.NewBox(template)
	}
	if err != nil {
		p.places.Release(1)
	}
	return box, err
}

// takeIdle gives a box, or else the template for a new one.
func (p *boxPool) takeIdle() (box *sandbox.Box, template string, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch last := len(p.idle) - 1; {
	case p.closed:
		err = errors.New("the submission's runner is closed")
	case last >= 0:
		box, p.idle = p.idle[last], p.idle[:last]
	case p.template == "":
		p.template, p.remove, err = p.unpack()
	}
	return box, p.template, err
}

// giveBack throws away a box that cannot be made fresh again.
func (p *boxPool) giveBack(box *sandbox.Box) {
	defer p.places.Release(1)
	fresh := box.Reset() == nil
	p.mu.Lock()
	keep := fresh && !p.closed
	if keep {
		p.idle = append(p.idle, box)
	}
	p.mu.Unlock()
	if !keep {
		box.Close()
	}
}

func (p *boxPool) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	var closing sync.WaitGroup
	for _, box := range p.idle {
		closing.Go(box.Close)
	}
	if p.remove != nil {
		p.remove()
	}
	closing.Wait()
	p.idle, p.closed = nil, true
}
