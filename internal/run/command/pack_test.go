package command

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	wt "github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

func TestLargeBuiltFilesStayOnDisk(t *testing.T) {
	need(t, "sh")
	dir := t.TempDir()
	c, err := cache.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	src := manifest("build: sh make.sh\nrun: sh check.sh",
		"make.sh", "for n in 1023 1024 1025 3000000; do head -c $n /dev/urandom > f$n; done; cksum f* > sums",
		"check.sh", "cksum f* | cmp - sums && cat sums")
	sums := func() string {
		t.Helper()
		b := wt.Build(t, New(c, nil), src)
		got := wt.Do(t, b, adapter.Request{Op: adapter.Command})
		if got.Exit != 0 || strings.Count(got.Output, "\n") != 4 {
			t.Fatalf("the case did not get the files that the build made: %+v", got)
		}
		r := b.Runner.(packedRunner)
		for _, f := range r.Runner.(*caseRunner).files {
			if len(f.Data) > headSize {
				t.Errorf("%d bytes of %s are in memory", len(f.Data), f.Name)
			}
		}
		r.Close()
		if _, err := os.Stat(r.pack.file.Name()); err == nil && !strings.HasPrefix(r.pack.file.Name(), dir) {
			t.Errorf("%s is left behind", r.pack.file.Name())
		}
		return got.Output
	}
	built := sums()
	if sums() != built {
		t.Error("the build was not cached")
	}
	entries, _ := filepath.Glob(filepath.Join(dir, "*", "*"))
	for _, entry := range entries {
		if info, err := os.Stat(entry); err == nil && info.Size() > 2_000_000 {
			_ = os.Truncate(entry, info.Size()-1)
		}
	}
	if sums() == built {
		t.Error("a build whose pack is damaged was not made again")
	}
}
