package sandbox

import (
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

const nonblocking = 0 // no file in a folder blocks

// lockFolder locks a folder until the result is closed or we die, by opening a
// file in it and sharing that with nobody.
func lockFolder(dir string) (*os.File, error) {
	path := filepath.Join(dir, "lock")
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return nil, err
	}
	handle, err := windows.CreateFile(name, windows.GENERIC_WRITE, 0, nil, windows.OPEN_ALWAYS, windows.FILE_ATTRIBUTE_NORMAL, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(handle), path), nil
}

// holdFolder holds nothing, since an open folder could not be removed.
func holdFolder(*os.Root, string) (*os.File, error) { return nil, nil }

// inodeOf knows nothing here. Hard links do not matter, since a program can read every file anyway.
func inodeOf(fs.FileInfo) inode { return inode{} }

// freeRoom gives the bytes that can still be written in an open folder.
func freeRoom(dir *os.File) int64 {
	var room uint64
	name, err := windows.UTF16PtrFromString(dir.Name())
	if err != nil || windows.GetDiskFreeSpaceEx(name, &room, nil, nil) != nil {
		return math.MaxInt64 // it does not say
	}
	return int64(min(room, 1<<62))
}

// A folder's mode does not lock it here.
func unlock(*os.Root, string) {}
