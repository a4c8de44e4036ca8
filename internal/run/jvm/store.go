package jvm

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/mousegrade/mousegrade/internal/files/atomicfile"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

const (
	storeVersion = "v1"
	keepUnused   = 30 * 24 * time.Hour
)

// KitPrefix starts the name of a Store that is prepared for one JDK and one
// version of the grader's code. Such a Store is removed once it is out of use.
const KitPrefix = "kit-"

// A Store is a folder of toolchain files, which confined code may be shown.
// Each file has its checksum in its name and never changes, so processes need
// no lock: at worst two of them make the same thing.
type Store string

// OpenStore gives the Store of that name in a folder of the cache.
func OpenStore(folder, name string) (Store, error) {
	root, err := cache.Root()
	// A class archive names its jars, so they must have one path however the cache is reached.
	return Store(filepath.Join(resolved(filepath.Join(resolved(root), folder)), storeVersion+"-"+name)), err
}

// Candidates lists the files that File could give, without checking them.
func (s Store) Candidates(name, extension string) []string {
	return Glob(string(s), name+".????????"+extension)
}

func (s Store) path(name, extension string, content io.Reader) string {
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	_, _ = io.Copy(sum, content) // what cannot be read has the wrong sum
	return filepath.Join(string(s), fmt.Sprintf("%s.%08x%s", name, sum.Sum32(), extension))
}

func (s Store) sound(name, extension string) string {
	for _, path := range s.Candidates(name, extension) {
		f, err := os.Open(path)
		if err != nil {
			continue
		}
		right := s.path(name, extension, f) == path
		_ = f.Close()
		if right {
			return path
		}
		_ = os.Remove(path)
	}
	return ""
}

// File gives the path of an undamaged file, which is made if there is none.
func (s Store) File(name, extension string, create func() ([]byte, error)) (string, error) {
	_ = os.Chtimes(string(s), time.Time{}, time.Now()) // marks it as used, for trim
	if path := s.sound(name, extension); path != "" {
		return path, nil
	}
	data, err := create()
	if err != nil {
		return "", err
	}
	if path := s.sound(name, extension); path != "" {
		return path, nil // another process was quicker
	}
	path := s.path(name, extension, bytes.NewReader(data))
	if err := s.write(path, data); err != nil {
		return "", fmt.Errorf("cannot keep the prepared toolchain (set MOUSEGRADE_CACHE to a folder with room for it): %w", err)
	}
	s.trim()
	return path, nil
}

func (s Store) write(path string, data []byte) error {
	if err := os.MkdirAll(string(s), 0o755); err != nil {
		return err
	}
	return atomicfile.Replace(path, data, 0o644) // confined code may run as another user
}

// trim removes what was prepared for other JDKs and other versions of the grader, once it is out of use.
func (s Store) trim() {
	for _, other := range Glob(filepath.Dir(string(s)), "*-"+KitPrefix+"*") {
		if info, err := os.Stat(other); err == nil && time.Since(info.ModTime()) > keepUnused {
			_ = os.RemoveAll(other)
		}
	}
}

// Glob lists the files below root that match the patterns. No character of root
// is a wildcard, and a root that is not absolute holds nothing.
func Glob(root string, patterns ...string) (found []string) {
	if !filepath.IsAbs(root) {
		return nil
	}
	for _, pattern := range patterns {
		names, _ := fs.Glob(os.DirFS(root), pattern)
		for _, name := range names {
			found = append(found, filepath.Join(root, name))
		}
	}
	return found
}
