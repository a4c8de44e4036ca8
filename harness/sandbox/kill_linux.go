package sandbox

import (
	"os"
	"strconv"
	"sync"
	"syscall"
	"time"
)

// killRest returns when the warden has no descendants.
func (p *plan) killRest(int) {
	if _, err := syscall.Wait4(-1, nil, syscall.WNOHANG, nil); err != syscall.ECHILD {
		var killing sync.WaitGroup
		killing.Go(p.killDescendants) // on a thread without the filter
		killing.Wait()
	}
}

// killDescendants relies on each orphan becoming the warden's child, and on a
// child's id not passing to another process until it is reaped.
func (p *plan) killDescendants() {
	self := strconv.Itoa(os.Getpid())
	for {
		reaped, err := syscall.Wait4(-1, nil, syscall.WNOHANG, nil)
		if err == syscall.ECHILD {
			return
		}
		if reaped > 0 {
			continue
		}
		if p.Guards.all(namespaces) && os.Getpid() == 1 {
			_ = syscall.Kill(-1, syscall.SIGKILL) // all in the namespace, at one stroke
		}
		for _, child := range childrenOf(self, threadsOf(self)) {
			pid := int(number(child))
			// The group goes first, and at one stroke. It lies in a session that the program made.
			if group, err := syscall.Getpgid(pid); err == nil && group > 1 {
				_ = syscall.Kill(-group, syscall.SIGKILL)
			}
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
		time.Sleep(200 * time.Microsecond)
	}
}
