//go:build unix

package sandbox

import (
	"io/fs"
	"math"
	"os"
	"syscall"
)

const nonblocking = syscall.O_NONBLOCK

// lockFolder locks a folder of our own until the result is closed or we die.
func lockFolder(dir string) (*os.File, error) {
	f, err := os.OpenFile(dir, os.O_RDONLY|syscall.O_DIRECTORY|syscall.O_NOFOLLOW, 0)
	if err != nil {
		return nil, err
	}
	if err = syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err == nil {
		var info fs.FileInfo
		// By name, because the lock's last holder may have removed the folder.
		if info, err = os.Lstat(dir); err == nil && owner(info) != os.Geteuid() {
			err = fs.ErrPermission
		}
	}
	if err != nil {
		closeAll(f)
		return nil, err
	}
	return f, nil
}

// holdFolder keeps a folder's inode in use until the result is closed.
func holdFolder(root *os.Root, name string) (*os.File, error) { return root.Open(name) }

func owner(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Uid) }

func inodeOf(info fs.FileInfo) inode {
	stat := info.Sys().(*syscall.Stat_t)
	return inode{device: uint64(stat.Dev), number: stat.Ino, names: uint64(stat.Nlink), changed: changeTime(stat)} //nolint:unconvert // the types vary by system
}

// freeRoom gives the bytes that can still be written in an open folder.
func freeRoom(dir *os.File) int64 {
	var disk syscall.Statfs_t
	if syscall.Fstatfs(int(dir.Fd()), &disk) != nil || disk.Blocks == 0 {
		return math.MaxInt64 // it does not say
	}
	room := float64(disk.Bavail) * float64(disk.Bsize)
	if disk.Files > 0 {
		room = min(room, float64(disk.Ffree)*(64<<10)) // a disk can also run out of inodes
	}
	return int64(min(room, 1<<62))
}
