//go:build !linux

package sandbox

// There is no watcher on this system, so a replica compares every file.
type watcher struct{}

func newWatcher() *watcher { return nil }

func (*watcher) add(string, *node) error { return nil }
func (*watcher) read() bool              { return false }
func (*watcher) forget()                 {}
func (*watcher) complete() bool          { return false }
func (*watcher) close()                  {}
