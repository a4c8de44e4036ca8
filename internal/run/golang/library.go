package golang

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

// libraryFormat is the version of a library's layout.
const libraryFormat = "1"

// A library holds what all submissions share, each part compiled when it is
// first needed: standard packages, our own and the supervisor. Only the grader
// writes to it, and nothing in it comes from a student.
type library struct {
	*toolchain
	dir string

	mu    sync.Mutex
	index map[string]entry
	sound map[string]bool // files whose digest was found to be right
}

// An entry is a compiled package or program.
type entry struct {
	File string   // named by its digest
	Deps []string // all the packages that it needs
}

func openLibrary(t *toolchain) (*library, error) {
	root, err := cache.Root()
	if err != nil {
		return nil, err
	}
	l := &library{toolchain: t, index: map[string]entry{}, sound: map[string]bool{}}
	l.dir = filepath.Join(root, "go", cache.Key(libraryFormat, t.id, t.root)[:16])
	if err := os.MkdirAll(l.dir, 0o755); err != nil {
		return nil, err
	}
	var index map[string]entry
	if data, err := os.ReadFile(filepath.Join(l.dir, "index.json")); err == nil && json.Unmarshal(data, &index) == nil {
		maps.Copy(l.index, index)
	}
	return l, nil
}

// has reports whether name's file is undamaged. Otherwise a damaged archive
// would show as an error in the student's code.
func (l *library) has(name string) bool {
	e, ok := l.index[name]
	if ok && !l.sound[e.File] {
		data, err := os.ReadFile(l.path(name))
		l.sound[e.File] = err == nil && fileName(data) == e.File
	}
	return ok && l.sound[e.File]
}

func (l *library) path(name string) string { return filepath.Join(l.dir, l.index[name].File) }

// fileName ends in .exe because some of the files are run, also on Windows.
func fileName(data []byte) string { return fmt.Sprintf("%x.exe", sha256.Sum256(data)) }

func (l *library) add(name string, data []byte, deps []string) error {
	e := entry{File: fileName(data), Deps: deps}
	if l.index[name] = e; l.has(name) {
		return nil
	}
	if err := l.write(e.File, data); err != nil {
		return err
	}
	l.sound[e.File] = true
	return nil
}

// saveIndex may overwrite what another process has added. Those packages are then compiled again.
func (l *library) saveIndex() error {
	data, err := json.Marshal(l.index)
	if err != nil {
		return err
	}
	return l.write("index.json", data)
}

func (l *library) write(name string, data []byte) error {
	draft := filepath.Join(l.dir, "new-"+rand.Text())
	defer os.Remove(draft)
	if err := worker.WriteFile(draft, bytes.NewReader(data), 0o755); err != nil {
		return err
	}
	return os.Rename(draft, filepath.Join(l.dir, name))
}

// standard gives the archives of some standard packages and of all they need.
func (l *library) standard(ctx context.Context, paths []string) (map[string]string, error) {
	paths = slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return path == "unsafe" })
	l.mu.Lock()
	defer l.mu.Unlock()
	if archives, ok := l.archives(paths); ok {
		return archives, nil
	}
	missing := slices.DeleteFunc(slices.Clone(paths), func(path string) bool {
		_, ok := l.archives([]string{path})
		return ok
	})
	if err := l.compileStandard(ctx, missing); err != nil {
		return nil, fmt.Errorf("compile Go's standard library: %w", err)
	}
	archives, ok := l.archives(paths)
	if !ok {
		return nil, fmt.Errorf("go did not compile all of %v", paths)
	}
	return archives, nil
}

func (l *library) archives(paths []string) (map[string]string, bool) {
	archives := map[string]string{}
	for _, path := range paths {
		for _, needed := range append([]string{path}, l.index[path].Deps...) {
			if needed == "unsafe" || archives[needed] != "" { // the first is built into the compiler
				continue
			}
			if !l.has(needed) {
				return nil, false
			}
			archives[needed] = l.path(needed)
		}
	}
	return archives, true
}

// export has the go command compile packages, and lists them with all that they need.
func (l *library) export(ctx context.Context, paths []string, env ...string) ([]byte, error) {
	args := append([]string{"list", "-export", "-deps", "-json=ImportPath,Export,Deps", "--"}, paths...)
	cmd := goCommand(ctx, filepath.Join(l.root, "bin", "go"+exeSuffix()), args...)
	var stderr strings.Builder
	cmd.Env, cmd.Stderr = append(cmd.Env, env...), &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, errors.Join(ctx.Err(), fmt.Errorf("%w: %s", err, strings.TrimSpace(stderr.String())))
	}
	return out, nil
}

// compileStandard goes through the user's own build cache, which usually has most
// of the packages already. If that fails, as it does when the home folder is missing
// or cannot be written, it uses a build cache beside the library.
func (l *library) compileStandard(ctx context.Context, paths []string) error {
	out, err := l.export(ctx, paths)
	if err != nil {
		out, err = l.export(ctx, paths, "GOCACHE="+l.dir+"-build")
	}
	if err != nil {
		return err
	}
	for list := json.NewDecoder(bytes.NewReader(out)); list.More(); {
		var pkg struct {
			ImportPath, Export string
			Deps               []string
		}
		if err := list.Decode(&pkg); err != nil {
			return err
		}
		if pkg.Export == "" {
			continue
		}
		data, err := os.ReadFile(pkg.Export)
		if err == nil {
			err = l.add(pkg.ImportPath, data, pkg.Deps)
		}
		if err != nil {
			return err
		}
	}
	return l.saveIndex()
}

// own gives the path of one of our own products, and makes it if it is not there.
func (l *library) own(key string, build func() ([]byte, error)) (string, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.has(key) {
		return l.path(key), nil
	}
	data, err := build()
	if err == nil {
		err = l.add(key, data, nil)
	}
	if err == nil {
		err = l.saveIndex()
	}
	return l.path(key), err
}
