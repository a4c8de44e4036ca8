// Package cache stores builds and results on disk, by the digest of all that
// they depend on. An entry that is damaged reads as absent.
package cache

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"sync"
	"time"

	"github.com/mousegrade/mousegrade/internal/files/atomicfile"
)

const (
	day       = 24 * time.Hour
	keepUntil = 30 * day // entries unused for this long are removed
)

// Root is the folder for all that the grader keeps between runs:
// $MOUSEGRADE_CACHE, or mousegrade in the user's cache folder.
func Root() (string, error) {
	if dir := os.Getenv("MOUSEGRADE_CACHE"); dir != "" {
		return filepath.Abs(dir)
	}
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("no cache folder (set MOUSEGRADE_CACHE to one): %w", err)
	}
	return filepath.Join(dir, "mousegrade"), nil
}

// A Cache is safe for use by several goroutines and processes. The nil Cache
// holds nothing.
type Cache struct {
	dir     string
	version string
}

// Open returns the cache in dir. It sees the entries of this very build of
// the grader only.
func Open(dir string) (*Cache, error) {
	version, err := graderVersion()
	if err != nil {
		return nil, fmt.Errorf("identify the grader for its cache: %w", err)
	}
	// Confined code may run as another user, who has to reach the toolchains beside dir.
	if err := cmp.Or(os.MkdirAll(filepath.Dir(dir), 0o755), os.MkdirAll(dir, 0o700)); err != nil {
		return nil, fmt.Errorf("make the cache folder: %w", err)
	}
	c := &Cache{dir: dir, version: version}
	c.trim()
	return c, nil
}

// buildID is how Go writes the digest of an executable near its start.
var buildID = regexp.MustCompile(`(?:[\w-]{20}/){3}[\w-]{20}`)

// graderVersion identifies the executable, since a version number would not
// change between two builds from a checkout. Reading all of it is the slow way.
var graderVersion = sync.OnceValues(func() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	head := make([]byte, 8<<10)
	if _, err := f.ReadAt(head, 0); err == nil {
		if id := buildID.Find(head); id != nil {
			return string(id), nil
		}
	}
	h := sha256.New()
	_, err = io.Copy(h, f)
	return hex.EncodeToString(h.Sum(nil)), err
})

// Key digests parts so that no two different lists give the same key.
func Key(parts ...string) string {
	h := sha256.New()
	for _, part := range parts {
		h.Write(binary.AppendUvarint(nil, uint64(len(part))))
		h.Write([]byte(part))
	}
	return hex.EncodeToString(h.Sum(nil))
}

func (c *Cache) path(key string) string {
	name := Key(c.version, key)
	return filepath.Join(c.dir, name[:2], name[2:])
}

// Get decodes the entry for key into the pointer value, and reports whether
// there was a sound one.
func (c *Cache) Get(key string, value any) bool {
	if c == nil {
		return false
	}
	path := c.path(key)
	data, err := os.ReadFile(path)
	if err != nil || len(data) < sha256.Size {
		return false
	}
	body := data[sha256.Size:]
	if !bytes.Equal(data[:sha256.Size], checksum(key, body)) {
		return false
	}
	markUsed(path)
	return gob.NewDecoder(bytes.NewReader(body)).Decode(value) == nil
}

// Put stores value, which gob must be able to encode. A failure costs only
// time in a later run, so it is not reported.
func (c *Cache) Put(key string, value any) {
	if c == nil {
		return
	}
	var body bytes.Buffer
	path := c.path(key)
	if gob.NewEncoder(&body).Encode(value) != nil || os.MkdirAll(filepath.Dir(path), 0o700) != nil {
		return
	}
	_ = atomicfile.Replace(path, append(checksum(key, body.Bytes()), body.Bytes()...), 0o600)
}

// PutFile stores data that is too large to hold in memory. digest is its SHA-256, in hexadecimal.
func (c *Cache) PutFile(digest string, data io.Reader) {
	if c != nil && os.MkdirAll(filepath.Dir(c.filePath(digest)), 0o700) == nil {
		_ = atomicfile.ReplaceFrom(c.filePath(digest), data, 0o600)
	}
}

// OpenFile gives what PutFile stored, for ReadAt, or nil if that is absent or damaged.
func (c *Cache) OpenFile(digest string) *os.File {
	if c == nil {
		return nil
	}
	f, err := os.Open(c.filePath(digest))
	if err != nil {
		return nil
	}
	h := sha256.New()
	if _, err := io.Copy(h, f); err != nil || hex.EncodeToString(h.Sum(nil)) != digest {
		_ = f.Close()
		return nil
	}
	markUsed(f.Name())
	return f
}

// filePath cannot be that of an entry, although a key is a SHA-256 too.
func (c *Cache) filePath(digest string) string { return c.path("file " + digest) }

func markUsed(path string) {
	if olderThan(path, day) {
		_ = os.Chtimes(path, time.Time{}, time.Now()) // at worst it is trimmed early
	}
}

// checksum covers the key too, so that an entry in the wrong place is damaged.
func checksum(key string, body []byte) []byte {
	h := sha256.New()
	h.Write([]byte(key))
	h.Write(body)
	return h.Sum(nil)
}

// trim removes unused entries, at most once a day.
func (c *Cache) trim() {
	mark := filepath.Join(c.dir, "trimmed")
	if !olderThan(mark, day) || os.WriteFile(mark, []byte(time.Now().Format(time.RFC3339)), 0o600) != nil {
		return
	}
	entries, _ := fs.Glob(os.DirFS(c.dir), "[0-9a-f][0-9a-f]/*")
	for _, entry := range entries {
		if path := filepath.Join(c.dir, entry); olderThan(path, keepUntil) {
			_ = os.Remove(path)
		}
	}
}

func olderThan(path string, age time.Duration) bool {
	info, err := os.Stat(path)
	return err != nil || time.Since(info.ModTime()) > age
}
