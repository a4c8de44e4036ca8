package sandbox

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mousegrade/mousegrade/internal/testkit"
)

func init() {
	// On a tmpfs, this changes a file and none of its times.
	acts["map"] = func(a []string) error {
		page := must(unix.Mmap(must(unix.Open(a[0], unix.O_RDWR, 0)), 0, 1, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED))
		page[0]++
		return nil
	}
}

func newBox(t testing.TB) *Box {
	template := t.TempDir()
	check(errors.Join(os.MkdirAll(template+"/lib/empty", 0o755), os.Symlink("lib/data", template+"/link")))
	for name, mode := range map[string]os.FileMode{"note": 0o644, "tool": 0o755, "lib/data": 0o644} {
		path := filepath.Join(template, name)
		check(errors.Join(os.WriteFile(path, []byte("#!/bin/sh\n"), mode), os.Chtimes(path, time.Unix(9, 0), time.Unix(9, 0))))
	}
	b, err := NewBox(template)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(b.Close)
	return b
}

// inBox runs one case, and returns how it ended and what it printed.
func inBox(t testing.TB, b *Box, limits Limits, script string) (Exit, string) {
	t.Helper()
	var out bytes.Buffer
	c := shell(b.Dir(), script)
	c.Stdout, c.Stderr, c.Limits = &out, &out, limits
	c.Read, c.Env = []string{guestPath}, []string{"GUEST=" + guestPath}
	exit, err := b.Run(t.Context(), c)
	if err = errors.Join(err, b.Reset()); err != nil {
		t.Fatalf("%s: %v", script, err)
	}
	return exit, out.String()
}

// describeState prints all that a case could notice of the one before it.
const describeState = `stat -c %a .; find . -mindepth 1 \( -type l -printf '%p %l\n' -o -printf '%p %y %m %n %T@\n' \) | sort
cat note tool lib/data; umask; ulimit -n; test -w note; test -O lib/data`

var mischief = []string{
	"echo x >new; mkdir -p a/b; mkfifo lib/empty/fifo; echo x >$TMPDIR/t",
	"echo x >>note; rm -r lib/data link; chmod 600 tool",
	"printf '?' 1<>lib/data; touch -d @9 lib/data",
	"ln lib/data other; printf '?' 1<>other; touch -d @9 other; rm other",
	"$GUEST guest map note",
	"mv lib old; mkdir lib; touch lib/data; rm note; mkdir note; rm tool; ln -s /etc tool",
	"rmdir lib/empty; mkdir lib/empty",
	"touch lib/empty/late", // in a folder that had to be made again
	"touch lib; chmod 700 lib/empty; chmod 500 .",
	"rmdir $TMPDIR; mkdir $TMPDIR; umask 077; ulimit -n 30",
	"setsid sh -c 'for i in $(seq 200); do sleep .01; echo x >>note; done' >/dev/null 2>&1 &",
}

func checkFreshState(t *testing.T, b *Box) {
	_, fresh := inBox(t, b, Limits{}, describeState)
	if !strings.Contains(fresh, "./tool f 755 1 9.0") || !strings.Contains(fresh, "./link lib/data") {
		t.Fatalf("the copy is not like the template:\n%s", fresh)
	}
	for _, script := range mischief {
		// Landlock's first version refuses to move or link files between folders.
		if exit, out := inBox(t, b, Limits{}, script); exit.Code != 0 && landlockVersion() != 1 {
			t.Errorf("%s ended with %+v: %s", script, exit, out)
		}
		if strings.HasSuffix(script, "&") {
			time.Sleep(40 * time.Millisecond) // for the child to act, if it lives
		}
		if exit, got := inBox(t, b, Limits{}, describeState); got != fresh || exit.Code != 0 {
			t.Errorf("after %s, the next case saw\n%s\nand not\n%s", script, got, fresh)
		}
	}
}

func TestACaseCannotAffectTheNext(t *testing.T) {
	onMachines(t, usual, func(t *testing.T, g guards) {
		if !g.leaveNothing() {
			testkit.Long(t) // each case needs a new warden
		}
		checkFreshState(t, newBox(t))
	})
	t.Run("in memory", func(t *testing.T) {
		dir, err := os.MkdirTemp("/dev/shm", "sandbox-test-")
		if err != nil {
			t.Skip(err)
		}
		t.Cleanup(func() { check(os.RemoveAll(dir)) })
		check(os.Chmod(dir, 0o755))
		t.Setenv("TMPDIR", dir)
		checkFreshState(t, newBox(t))
		b := newBox(t) // as on a system that does not report changes
		b.copy.watcher.close()
		b.copy.watcher = nil
		checkFreshState(t, b)
	})
}

func TestBoxCopiesOnlyWhatChanged(t *testing.T) {
	b := newBox(t)
	before := inodeOf(must(os.Stat(b.Dir() + "/lib/data")))
	inBox(t, b, Limits{}, "cat lib/data >>note; touch lib/new")
	if inodeOf(must(os.Stat(b.Dir()+"/lib/data"))) != before {
		t.Error("a file that was only read was copied again")
	}
}

func TestFilesOfACase(t *testing.T) {
	b := newBox(t)
	_, fresh := inBox(t, b, Limits{}, describeState)
	for _, names := range [][]string{{"new"}, {"new", "other"}, {"note", "lib"}, {"lib/data", "tool/a/b", "link/c"}} {
		check(errors.Join(b.WriteFile("new", []byte("longer"), 0o644), b.WriteFile("old", nil, 0o644)))
		inBox(t, b, Limits{}, ":")
		for _, name := range names {
			check(b.WriteFile(name, []byte("+"), 0o644))
		}
		if _, out := inBox(t, b, Limits{}, "test ! -e old; cat "+strings.Join(names, " ")); out != strings.Repeat("+", len(names)) {
			t.Errorf("%q held %q", names, out)
		}
		if _, got := inBox(t, b, Limits{}, describeState); got != fresh {
			t.Errorf("after %q, the next case saw\n%s", names, got)
		}
	}
	check(errors.Join(b.Remove("lib"), b.Remove("absent")))
	if _, out := inBox(t, b, Limits{}, "ls"); out != "link\nnote\ntool\n" {
		t.Errorf("got %q", out)
	}
	if _, got := inBox(t, b, Limits{}, describeState); got != fresh {
		t.Errorf("after a removal, the next case saw\n%s", got)
	}
	for _, name := range []string{"../out", "/out", ".", ""} {
		if b.WriteFile(name, nil, 0o644) == nil || b.Remove(name) == nil {
			t.Errorf("the name %q was accepted", name)
		}
	}
}

func TestEachCaseHasItsOwnLimits(t *testing.T) {
	onMachines(t, []guards{allGuards, landlock | seccomp, namespaces}, func(t *testing.T, g guards) {
		if !g.leaveNothing() {
			testkit.Long(t)
		}
		b := newBox(t)
		cpu := Limits{CPU: 100 * time.Millisecond}
		for i, tc := range []struct {
			limits Limits
			script string
			want   Limit
		}{
			{Limits{}, "$GUEST guest burn 120ms", ""},
			{cpu, "sleep .06", ""}, // the time of the case before is not charged
			{cpu, "while :; do :; done", CPU},
			{Limits{FileSize: 5}, "echo 1234 >f", ""}, // nor are the template's files
			{Limits{FileSize: 5}, "trap '' XFSZ; echo 123456 >f", FileSize},
			{Limits{Output: 3}, "echo 123456", Output},
			{Limits{Memory: 24 << 20}, "$GUEST guest allocate 32 stay", Memory},
			{Limits{}, "echo 123456 >f; cat f", ""},
		} {
			exit, out := inBox(t, b, tc.limits, tc.script)
			if exit.Exceeded != tc.want || tc.want == "" && exit.Code != 0 || i == 1 && exit.CPU > cpu.CPU {
				t.Errorf("%s ended with %+v: %s", tc.script, exit, out)
			}
		}
	})
}

func TestBoxKeepsItsWarden(t *testing.T) {
	onMachines(t, []guards{landlock | seccomp}, func(t *testing.T, _ guards) {
		b := newBox(t)
		_, first := inBox(t, b, Limits{}, "echo $PPID")
		for range 110 { // the rules for Landlock are made anew on the way
			if _, again := inBox(t, b, Limits{}, "read x </proc/self/stat; echo $PPID"); again != first {
				t.Fatalf("got %q, then %q", first, again)
			}
		}
	})
}

func TestBoxSurvivesAMissingProgram(t *testing.T) {
	b := newBox(t)
	if _, err := b.Run(t.Context(), Command{Path: b.Dir() + "/absent", Dir: b.Dir()}); !errors.Is(err, syscall.ENOENT) {
		t.Errorf("a missing program gave %v", err)
	}
	_, err := b.Run(t.Context(), Command{Path: b.Dir() + "/tool", Dir: b.Dir(), Read: []string{t.TempDir() + "/absent"}})
	if err == nil || errors.Is(err, syscall.ENOENT) {
		t.Errorf("a missing toolchain gave %v, which must not look like a missing program", err)
	}
	if exit, err := b.Run(t.Context(), Command{Path: b.Dir() + "/tool", Dir: b.Dir()}); exit.Code != 0 || err != nil {
		t.Errorf("got %+v, %v", exit, err)
	}
}

func BenchmarkBox(b *testing.B) {
	b.Run("bare", func(b *testing.B) {
		for b.Loop() {
			must(exec.Command("/bin/cat", os.DevNull).Output())
		}
	})
	b.Run("confined", func(b *testing.B) {
		box := newBox(b)
		for b.Loop() {
			var stdout, stderr bytes.Buffer
			check(box.WriteFile("case", []byte("x"), 0o644))
			must(box.Run(b.Context(), Command{Path: "/bin/cat", Args: []string{"case"}, Dir: box.Dir(), Stdout: &stdout, Stderr: &stderr}))
			check(box.Reset())
		}
	})
}
