package scala

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"io"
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

// A store is a folder of toolchain files, which confined code may be shown.
// Each file has its checksum in its name and never changes, so processes need
// no lock: at worst two of them make the same thing.
type store string

func openStore(name string) (store, error) {
	root, err := cache.Root()
	// An archive names its jars, so they must have one path however the folder is reached.
	return store(filepath.Join(resolved(filepath.Join(root, "scala")), storeVersion+"-"+name)), err
}

func (s store) candidates(name, extension string) []string {
	return glob(string(s), name+".????????"+extension)
}

func (s store) path(name, extension string, content io.Reader) string {
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	_, _ = io.Copy(sum, content) // what cannot be read has the wrong sum
	return filepath.Join(string(s), fmt.Sprintf("%s.%08x%s", name, sum.Sum32(), extension))
}

func (s store) sound(name, extension string) string {
	for _, path := range s.candidates(name, extension) {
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

// file gives the path of a sound file, which is made if there is none.
func (s store) file(name, extension string, create func() ([]byte, error)) (string, error) {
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
		return "", fmt.Errorf("cannot keep the Scala toolchain (set MOUSEGRADE_CACHE to a folder with room for it): %w", err)
	}
	s.trim()
	return path, nil
}

func (s store) write(path string, data []byte) error {
	if err := os.MkdirAll(string(s), 0o755); err != nil {
		return err
	}
	return atomicfile.Replace(path, data, 0o644) // confined code may run as another user
}

// trim removes what was prepared for other JDKs and other versions of the bridge, once it is out of use.
func (s store) trim() {
	for _, other := range glob(filepath.Dir(string(s)), "*-"+kitPrefix+"*") {
		if info, err := os.Stat(other); err == nil && time.Since(info.ModTime()) > keepUnused {
			_ = os.RemoveAll(other)
		}
	}
}
