package harness

import (
	"io/fs"
	"path/filepath"

	"github.com/fsnotify/fsnotify"
)

// mostHinted bounds the files and folders of a project that gets hints. Each hint
// costs a look at all of them, and macOS keeps each of them open.
const mostHinted = 200

// hints are the system's notices that something in a project's folders has changed.
// They only cut a pause short, so nothing is lost where none come, as on a network drive.
type hints struct {
	watcher *fsnotify.Watcher // nil if the system has refused one
	came    chan struct{}
}

func newHints() *hints {
	h := &hints{came: make(chan struct{}, 1)}
	if w, err := fsnotify.NewWatcher(); err == nil {
		h.watcher = w
		go h.relay()
	}
	return h
}

// relay turns any number of notices into one hint. An error may stand for lost notices, so it counts too.
func (h *hints) relay() {
	for open := true; open; {
		select {
		case _, open = <-h.watcher.Events:
		case _, open = <-h.watcher.Errors:
		}
		select {
		case h.came <- struct{}{}:
		default:
		}
	}
}

// follow asks for hints about the folders that target has now.
func (h *hints) follow(target string) {
	if h.watcher == nil {
		return
	}
	folders, count := map[string]bool{}, 0
	walkEdited(target, func(path string, entry fs.DirEntry) {
		if !entry.IsDir() {
			path = filepath.Dir(path) // editors replace a file, which would end a watch on it
		}
		folders[path] = true
		count++
	})
	for dir := range folders {
		if count <= mostHinted {
			_ = h.watcher.Add(dir) // the poll covers a folder that cannot be watched
		} else {
			_ = h.watcher.Remove(dir) // if it was ever added
		}
	}
}

func (h *hints) close() {
	if h.watcher != nil {
		_ = h.watcher.Close()
	}
}
