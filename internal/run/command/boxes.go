package command

import (
	"errors"
	"sync"

	"github.com/mousegrade/mousegrade/harness/sandbox"
)

// A boxPool keeps as many boxes for a submission as were once needed at the same time.
type boxPool struct {
	unpack func() (dir string, remove func(), err error)

	mu       sync.Mutex
	template string // the built folder, in which no student code runs
	remove   func()
	idle     []*sandbox.Box
	closed   bool
}

func (p *boxPool) take() (*sandbox.Box, error) {
	box, template, err := p.takeIdle()
	if box != nil || err != nil {
		return box, err
	}
	return sandbox.NewBox(template)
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
