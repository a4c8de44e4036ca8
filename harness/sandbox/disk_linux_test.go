package sandbox

import (
	"context"
	"errors"
	"fmt"
	"os"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/mousegrade/mousegrade/internal/testkit"
)

func init() {
	// In a mount namespace of its own, this runs a script on a disk of the given size.
	acts["small-disk"] = func(a []string) error {
		check(errors.Join(unix.Mount("", "/", "", unix.MS_REC|unix.MS_PRIVATE, ""), unix.Mount("tmpfs", a[0], "tmpfs", 0, "size="+a[1])))
		_, err := Run(context.Background(), shell(a[0], a[2]))
		fmt.Print(errors.Is(err, ErrDiskFull), err == nil)
		return nil
	}
}

func TestFullDiskIsAnError(t *testing.T) {
	if !use(t, namespaces) {
		testkit.Need(t, errors.New("this machine has no user namespaces"))
	}
	const fill = "head -c 3000000 /dev/zero >log"
	for _, tc := range []struct {
		size, script string
		full         bool
	}{
		{"2m", fill, true},
		{"2m", fill + " || :", true},
		{"2m", fill + " || { rm log; exit 1; }", true},
		{"8m", fill, false},
		{"64m", fill + "; exit 1", false},
	} {
		c := child("small-disk", t.TempDir(), tc.size, tc.script)
		c.SysProcAttr = &syscall.SysProcAttr{
			Cloneflags:  unix.CLONE_NEWUSER | unix.CLONE_NEWNS,
			UidMappings: []syscall.SysProcIDMap{{HostID: os.Geteuid(), Size: 1}},
			GidMappings: []syscall.SysProcIDMap{{HostID: os.Getegid(), Size: 1}},
		}
		if out, err := c.CombinedOutput(); string(out) != fmt.Sprint(tc.full, !tc.full) {
			t.Errorf("%+v: got %s, %v", tc, out, err)
		}
	}
}
