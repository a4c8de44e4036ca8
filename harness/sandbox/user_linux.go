package sandbox

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

// Programs run under ids from a range that systemd and useradd leave alone,
// and that even a container of 65536 ids has.
const firstUser, userCount = 60706, 478

// mayChangeUser reports whether we can run a program as another user and still
// tidy up after it. Root in a container need not be able to.
func mayChangeUser() bool {
	const needed = 1<<unix.CAP_SETUID | 1<<unix.CAP_SETGID | 1<<unix.CAP_CHOWN | 1<<unix.CAP_FOWNER |
		1<<unix.CAP_DAC_OVERRIDE | 1<<unix.CAP_KILL
	var have [2]unix.CapUserData
	err := unix.Capget(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &have[0])
	return err == nil && os.Geteuid() == 0 && have[0].Effective&needed == needed
}

// chooseUser reserves an id, if the guards call for one. The caller closes the lease.
func (p *plan) chooseUser() (err error) {
	if p.Guards.all(ownUser) {
		p.User, p.lease, err = leaseUser()
	}
	return err
}

// leaseUser finds an id that no other program has, of this grader or another.
// The lease is an abstract socket's name, which lasts until the last copy of
// the file is closed. Nothing listens on it.
func leaseUser() (id int, lease *os.File, err error) {
	fd, err := unix.Socket(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return 0, nil, fmt.Errorf("cannot reserve a user id: %w", err)
	}
	start := rand.IntN(userCount)
	for i := range userCount {
		id = firstUser + (start+i)%userCount
		if !accountIDs()[id] && unix.Bind(fd, &unix.SockaddrUnix{Name: "@mousegrade-user-" + strconv.Itoa(id)}) == nil {
			return id, os.NewFile(uintptr(fd), "lease"), nil
		}
	}
	closeFD(fd)
	return 0, nil, fmt.Errorf("all user ids from %d to %d are taken", firstUser, firstUser+userCount-1)
}

// accountIDs returns the ids of the machine's own users and groups.
var accountIDs = sync.OnceValue(func() map[int]bool {
	ids := map[int]bool{}
	for _, file := range []string{"/etc/passwd", "/etc/group"} {
		text, _ := os.ReadFile(file)
		for line := range strings.Lines(string(text)) {
			if fields := strings.Split(line, ":"); len(fields) > 2 {
				ids[int(number(fields[2]))] = true
			}
		}
	}
	return ids
})

// lend gives the scratch folder to a user. restore takes it back.
func lend(dir string, id int) (restore func(), err error) {
	restore = func() {}
	var was unix.Stat_t
	root, err := os.OpenRoot(dir)
	if err = errors.Join(err, unix.Stat(dir, &was)); err != nil {
		return restore, err
	}
	restore = func() {
		_ = chownAll(root, int(was.Uid), int(was.Gid))
		_ = root.Chmod(".", fs.FileMode(was.Mode).Perm())
	}
	if err := chownAll(root, id, id); err != nil && !errors.Is(err, errTooMuch) {
		return restore, fmt.Errorf("cannot give the scratch folder to an unprivileged user: %w", err)
	}
	return restore, nil
}

func chownAll(root *os.Root, uid, gid int) error {
	if err := root.Lchown(".", uid, gid); err != nil {
		return err
	}
	links := sync.OnceValue(func() census { return takeCensus(root) })
	return walk(root, 0, func(parent *os.Root, info fs.FileInfo) error {
		if hardLinked(info) && !links().holdsAll(info) {
			return nil // it leads outside, or was changed under another name already
		}
		if err := parent.Lchown(info.Name(), uid, gid); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	})
}

// unlock opens a folder to its owner. It goes through a descriptor, so that it
// cannot be led to another file by a link that takes the folder's place.
func unlock(dir *os.Root, name string) {
	parent, err := dir.Open(".")
	if err != nil {
		return
	}
	defer closeAll(parent)
	if fd, err := unix.Openat(int(parent.Fd()), name, unix.O_PATH|unix.O_DIRECTORY|unix.O_NOFOLLOW|unix.O_CLOEXEC, 0); err == nil {
		_ = unix.Chmod(pathOf(fd), 0o700)
		closeFD(fd)
	}
}
