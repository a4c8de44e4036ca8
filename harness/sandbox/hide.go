package sandbox

import (
	"maps"
	"path/filepath"
	"slices"
	"sync"
)

// hidden counts the calls of Hide that are in force for each path.
var hidden = struct {
	sync.Mutex
	count map[string]int
}{count: map[string]int{}}

// Hide closes files and folders to every program that this process starts until
// release is called, even where they lie below a readable folder. A path may be
// relative and need not exist yet; an empty one is ignored. A path in
// Command.Read that lies strictly below a hidden folder stays readable.
//
// On a machine where Probe says that files are open, Hide may have no effect.
func Hide(paths ...string) (release func()) {
	var absolute []string
	for _, path := range paths {
		if full, err := filepath.Abs(path); err == nil && path != "" {
			absolute = append(absolute, full)
		}
	}
	countHidden(absolute, 1)
	return sync.OnceFunc(func() { countHidden(absolute, -1) })
}

func countHidden(paths []string, change int) {
	hidden.Lock()
	defer hidden.Unlock()
	for _, path := range paths {
		hidden.count[path] += change
		if hidden.count[path] == 0 {
			delete(hidden.count, path)
		}
	}
}

func hiddenPaths() []string {
	hidden.Lock()
	defer hidden.Unlock()
	return slices.Sorted(maps.Keys(hidden.count))
}
