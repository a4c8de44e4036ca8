package scala

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"sync"
	"time"

	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/run/jvm"
)

// retryAfter keeps a class from waiting for the same failed download once a submission.
const retryAfter = time.Minute

// A toolchain finds the tools once, and prepares each dialect when it is first needed.
type toolchain struct {
	progress   io.Writer
	pinnedOnly bool

	mu        sync.Mutex
	java      jvm.JDK
	compilers map[dialect]compiler // nil until they are found

	preparations map[dialect]*preparation
}

type preparation struct {
	turn   chan struct{} // a lock that a context can give up on
	kit    *kit
	err    error
	failed time.Time
}

func newToolchain(progress io.Writer) *toolchain {
	t := &toolchain{progress: progress, preparations: map[dialect]*preparation{}}
	for _, d := range dialects {
		t.preparations[d] = &preparation{turn: make(chan struct{}, 1)}
	}
	return t
}

// find sets java and compilers, which do not change afterwards. A compiler that
// is missing has the version that a fetch would bring.
func (t *toolchain) find(ctx context.Context) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.compilers != nil {
		return nil
	}
	java, err := jvm.Find(ctx)
	if err != nil {
		return err
	}
	compilers := map[dialect]compiler{}
	for _, d := range dialects {
		compilers[d] = findCompiler(d, t.pinnedOnly)
	}
	// The bridge is written in Scala 2.13, so nothing runs without that.
	if compilers[scala2].place == "" && len(usableFetchers()) == 0 {
		return errNoFetcher(scala2)
	}
	t.java, t.compilers = java, compilers
	return nil
}

func (t *toolchain) identify(ctx context.Context) (string, error) {
	if err := t.find(ctx); err != nil {
		return "", err
	}
	return fmt.Sprintf("Scala %s and %s, Java %s, bridge %.16s",
		t.compilers[scala2].version, t.compilers[scala3].version, t.java.Version, sourcesDigest()), nil
}

var sourcesDigest = sync.OnceValue(func() string {
	parts := []string{jvm.CommonDigest()}
	for _, file := range ourFiles("bridge/*/*", "supplied/*", "training/*") {
		parts = append(parts, file.Name, file.Text)
	}
	return cache.Key(parts...)
})

// ourFiles reads embedded files, which cannot fail.
func ourFiles(patterns ...string) (files []sourceFile) {
	for _, pattern := range patterns {
		names, _ := fs.Glob(embedded, pattern)
		for _, name := range names {
			text, _ := embedded.ReadFile(name)
			files = append(files, sourceFile{plainName(name), string(text)})
		}
	}
	return files
}

func (t *toolchain) kit(ctx context.Context, d dialect) (*kit, error) {
	if err := t.find(ctx); err != nil {
		return nil, err
	}
	p := t.preparations[d]
	select {
	case p.turn <- struct{}{}:
		defer func() { <-p.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if p.kit == nil && time.Since(p.failed) > retryAfter {
		if p.kit, p.err = t.prepare(ctx, d); p.err != nil && ctx.Err() == nil {
			p.failed = time.Now()
		}
	}
	return p.kit, p.err
}
