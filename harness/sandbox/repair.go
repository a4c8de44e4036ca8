package sandbox

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"time"
)

// reset also reports whether it had to make the temporary folder anew.
func (r *replica) reset() (newTemp bool, err error) {
	defer clear(r.added)
	r.extra = nil
	if !r.changed {
		maps.Copy(r.spare, r.added)
		return false, nil
	}
	clear(r.spare)
	temp := r.top.children[boxTemp]
	oldTemp := temp.copy
	r.watcher.read()
	if err := errors.Join(r.folder.unlock(), r.repair(r.folder.root, r.top)); err != nil {
		return false, err
	}
	if newTemp = temp.copy != oldTemp; newTemp {
		closeAll(r.temp)
		r.temp, err = holdFolder(r.folder.root, boxTemp)
	}
	r.awaitClock()
	r.watcher.forget()
	r.changed = false
	return newTemp, err
}

// repair makes the entries of an open folder equal to those of its node.
func (r *replica) repair(dir *os.Root, n *node) error {
	list, err := dir.Open(".")
	if err != nil {
		return err
	}
	names, err := list.Readdirnames(0)
	closeAll(list)
	if err != nil {
		return err
	}
	kept := map[string]bool{}
	for _, name := range names {
		if kept[name], err = r.repairEntry(dir, name, n.children[name]); err != nil {
			return err
		}
	}
	for name, child := range n.children {
		if !kept[name] {
			if err := r.copy(dir, name, child); err != nil {
				return err
			}
		}
	}
	return nil
}

// repairEntry removes an entry, unless it is the copy of n and can be kept. n may be nil.
func (r *replica) repairEntry(dir *os.Root, name string, n *node) (kept bool, err error) {
	info, err := dir.Lstat(name)
	switch {
	case err != nil:
		return false, err
	case n == nil || n.copy == nil || n.touched || info.Mode() != n.copy.Mode() || inodeOf(info).number != inodeOf(n.copy).number:
	case info.IsDir():
		return true, r.fill(dir, name, n)
	case r.intact(dir, name, n, info):
		return true, nil
	}
	return false, dir.RemoveAll(name)
}

// intact trusts the times only if a watcher has seen no change by the file's own
// name: a write through a mapping need not change them. A write through another
// name needs a new hard link, and that does.
func (r *replica) intact(dir *os.Root, name string, n *node, now fs.FileInfo) bool {
	if inodeOf(now) != inodeOf(n.copy) || now.Size() != n.copy.Size() || !now.ModTime().Equal(n.copy.ModTime()) {
		return false
	}
	if r.watcher.complete() || !now.Mode().IsRegular() {
		return true
	}
	original, err := os.Open(filepath.Join(r.template, n.name))
	f, copyErr := dir.Open(name)
	defer closeAll(original, f)
	return err == nil && copyErr == nil && sameBytes(original, f, n.size)
}

func sameBytes(a, b io.Reader, size int64) bool {
	x, y := make([]byte, min(size, 256<<10)), make([]byte, min(size, 256<<10))
	for ; size > 0; size -= int64(len(x)) {
		x, y = x[:min(size, int64(len(x)))], y[:min(size, int64(len(y)))]
		_, errA := io.ReadFull(a, x)
		_, errB := io.ReadFull(b, y)
		if errA != nil || errB != nil || !bytes.Equal(x, y) {
			return false
		}
	}
	return true
}

// fill repairs the folder of the given name in parent, and then its time.
func (r *replica) fill(parent *os.Root, name string, n *node) error {
	dir, err := parent.OpenRoot(name)
	if err != nil {
		return err
	}
	defer func() { _ = dir.Close() }()
	if err := r.repair(dir, n); err != nil {
		return err
	}
	if info, err := parent.Lstat(name); err == nil && info.ModTime().Equal(n.modified) {
		return nil
	}
	return parent.Chtimes(name, n.modified, n.modified)
}

// copy makes the entry for n, which has the given name in dir.
func (r *replica) copy(dir *os.Root, name string, n *node) (err error) {
	switch n.mode.Type() {
	case fs.ModeDir:
		if err = errors.Join(dir.Mkdir(name, 0o700), dir.Chmod(name, n.mode.Perm()), r.give(n.name)); err == nil {
			r.watch(n)
			err = r.fill(dir, name, n)
		}
	case fs.ModeSymlink:
		target, readErr := os.Readlink(filepath.Join(r.template, n.name))
		err = errors.Join(readErr, dir.Symlink(target, name), r.give(n.name))
	default:
		err = errors.Join(r.copyFile(n), dir.Chtimes(name, n.modified, n.modified))
	}
	if err != nil {
		return err
	}
	if n.copy, err = dir.Lstat(name); err == nil {
		n.touched, r.newest = false, max(r.newest, inodeOf(n.copy).changed)
	}
	return err
}

func (r *replica) copyFile(n *node) error {
	from, err := os.Open(filepath.Join(r.template, n.name))
	if err != nil {
		return err
	}
	defer closeAll(from)
	if n.mode&0o111 != 0 {
		defer holdForks()()
	}
	to, err := r.create(n.name, n.mode)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Close())
}

// awaitClock waits until the file system's clock has passed the newest copy, so
// that any change to a copy gives it another change time.
func (r *replica) awaitClock() {
	for tries := 0; r.newest != 0 && r.watcher != nil && tries < 3000; tries++ {
		_ = r.folder.self.Chmod(0o700)
		if info, err := r.folder.self.Stat(); err != nil || inodeOf(info).changed > r.newest {
			break
		}
		time.Sleep(time.Millisecond)
	}
	r.newest = 0
}
