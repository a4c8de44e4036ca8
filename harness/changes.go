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
	shortestPoll = 50 * time.Millisecond
)

// changes follows the edits to some files. It polls, which works alike on every
// system and on network drives.
type changes struct {
	stamp func() stamp
	hints <-chan struct{} // each cuts the pause between two polls short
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

// await returns as soon as a change has happened, unless that looks like the middle of a
// save: editors empty a file, move it away, or write another beside it. It then waits for rest.
func (c *changes) await(ctx context.Context) error {
	last, paused := c.seen, false
	for {
		start := time.Now()
		now, pause := c.stamp(), settle
		switch {
		case now == c.seen:
			pause = max(shortestPoll, 50*time.Since(start)) // a large project is polled less often
		case now.shape == c.seen.shape || now == last && paused:
			return nil
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-c.hints:
			last, paused = now, false
		case <-time.After(pause):
			last, paused = now, true
		}
	}
}

// awaitRest returns once the files have kept still for a moment.
func (c *changes) awaitRest(ctx context.Context) error {
	for {
		c.seen = c.stamp()
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(settle):
		}
		if !c.happened() {
			return nil
		}
	}
}

// A stamp describes the files that a person edits.
type stamp struct {
	digest uint64 // of their names, sizes and times
	shape  uint64 // of their names, and of which are empty
}

func stampOf(target string) stamp {
	digest, shape := fnv.New64a(), fnv.New64a()
	walkEdited(target, func(path string, entry fs.DirEntry) {
		if info, err := entry.Info(); err == nil && !entry.IsDir() {
			fmt.Fprintln(digest, path, info.Size(), info.ModTime().UnixNano())
			fmt.Fprintln(shape, path, info.Size() == 0)
		}
	})
	return stamp{digest.Sum64(), shape.Sum64()}
}

// walkEdited visits the files and folders of target, apart from those of tools.
func walkEdited(target string, visit func(path string, entry fs.DirEntry)) {
	if real, err := filepath.EvalSymlinks(target); err == nil {
		target = real
	}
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
		visit(path, entry)
		return nil
	})
}
