package harness

import (
	"context"
	"fmt"
	"hash/fnv"
	"io/fs"
	"path/filepath"
	"strings"
	"time"
)

const (
	// settle is how long files must keep still to count as saved.
	settle       = 15 * time.Millisecond
	shortestPoll = 10 * time.Millisecond
)

// changes follows the edits to some files. It polls, which works alike on every
// system and on network drives.
type changes struct {
	stamp func() stamp
	seen  stamp
}

// during calls read at once, and reports whether the files kept still for a
// moment from then on. If not, read may have met a file that was half written.
func (c *changes) during(read func()) (still bool) {
	c.seen = c.stamp()
	moved := make(chan bool)
	time.AfterFunc(settle, func() { moved <- c.happened() })
	read()
	return !<-moved
}

// happened reports whether the files differ from those that were last read.
func (c *changes) happened() bool { return c.stamp() != c.seen }

// await returns as soon as a change has happened, unless that looks like the first
// half of a save: editors empty a file, or move it away, before they write it.
func (c *changes) await(ctx context.Context) error {
	for {
		start := time.Now()
		switch now := c.stamp(); {
		case now.filled < c.seen.filled:
			return c.awaitRest(ctx)
		case now != c.seen:
			return nil
		}
		// A large project is polled less often.
		if err := sleep(ctx, max(shortestPoll, 50*time.Since(start))); err != nil {
			return err
		}
	}
}

// awaitRest returns once the files have kept still for a moment.
func (c *changes) awaitRest(ctx context.Context) error {
	for {
		c.seen = c.stamp()
		if err := sleep(ctx, settle); err != nil || !c.happened() {
			return err
		}
	}
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

// A stamp describes the files that a person edits.
type stamp struct {
	digest uint64 // of their names, sizes and times
	filled int    // how many are not empty
}

func stampOf(target string) (s stamp) {
	if real, err := filepath.EvalSymlinks(target); err == nil {
		target = real
	}
	h := fnv.New64a()
	_ = filepath.WalkDir(target, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return fs.SkipDir // it shows as a change, and grading names the cause
		}
		if name := entry.Name(); path != target && (strings.HasPrefix(name, ".") || name == "target" || name == "node_modules") {
			if entry.IsDir() {
				return fs.SkipDir
			}
			return nil
		}
		if info, err := entry.Info(); err == nil && !entry.IsDir() {
			fmt.Fprintln(h, path, info.Size(), info.ModTime().UnixNano())
			s.filled += int(min(info.Size(), 1))
		}
		return nil
	})
	s.digest = h.Sum64()
	return s
}
