package sandbox

import (
	"io/fs"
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

// A program here can read every file anyway.
func hardLinked(fs.FileInfo) bool { return false }

// A folder's mode does not lock it here.
func unlock(*os.Root, string) {}
