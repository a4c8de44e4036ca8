package harness

import (
	"context"
	"fmt"
	"hash/fnv"
	"io/fs"
	"path/filepath"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/harness/sandbox"
)

// Watch grades target, and again whenever its files change, until ctx ends.
// Compilers stay warm, and only the stages that changed are run again. An error
// in the first round ends it; later ones, such as a file caught while an editor
// replaces it, go to show.
func Watch(ctx context.Context, target string, o Options, show func(*report.Results, error)) error {
	g, err := newGrader(o)
	if err != nil {
		return classify(ctx, err)
	}
	defer g.builder.Close()
	defer sandbox.Hide(target)()
	g.watching = true
	for first := true; ; first = false {
		seen := stamp(target)
		results, err := g.grade(ctx, target)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		err = classify(ctx, err)
		if err != nil && first {
			return err
		}
		show(results, err)
		g.builder.Anticipate(ctx, func() bool { return stamp(target) != seen })
		if err := waitForChange(ctx, target, seen); err != nil {
			return err
		}
	}
}

// waitForChange polls, which works alike on every system and on network drives.
// It returns once the files have changed and then kept still for a moment.
func waitForChange(ctx context.Context, target string, seen uint64) error {
	const shortest = 15 * time.Millisecond
	for pause, last := shortest, seen; ; {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
		start := time.Now()
		now := stamp(target)
		if now != seen && now == last {
			return nil
		}
		last, pause = now, max(shortest, 50*time.Since(start)) // a large project is polled less often
	}
}

// stamp digests the names, sizes and times of the files that a person edits.
func stamp(target string) uint64 {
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
		}
		return nil
	})
	return h.Sum64()
}
