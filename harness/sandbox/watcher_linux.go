package sandbox

import (
	"bytes"
	"encoding/binary"
	"errors"

	"golang.org/x/sys/unix"
)

// A watcher learns from inotify of each change to the folders of a replica.
// A nil watcher learns nothing.
type watcher struct {
	fd      int
	folders map[int32]*node // by watch
	lost    bool            // the kernel has dropped events
	events  [16 << 10]byte
}

// newWatcher returns nil if the user has no inotify instances left.
func newWatcher() *watcher {
	fd, err := unix.InotifyInit1(unix.IN_CLOEXEC | unix.IN_NONBLOCK)
	if err != nil {
		return nil
	}
	return &watcher{fd: fd, folders: map[int32]*node{}}
}

func (w *watcher) add(path string, dir *node) error {
	const changes = unix.IN_MODIFY | unix.IN_CLOSE_WRITE | unix.IN_ATTRIB | unix.IN_CREATE | unix.IN_DELETE | unix.IN_MOVE
	watch, err := unix.InotifyAddWatch(w.fd, path, changes|unix.IN_ONLYDIR|unix.IN_DONT_FOLLOW)
	if err == nil {
		w.folders[int32(watch)] = dir
	}
	return err
}

// read marks the nodes that were touched, and reports whether anything has happened.
func (w *watcher) read() bool {
	return w.drain(func(n *node, mask uint32) {
		// A folder's own time changes with its entries, and is put right without a new copy.
		n.touched = n.touched || !n.mode.IsDir() || mask&unix.IN_ATTRIB == 0
	})
}

// forget discards what has happened, once the folder has been repaired.
func (w *watcher) forget() {
	if w.drain(func(*node, uint32) {}); w != nil {
		w.lost = false
	}
}

func (w *watcher) drain(touch func(n *node, mask uint32)) (happened bool) {
	for w != nil {
		size, err := uninterrupted(func() (int, error) { return unix.Read(w.fd, w.events[:]) })
		if err != nil {
			w.lost = w.lost || !errors.Is(err, unix.EAGAIN)
			return happened || w.lost
		}
		happened = true
		for rest := w.events[:size]; len(rest) > 0; { // each is a struct inotify_event and a name
			watch, mask := int32(binary.NativeEndian.Uint32(rest)), binary.NativeEndian.Uint32(rest[4:])
			end := unix.SizeofInotifyEvent + binary.NativeEndian.Uint32(rest[12:])
			name := bytes.TrimRight(rest[unix.SizeofInotifyEvent:end], "\x00")
			rest = rest[end:]
			switch dir := w.folders[watch]; {
			case mask&unix.IN_Q_OVERFLOW != 0:
				w.lost = true
			case mask&unix.IN_IGNORED != 0:
				delete(w.folders, watch)
			case dir != nil && dir.children[string(name)] != nil:
				touch(dir.children[string(name)], mask)
			}
		}
	}
	return false
}

// complete reports whether every change since the last repair has been marked.
func (w *watcher) complete() bool { return w != nil && !w.lost }

func (w *watcher) close() {
	if w != nil {
		go closeFD(w.fd) // the kernel takes milliseconds over it
	}
}
