//go:build unix

package sandbox

import (
	"io/fs"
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

func owner(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Uid) }

func hardLinked(info fs.FileInfo) bool {
	return !info.IsDir() && info.Sys().(*syscall.Stat_t).Nlink > 1
}
