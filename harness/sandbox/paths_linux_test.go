package sandbox

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// publicTree makes a folder that every user may read. Each file holds its own name.
func publicTree(t *testing.T, names ...string) string {
	dir := must(filepath.EvalSymlinks(must(os.MkdirTemp("", "sandbox-tree-"))))
	t.Cleanup(func() { check(os.RemoveAll(dir)) })
	for _, name := range names {
		path := filepath.Join(dir, name)
		check(errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(name+"\n"), 0o644), os.Chmod(path, 0o644)))
		for ; path != dir; path = filepath.Dir(path) {
			check(os.Chmod(filepath.Dir(path), 0o755))
		}
	}
	return dir
}

func currentView(read ...string) *view {
	p := plan{Read: read}
	p.choosePaths(nil)
	return must(p.view())
}

func TestOnlyInstalledSoftwareIsInView(t *testing.T) {
	v := currentView()
	for _, path := range []string{"/usr/local/src", "/usr/src", "/srv", "/etc/passwd", "/etc/shadow", "/home", "/root", "/var", "/var/lib", "/tmp"} {
		if exists(path) && v.isOpen(path) {
			t.Errorf("%s is in view", path)
		}
	}
	for _, path := range []string{"/usr/share/new-tool", "/usr/local/share/new-tool", "/etc/new-tool"} {
		if !v.isOpen(path) {
			t.Errorf("%s is not in view", path)
		}
	}
}

func TestSurveyClosesWhatIsPrivate(t *testing.T) {
	dir := publicTree(t, "tool/lib/a", "tool/key", "app/.env", "vault/a", "course/hw1/rubric.yaml", "course/hw1/suites/a")
	check(errors.Join(os.Chmod(dir+"/tool/key", 0o640), os.Chmod(dir+"/vault", 0o711)))
	var s survey
	s.closePrivate(dir, 3)
	if got := strings.ReplaceAll(fmt.Sprint(s.closed), dir+"/", ""); got != "[app/.env course/hw1 tool/key vault]" {
		t.Errorf("closed: %s", got)
	}
	s.openPublic(dir)
	if want := when(os.Geteuid() == 0, dir+"/course"); !slices.Equal(s.open, want) {
		t.Errorf("open: %q, want %q", s.open, want)
	}
}

func TestTheGraderIsLeftOutOfItsFolder(t *testing.T) {
	self := must(filepath.EvalSymlinks(must(os.Executable())))
	if v := currentView(filepath.Dir(self)); v.isOpen(self) || !v.isOpen(self+"-neighbour") {
		t.Errorf("the marks are %v", v.marks)
	}
}

// readable returns those of the named files in dir whose text a program gets.
func readable(t *testing.T, dir string, read []string, names ...string) []string {
	c := shell(scratch(t), `for f; do cat "$0/$f" 2>/dev/null || :; done`)
	c.Args, c.Read = slices.Concat(c.Args, []string{dir}, names), read
	return strings.Fields(succeed(t, c))
}

func TestHiddenPathsBelowAReadableFolder(t *testing.T) {
	names := []string{"tool/lib", "course/notes", "course/suites/a", "course/roster", "cache/results/a", "cache/kit/jar"}
	dir := publicTree(t, names...)
	check(errors.Join(os.Symlink("../course/suites", dir+"/tool/link"), os.Symlink("course/roster", dir+"/alias")))
	read := []string{dir, dir + "/cache/kit"}
	onMachines(t, usual, func(t *testing.T, g guards) {
		if got := readable(t, dir, read, names...); !slices.Equal(got, names) {
			t.Errorf("with nothing hidden, it read %q", got)
		}
		if !g.some(namespaces|landlock) && errors.Is(setDenied(dir, firstUser, false), unix.EOPNOTSUPP) {
			t.Skip("this file system has no access control lists")
		}
		defer Hide(dir+"/course/suites", dir+"/alias", dir+"/cache", "")()
		got := readable(t, dir, read, append(names, "tool/link/a", "alias")...)
		if !slices.Equal(got, []string{"tool/lib", "course/notes", "cache/kit/jar"}) {
			t.Errorf("it read %q", got)
		}
		if _, err := unix.Getxattr(dir+"/course/suites", aclAttribute, nil); err == nil || must(os.Stat(dir+"/course/suites")).Mode().Perm() != 0o755 {
			t.Error("the permissions of a hidden folder stay changed")
		}
		c := guest(t, "exit", "0")
		c.Read = []string{dir + "/course/suites"}
		if _, err := Run(t.Context(), c); err == nil {
			t.Error("a hidden folder was accepted in Read")
		}
	})
}

func TestHiddenPathThatAppearsLater(t *testing.T) {
	onMachines(t, []guards{allGuards, namespaces, landlock | seccomp}, func(t *testing.T, _ guards) {
		dir := publicTree(t, "notes")
		defer Hide(dir + "/out/results")()
		var out strings.Builder
		c := shell(scratch(t), `head -c1 "$MOUSEGRADE_REQUESTS"; cat "$0/notes" "$0/out/results"`)
		c.Args, c.Read, c.Channel, c.Stdout = append(c.Args, dir), []string{dir}, true, &out
		p := start(t, c)
		check(errors.Join(os.Mkdir(dir+"/out", 0o755), os.WriteFile(dir+"/out/results", []byte("grades"), 0o644)))
		must(p.Requests().Write([]byte(">")))
		if must(p.Wait()); out.String() != ">notes\n" {
			t.Errorf("it read %q", &out)
		}
	})
}

func TestHomeFolderBelowAReadableFolder(t *testing.T) {
	names := []string{"lib", "home/notes", "home/.ssh/key", "home/.cargo/credentials.toml", "home/.cargo/registry/crate"}
	dir := publicTree(t, names...)
	t.Setenv("HOME", dir+"/home")
	onMachines(t, []guards{allGuards, namespaces, landlock | seccomp, landlock | seccomp | ownUser}, func(t *testing.T, _ guards) {
		if got := readable(t, dir, []string{dir, dir + "/home/.cargo"}, names...); !slices.Equal(got, []string{"lib", "home/.cargo/registry/crate"}) {
			t.Errorf("it read %q", got)
		}
	})
}

func TestSharedMemoryIsPrivate(t *testing.T) {
	onMachines(t, []guards{allGuards, allGuards &^ ownUser, namespaces}, func(t *testing.T, _ guards) {
		if out := succeed(t, shell(scratch(t), `ls /dev/shm; echo kept >/dev/shm/a; cat "$TMPDIR/a"`)); out != "kept\n" {
			t.Errorf("got %q", out)
		}
	})
}

func TestHardLinksWithinTheFolderAreLent(t *testing.T) {
	onMachines(t, usual, func(t *testing.T, _ guards) {
		dir := scratch(t)
		succeed(t, shell(dir, "printf 1 >a; ln a b"))
		succeed(t, shell(dir, "printf 2 >>b; chmod 600 a"))
		if got := must(ReadFile(dir, "a", 9)); string(got) != "12" || owner(must(os.Stat(dir+"/b"))) != os.Geteuid() {
			t.Errorf("got %q", got)
		}
	})
}
