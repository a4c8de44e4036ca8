package command

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// headSize is how much of a built file stays in memory. That is enough to tell a script.
const headSize = 1 << 10

// A pack holds the rest of a build's larger files in one file on disk, so that the
// grader's memory does not grow with the size of a built folder. The zero pack is empty.
type pack struct {
	file   *os.File
	remove func() // nil if the file is the cache's
	size   int64
	hash   hash.Hash
}

// A tail is the part of a file that lies in a pack.
type tail struct {
	At, Size int64
	pack     *pack
}

func (t tail) reader() io.Reader {
	if t.Size == 0 {
		return bytes.NewReader(nil)
	}
	return io.NewSectionReader(t.pack.file, t.At, t.Size)
}

// take moves all but the head of f into the pack. A nil pack takes nothing.
func (p *pack) take(f *file) error {
	if p == nil || len(f.Data) <= headSize {
		return nil
	}
	if p.file == nil {
		if err := p.create(); err != nil {
			return err
		}
	}
	n, err := io.MultiWriter(p.file, p.hash).Write(f.Data[headSize:])
	f.Data, f.Tail = slices.Clone(f.Data[:headSize]), tail{p.size, int64(n), p}
	p.size += int64(n)
	return err
}

func (p *pack) create() error {
	dir, remove, err := sandbox.Scratch()
	if err != nil {
		return err
	}
	p.remove, p.hash = remove, sha256.New()
	p.file, err = os.Create(filepath.Join(dir, "pack"))
	return err
}

// save puts a build in the cache, with what the pack has taken of it.
func (p *pack) save(c *cache.Cache, key string, o outcome) {
	if p.size > 0 {
		o.Pack = hex.EncodeToString(p.hash.Sum(nil))
		c.PutFile(o.Pack, io.NewSectionReader(p.file, 0, p.size))
	}
	c.Put(key, o)
}

// load gets a build from the cache into an empty pack, and reports whether all of it was there.
func (p *pack) load(c *cache.Cache, key string) (o outcome, ok bool) {
	if ok = c.Get(key, &o); !ok || o.Pack == "" {
		return o, ok
	}
	for i := range o.Files {
		o.Files[i].Tail.pack = p
	}
	p.file = c.OpenFile(o.Pack)
	return o, p.file != nil
}

func (p *pack) close() {
	if p.file != nil {
		_ = p.file.Close() // nothing in it is needed any more
	}
	if p.remove != nil {
		p.remove()
	}
}

// A packedRunner keeps the pack of its build open until it is closed.
type packedRunner struct {
	adapter.Runner
	pack *pack
}

func (r packedRunner) Close() error {
	defer r.pack.close()
	return r.Runner.Close()
}
