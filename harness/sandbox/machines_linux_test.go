package sandbox

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
)

// use leaves only the given guards on, and reports whether they all work here.
func use(t *testing.T, g guards) bool {
	var off []string
	for name, guard := range guardNames {
		off = append(off, when(!g.all(guard), name)...)
	}
	slices.Sort(off)
	t.Setenv(offVariable, strings.Join(off, ","))
	return must(usableGuards()) == g
}

// onMachines runs a test with each of the given sets of guards that our user can have.
func onMachines(t *testing.T, sets []guards, test func(*testing.T, guards)) {
	for _, g := range sets {
		if g.all(ownUser) && os.Geteuid() != 0 {
			continue
		}
		t.Run(strings.Join(g.means(), "+"), func(t *testing.T) {
			if !use(t, g) {
				testkit.Need(t, fmt.Errorf("this machine offers only %q", Probe().Means))
			}
			test(t, g)
		})
	}
}

// usual are the machines that people have.
var usual = []guards{
	allGuards, allGuards &^ ownUser, landlock | seccomp, landlock | seccomp | ownUser,
	namespaces, seccomp | ownUser, ownUser,
}

func everySet() (sets []guards) {
	for g := range allGuards + guards(1) {
		sets = append(sets, g)
	}
	return sets
}

func TestAgainAsAnOrdinaryUser(t *testing.T) {
	testkit.Long(t)
	if os.Geteuid() != 0 {
		t.Skip("this is an ordinary user")
	}
	const id = firstUser - 1
	cmd := exec.Command(guestPath, "-test.run="+flag.Lookup("test.run").Value.String(), fmt.Sprint("-test.v=", testing.Verbose()))
	cmd.Dir, cmd.SysProcAttr = "/", &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: id, Gid: id}}
	out, err := cmd.CombinedOutput()
	t.Log(strings.ReplaceAll("\n"+string(out), "\n", "\n| "))
	if err != nil {
		t.Error(err)
	}
}

func TestProbe(t *testing.T) {
	onMachines(t, everySet(), func(t *testing.T, g guards) {
		level := Probe()
		for name, guard := range guardNames {
			if strings.Contains(strings.ToLower(fmt.Sprint(level.Means)), name) != g.all(guard) {
				t.Errorf("%q is wrong about %s", level.Means, name)
			}
		}
		full := (g.all(namespaces) || g.all(landlock|seccomp)) && (g.all(ownUser) || !trueRoot())
		if full != (len(level.Missing) == 0) {
			t.Errorf("missing: %q", level.Missing)
		}
	})
}

func TestMisspeltGuardIsRefused(t *testing.T) {
	t.Setenv(offVariable, "Seccomp, landlok")
	_, err := Run(t.Context(), guest(t, "exit", "0"))
	if err == nil || !strings.Contains(err.Error(), `"landlok"`) || !strings.Contains(fmt.Sprint(Probe().Missing), "landlok") {
		t.Errorf("got %v and %+v", err, Probe())
	}
}

func TestReadPathsBelowAClosedFolder(t *testing.T) {
	home := must(os.MkdirTemp(t.TempDir(), "a home"))
	check(errors.Join(
		os.MkdirAll(home+"/versions/1", 0o700), os.WriteFile(home+"/versions/1/lib", nil, 0o600),
		os.WriteFile(home+"/secret", nil, 0o600), os.Symlink("versions/1", home+"/current"),
	))
	onMachines(t, usual, func(t *testing.T, g guards) {
		c := guest(t, "read", home+"/current/lib")
		c.Read = []string{home + "/current", home + "/versions/1/lib"}
		if !g.some(namespaces | landlock) {
			if _, err := Run(t.Context(), c); !errors.Is(err, os.ErrPermission) || !strings.Contains(err.Error(), home+"/current as an unprivileged user") {
				t.Errorf("got %v", err)
			}
			return
		}
		succeed(t, c)
		c.Args[2] = home + "/secret"
		if exit, _ := run(t, c); exit.Code != refused {
			t.Errorf("reading beside a Read path gave %+v", exit)
		}
		// Nor does a link that an earlier command left make it readable.
		check(os.Symlink(home, c.Dir+"/out"))
		c.Read = []string{c.Dir + "/out"}
		if exit, err := Run(t.Context(), c); err == nil && exit.Code != refused {
			t.Errorf("a link in the scratch folder gave %+v", exit)
		}
		for _, bad := range []string{home + "/absent", "/"} {
			c.Read = []string{bad}
			if _, err := Run(t.Context(), c); err == nil {
				t.Errorf("Read path %s was accepted", bad)
			}
		}
	})
}

func shell(dir, script string) Command {
	return Command{Path: "/bin/sh", Args: []string{"-ec", script}, Dir: dir}
}

func TestCommandsShareAFolderInTurn(t *testing.T) {
	onMachines(t, usual, func(t *testing.T, _ guards) {
		dir := scratch(t)
		check(errors.Join(os.Mkdir(dir+"/src", 0o700), os.WriteFile(dir+"/src/log", []byte("0"), 0o600)))
		succeed(t, shell(dir, "printf 1 >>src/log; mkdir -m 700 out; chmod 0 ."))
		succeed(t, shell(dir, "printf 2 >>src/log; mv src/log out; chmod 400 out/log; touch -d @5 out/log"))
		info := must(os.Stat(dir + "/out/log"))
		if got := must(ReadFile(dir, "out/log", 9)); string(got) != "012" || owner(info) != os.Geteuid() || info.Mode() != 0o400 || info.ModTime().Unix() != 5 {
			t.Errorf("got %q, owner %d, %v, %v", got, owner(info), info.Mode(), info.ModTime())
		}
	})
}

func TestUsersAreDistinct(t *testing.T) {
	seen := map[int]bool{}
	for range 100 {
		id, lease, err := leaseUser()
		if err != nil || seen[id] {
			t.Fatalf("got %d again, or %v", id, err)
		}
		seen[id] = true
		t.Cleanup(func() { closeAll(lease) })
	}
}

func TestHardLinksAreNotGivenAway(t *testing.T) {
	onMachines(t, []guards{ownUser}, func(t *testing.T, _ guards) {
		c, secret := guest(t, "read", "link"), t.TempDir()+"/secret"
		check(errors.Join(os.WriteFile(secret, nil, 0o600), os.Link(secret, c.Dir+"/link")))
		if exit, _ := run(t, c); exit.Code != refused {
			t.Errorf("got %+v", exit)
		}
	})
}
