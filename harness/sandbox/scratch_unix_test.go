//go:build unix

package sandbox

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func TestRemoveCopesWithWhatIsLeft(t *testing.T) {
	outside := t.TempDir()
	check(os.WriteFile(outside+"/keep", nil, 0o600))
	check(os.Chmod(outside, 0o750))
	dir, remove, err := Scratch()
	check(err)
	check(os.Symlink(outside, dir+"/link"))
	check(syscall.Mkfifo(dir+"/fifo", 0))
	at := must(os.OpenRoot(dir))
	for range 40 { // longer than a path may be
		name := strings.Repeat("d", 200)
		check(at.Mkdir(name, 0o700))
		below := must(at.OpenRoot(name))
		check(errors.Join(at.Chmod(".", 0), at.Close()))
		at = below
	}
	check(at.Close())
	remove()
	remove()
	if exists(filepath.Dir(dir)) {
		t.Error("the folder is still there")
	}
	if !exists(outside+"/keep") || must(os.Stat(outside)).Mode().Perm() != 0o750 {
		t.Error("a link was followed")
	}
}

func TestSweepTakesOnlyAbandonedFolders(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	live := scratch(t)
	abandoned, lock, err := makeLocked(temp)
	check(errors.Join(err, os.Mkdir(abandoned+"/work", 0), lock.Close(), os.Mkdir(temp+"/other", 0o700)))
	eventually(t, "the abandoned folder is gone", func() bool { sweep(temp); return !exists(abandoned) })
	if !exists(live) || !exists(temp+"/other") {
		t.Error("a folder in use was removed")
	}
}

func TestReadFile(t *testing.T) {
	dir, outside := scratch(t), t.TempDir()
	check(errors.Join(
		os.WriteFile(outside+"/secret", []byte("no"), 0o644), os.WriteFile(dir+"/product", []byte("12345"), 0o644),
		os.WriteFile(dir+"/large", []byte("123456"), 0o644), os.Symlink("product", dir+"/inward"),
		os.Symlink(outside+"/secret", dir+"/outward"), os.Symlink(outside, dir+"/through"),
		os.Link(dir+"/product", dir+"/twin"), os.Link(outside+"/secret", dir+"/hard"), os.Link(outside+"/secret", dir+"/hard2"),
		syscall.Mkfifo(dir+"/fifo", 0o644),
	))
	for _, name := range []string{"product", "inward", "twin"} {
		if data, err := ReadFile(dir, name, 5); string(data) != "12345" || err != nil {
			t.Errorf("%s gave %q, %v", name, data, err)
		}
	}
	up := must(filepath.Rel(dir, outside+"/secret"))
	for _, name := range []string{"large", "outward", "through/secret", "hard", "fifo", "fifo/x", ".", up} {
		if data, err := ReadFile(dir, name, 5); err == nil {
			t.Errorf("%s gave %q", name, data)
		}
	}
	if _, err := ReadFile(dir, "absent", 5); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
}

func TestArgumentsArriveUnchanged(t *testing.T) {
	if out := succeed(t, guest(t, "args", "\xff $x", "")); out != `["\xff $x" ""]` {
		t.Errorf("got %s", out)
	}
}

// eventually waits for a condition, for less long than any act lasts.
func eventually(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience / 2); !condition(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
