package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// A view is the part of the file system that a program may see. A path is open
// or closed as the nearest mark at or above it says, and closed if there is none.
type view struct {
	dir, temp string            // the scratch folder, and the temporary folder in it
	shared    bool              // temp is mounted at /dev/shm
	marks     map[string]bool   // true for open; these paths are free of links
	links     map[string]string // the links on the way to the open paths
}

// view sets the marks from the weakest to the strongest, for paths that are named twice.
func (p *plan) view() (*view, error) {
	v := &view{marks: map[string]bool{}, links: map[string]string{}}
	if p.Dir != "" {
		dir, err := v.resolve(p.Dir)
		if err != nil {
			return nil, err
		}
		v.dir, v.temp = dir, filepath.Join(dir, filepath.Base(p.Temp))
	}
	for _, path := range toStrings(p.Closed) {
		if real, err := filepath.EvalSymlinks(path); err == nil {
			v.marks[real] = false
		}
	}
	for _, path := range toStrings(p.System) {
		_ = v.open(path) // no system has them all
	}
	hidden := toStrings(p.Hidden)
	for i, path := range hidden {
		if real, err := filepath.EvalSymlinks(path); err == nil {
			hidden[i] = real
		}
	}
	for _, path := range slices.Concat(p.Read, when(isProgram(p.Program), p.Program)) {
		if real, _ := v.resolve(path); slices.Contains(hidden, real) {
			return nil, fmt.Errorf("cannot let the program read %s, which must stay closed to student code", path)
		}
		if err := v.open(path); err != nil {
			return nil, fmt.Errorf("cannot let the program read %s: %w", path, err)
		}
	}
	for _, path := range hidden {
		v.hide(path)
	}
	return v, nil
}

func (v *view) open(path string) error {
	path, err := v.resolve(path)
	switch {
	case errors.Is(err, errInScratch):
		return nil // a link that student code has left there must not widen the view
	case err != nil:
		return err
	case path == "/":
		return errors.New("that is the whole file system")
	}
	v.marks[path] = true
	return nil
}

// hide closes a path. If it does not exist yet, nothing can be mounted over it,
// so the folder in which it will appear is fixed to the entries that it has now.
func (v *view) hide(path string) {
	for at := path; at != "/"; at = filepath.Dir(at) {
		real, err := filepath.EvalSymlinks(at)
		switch {
		case err != nil:
			continue
		case at == path:
			v.marks[real] = false
		case v.isOpen(real):
			v.divide(real)
		}
		return
	}
}

func (v *view) isOpen(path string) bool {
	for ; path != "/"; path = filepath.Dir(path) {
		if open, ok := v.marks[path]; ok {
			return open
		}
	}
	return false
}

// divide replaces an open folder by its entries.
func (v *view) divide(dir string) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, syscall.ENOTDIR) {
		return
	}
	for _, e := range entries {
		path := filepath.Join(dir, e.Name())
		if _, marked := v.marks[path]; marked {
			continue
		}
		if e.Type() != fs.ModeSymlink {
			v.marks[path] = true
		} else if target, err := os.Readlink(path); err == nil {
			v.links[path] = target
		}
	}
	v.marks[dir] = false
}

// divideAroundClosed leaves no closed path below an open one. Landlock needs
// that, because a rule for a folder covers all that is below it.
func (v *view) divideAroundClosed() {
	for _, path := range v.borders() {
		if v.marks[path] {
			continue
		}
		for end := 1; end < len(path); end++ {
			if path[end] == '/' && v.isOpen(path[:end]) {
				v.divide(path[:end])
			}
		}
	}
}

// borders lists the marks that differ from what is around them, outer ones first.
func (v *view) borders() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(v.marks)), func(path string) bool {
		return v.marks[path] == v.isOpen(filepath.Dir(path))
	})
}

// namesIn lists a folder, or nothing if it is not there.
func namesIn(dir string) []string {
	f, err := os.Open(dir)
	if err != nil {
		return nil
	}
	defer closeAll(f)
	names, _ := f.Readdirnames(0)
	return names
}

func isProgram(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Mode()&0o111 != 0
}

var errInScratch = errors.New("in the scratch folder")

// resolve follows the links in path, and notes them.
func (v *view) resolve(path string) (string, error) {
	at, rest := "/", strings.Split(path, "/")
	for hops := 0; len(rest) > 0; {
		next := filepath.Join(at, rest[0])
		rest = rest[1:]
		if next == v.dir {
			return "", errInScratch
		}
		if next == at {
			continue
		}
		target, err := os.Readlink(next)
		if errors.Is(err, syscall.EINVAL) { // not a link
			at = next
			continue
		}
		if hops++; err == nil && hops > 40 {
			err = syscall.ELOOP
		}
		if err != nil {
			return "", &fs.PathError{Op: "find", Path: next, Err: cmp.Or(errors.Unwrap(err), err)}
		}
		v.links[next], rest = target, append(strings.Split(target, "/"), rest...)
		if filepath.IsAbs(target) {
			at = "/"
		}
	}
	return at, nil
}

// within reports whether path is dir or lies below it.
func within(path, dir string) bool {
	return path == dir || strings.HasPrefix(path, strings.TrimSuffix(dir, "/")+"/")
}
