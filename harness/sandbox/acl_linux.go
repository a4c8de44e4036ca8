package sandbox

import (
	"cmp"
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sys/unix"
)

// Without namespaces and Landlock, only the permissions of a file can close it.
// So a hidden path gets an entry in its access control list that denies the
// program's own user everything, for as long as the warden lives. The entry
// changes nothing for any other user.

const aclAttribute = "system.posix_acl_access"

// An aclEntry is struct posix_acl_xattr_entry. A list is sorted by tag and id.
type aclEntry struct {
	Tag, Permissions uint16
	ID               uint32
}

const (
	aclOwner, aclUser, aclGroup, aclMask, aclOthers = 0x01, 0x02, 0x04, 0x10, 0x20

	aclVersion = 2
	aclNoID    = 1<<32 - 1
)

// deny closes paths to a user, except for the ways to what the view opens below
// them. It passes over a file system without such lists, and Probe says that
// files may be open.
func (v *view) deny(paths []string, user int) (restore func()) {
	needed := slices.DeleteFunc(v.borders(), func(path string) bool { return !v.marks[path] })
	needed = append(needed, v.dir)
	var denied []string
	for queue := paths; len(queue) > 0; queue = queue[1:] {
		path, err := filepath.EvalSymlinks(queue[0])
		switch {
		case err != nil || v.isOpen(path) || path == v.dir:
		case slices.ContainsFunc(needed, func(n string) bool { return within(n, path) }):
			entries, _ := os.ReadDir(path)
			for _, e := range entries {
				if e.IsDir() || e.Type().IsRegular() {
					queue = append(queue, filepath.Join(path, e.Name()))
				}
			}
		case setDenied(path, user, true) == nil:
			denied = append(denied, path)
		}
	}
	return func() {
		for _, path := range denied {
			_ = setDenied(path, user, false)
		}
	}
}

// setDenied adds or removes the entry that denies a user a file.
func setDenied(path string, user int, denied bool) error {
	fd, err := unix.Open(path, unix.O_RDONLY|unix.O_NONBLOCK|unix.O_NOFOLLOW|unix.O_CLOEXEC, 0)
	if err != nil {
		return err
	}
	defer closeFD(fd)
	var stat unix.Stat_t
	if err := unix.Fstat(fd, &stat); err != nil || denied && stat.Mode&0o007 == 0 {
		return cmp.Or(err, errors.New("it is closed already"))
	}
	unlock, err := lockLists()
	if err != nil {
		return err
	}
	defer unlock()
	list := slices.DeleteFunc(readACL(fd, stat.Mode), func(e aclEntry) bool { return e.Tag == aclUser && e.ID == uint32(user) })
	if denied {
		list = append(list, aclEntry{aclUser, 0, uint32(user)})
	}
	slices.SortFunc(list, func(a, b aclEntry) int { return cmp.Or(cmp.Compare(a.Tag, b.Tag), cmp.Compare(a.ID, b.ID)) })
	if len(list) == 4 && list[1].Permissions == list[2].Permissions {
		list = slices.Delete(list, 2, 3) // without the mask, the kernel keeps a plain mode and no list
	}
	data, err := binary.Append(binary.LittleEndian.AppendUint32(nil, aclVersion), binary.LittleEndian, list)
	return cmp.Or(err, unix.Fsetxattr(fd, aclAttribute, data, 0))
}

// readACL gives a file's list, or the list that means the same as its mode.
func readACL(fd int, mode uint32) []aclEntry {
	data := make([]byte, 64<<10)
	if n, err := unix.Fgetxattr(fd, aclAttribute, data); err == nil && n > 4 {
		list := make([]aclEntry, (n-4)/8)
		if _, err := binary.Decode(data[4:n], binary.LittleEndian, list); err == nil {
			return list
		}
	}
	bits := func(shift int) uint16 { return uint16(mode >> shift & 7) }
	return []aclEntry{{aclOwner, bits(6), aclNoID}, {aclGroup, bits(3), aclNoID}, {aclMask, bits(3), aclNoID}, {aclOthers, bits(0), aclNoID}}
}

// lockLists makes wardens change the lists one at a time. The lock is on a file
// that only root can open, so that no program can hold it.
func lockLists() (unlock func(), err error) {
	fd, err := unix.Open("/run/mousegrade-acl.lock", unix.O_CREAT|unix.O_RDWR|unix.O_NOFOLLOW|unix.O_CLOEXEC, 0o600)
	if err != nil {
		return nil, err
	}
	if err := unix.Flock(fd, unix.LOCK_EX); err != nil {
		closeFD(fd)
		return nil, err
	}
	return func() { closeFD(fd) }, nil
}
