package sandbox

import (
	"context"
	"os"
	"path/filepath"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func init() {
	// A daemon is a grandchild in a session of its own. It holds a lock while it lives.
	acts["daemon"] = func(a []string) error {
		check(child("detach").Run())
		for !exists("ready") {
			time.Sleep(time.Millisecond)
		}
		return linger(a)
	}
	acts["detach"] = func([]string) error {
		c := child("hold")
		c.SysProcAttr = &unix.SysProcAttr{Setsid: true}
		return c.Start()
	}
	acts["hold"] = func([]string) error {
		check(unix.Flock(must(unix.Open("lock", unix.O_CREAT|unix.O_RDWR, 0o644)), unix.LOCK_EX))
		check(os.WriteFile("ready", nil, 0o644))
		for exists("ready") {
			time.Sleep(20 * time.Millisecond)
		}
		return nil
	}
	acts["grader"] = func(a []string) error {
		_, err := Run(context.Background(), Command{Path: guestPath, Args: []string{"guest", "daemon", "stay"}, Dir: a[0]})
		return err
	}
}

func daemonLives(dir string) bool {
	f := must(os.Open(filepath.Join(dir, "lock")))
	defer closeAll(f)
	return unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB) != nil
}

func TestNoProcessStaysBehind(t *testing.T) {
	bare := child("daemon", "leave")
	bare.Dir = scratch(t)
	if check(bare.Run()); !daemonLives(bare.Dir) {
		t.Error("the daemon does not survive without the sandbox either")
	}
	onMachines(t, append(usual, 0), func(t *testing.T, _ guards) {
		c := guest(t, "daemon", "leave")
		if succeed(t, c); daemonLives(c.Dir) {
			t.Error("the daemon outlived Wait")
		}
		for _, signal := range []unix.Signal{unix.SIGINT, unix.SIGKILL} {
			dir := scratch(t)
			grader := child("grader", dir)
			grader.SysProcAttr = &unix.SysProcAttr{Setpgid: true}
			check(grader.Start())
			eventually(t, "the daemon runs", func() bool { return exists(dir+"/ready") && daemonLives(dir) })
			check(unix.Kill(-grader.Process.Pid, signal)) // to the group, as a terminal does
			_ = grader.Wait()
			eventually(t, "the daemon is gone after "+signal.String(), func() bool { return !daemonLives(dir) })
		}
	})
}
