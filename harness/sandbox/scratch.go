package sandbox

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
)

const scratchPrefix = "mousegrade-scratch-"

var sweepOnce sync.Once

// Scratch makes a private, empty folder for Command.Dir, in which commands may
// run in turn. remove deletes it, whatever they have left there. If the grader
// dies first, a later one deletes it.
func Scratch() (dir string, remove func(), err error) {
	temp, err := filepath.Abs(os.TempDir())
	if err == nil {
		temp, err = filepath.EvalSymlinks(temp)
	}
	if err != nil {
		return "", nil, fmt.Errorf("cannot make a scratch folder: %w", err)
	}
	sweepOnce.Do(func() { sweep(temp) })
	// The outer folder holds the lock, and is never given to student code.
	outer, lock, err := makeLocked(temp)
	if err != nil {
		return "", nil, fmt.Errorf("cannot make a scratch folder: %w", err)
	}
	work := filepath.Join(outer, "work")
	dir, remove = work, sync.OnceFunc(func() {
		censuses.Delete(work)
		removeLocked(outer, lock)
	})
	if err := errors.Join(os.Mkdir(dir, 0o700), os.Chmod(outer, 0o711)); err != nil {
		remove()
		return "", nil, fmt.Errorf("cannot make a scratch folder: %w", err)
	}
	return dir, remove, nil
}

func makeLocked(temp string) (dir string, lock *os.File, err error) {
	// Another grader's sweep can take a folder between its making and its locking.
	for range 5 {
		if dir, err = os.MkdirTemp(temp, scratchPrefix); err != nil {
			break
		}
		if lock, err = lockFolder(dir); err == nil {
			break
		}
		_ = os.Remove(dir)
	}
	return dir, lock, err
}

// sweep removes the scratch folders that no living grader has locked.
func sweep(temp string) {
	entries, _ := os.ReadDir(temp)
	for _, e := range entries {
		if e.IsDir() && strings.HasPrefix(e.Name(), scratchPrefix) {
			dir := filepath.Join(temp, e.Name())
			if lock, err := lockFolder(dir); err == nil {
				removeLocked(dir, lock)
			}
		}
	}
}

// removeLocked leaves what it cannot remove to a later sweep.
func removeLocked(dir string, lock *os.File) {
	if os.RemoveAll(dir) != nil {
		flatten(dir)
	}
	closeAll(lock)
	_ = os.RemoveAll(dir)
}

// flatten unlocks every folder below dir and moves it to the top, so that
// neither its mode nor its depth stands in the way of removal.
func flatten(dir string) {
	top, err := os.MkdirTemp(dir, "")
	if err != nil {
		return
	}
	moved := 0
	for queue := []string{dir}; len(queue) > 0; queue = queue[1:] {
		entries, _ := os.ReadDir(queue[0])
		for _, e := range entries {
			from, to := filepath.Join(queue[0], e.Name()), filepath.Join(top, strconv.Itoa(moved))
			if e.IsDir() && from != top && os.Chmod(from, 0o700) == nil && os.Rename(from, to) == nil {
				queue = append(queue, to)
				moved++
			}
		}
	}
}

// ErrTooLarge matches the error of ReadFile for a file beyond its limit.
var ErrTooLarge = errors.New("the file is too large")

// ReadFile reads a regular file of at most limit bytes that a command has left
// in the scratch folder dir. It follows no link out of dir, and never blocks.
func ReadFile(dir, name string, limit int64) ([]byte, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	defer func() { _ = root.Close() }()
	f, err := root.OpenFile(name, os.O_RDONLY|nonblocking, 0)
	if err != nil {
		return nil, err
	}
	defer closeAll(f)
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		err = errors.New("not a regular file")
	case linkedOutside(root, info):
		err = errors.New("a hard link that leads out of the scratch folder")
	case info.Size() > limit:
		err = fmt.Errorf("%w: it has more than %d bytes", ErrTooLarge, limit)
	default:
		data := make([]byte, info.Size())
		if _, err = io.ReadFull(f, data); err == nil {
			return data, nil
		}
	}
	return nil, &fs.PathError{Op: "read", Path: name, Err: err}
}
