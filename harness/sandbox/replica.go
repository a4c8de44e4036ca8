package sandbox

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// A replica keeps a scratch folder equal to a template between cases.
//
// It repairs changes and does not prevent them, because that works alike on every
// machine, and costs nothing for the usual case that changes nothing. On Linux
// the kernel reports each change. Elsewhere the folder is compared with the template.
type replica struct {
	template string
	folder   *folder
	user     int // who must own the files, or 0 for the grader
	top      *node
	sizes    []int64  // of the template's entries
	temp     *os.File // held open, so that no new folder can get its inode
	watcher  *watcher // nil if changes are not reported

	// spare holds what added held before the last reset, if no program changed
	// anything. Cases tend to bring files of the same name, and it is several
	// times quicker to write over a file than to remove it and make another.
	spare map[string]fs.FileMode

	// These describe the time since the last reset.
	added   map[string]fs.FileMode // files in the top folder that the template lacks
	extra   []int64                // the sizes of all the files that the grader has put in
	changed bool                   // there may be more to undo than added
	newest  int64                  // the latest change time of a copy
}

// A node is a file, folder or link of the template.
type node struct {
	name     string // within the template
	mode     fs.FileMode
	size     int64
	modified time.Time
	children map[string]*node

	copy    fs.FileInfo // the copy as it was made, or nil
	touched bool        // the watcher has seen the copy's name used for a change
}

func newReplica(template string, f *folder, user int) (*replica, error) {
	r := &replica{template: template, folder: f, user: user, watcher: newWatcher(), changed: true}
	r.added, r.spare = map[string]fs.FileMode{}, map[string]fs.FileMode{}
	err := r.readTemplate()
	if err != nil {
		return r, err
	}
	r.top.mode = fs.ModeDir | 0o700
	r.top.children[boxTemp] = &node{name: boxTemp, mode: fs.ModeDir | 0o700, modified: r.top.modified}
	r.watch(r.top)
	if err := r.give("."); err != nil {
		return r, err
	}
	_, err = r.reset()
	return r, err
}

func (r *replica) readTemplate() error {
	if r.template == "" {
		r.top = &node{name: ".", modified: time.Now(), children: map[string]*node{}}
		return nil
	}
	info, err := os.Stat(r.template)
	if err == nil {
		r.top, err = r.describe(".", info)
	}
	return err
}

func (r *replica) describe(name string, info fs.FileInfo) (*node, error) {
	n := &node{name: name, mode: info.Mode() & (fs.ModeType | fs.ModePerm), size: info.Size(), modified: info.ModTime()}
	if !info.Mode().IsRegular() {
		n.size = 0
	}
	r.sizes = append(r.sizes, n.size)
	if !info.IsDir() {
		return n, nil
	}
	n.mode |= 0o700
	n.children = map[string]*node{}
	entries, err := os.ReadDir(filepath.Join(r.template, name))
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		if e.Type()&^(fs.ModeDir|fs.ModeSymlink) != 0 {
			continue
		}
		info, err := e.Info()
		if err == nil {
			n.children[e.Name()], err = r.describe(filepath.Join(name, e.Name()), info)
		}
		if err != nil {
			return nil, err
		}
	}
	return n, nil
}

func (r *replica) close() {
	closeAll(r.temp)
	r.watcher.close()
}

// contents gives what the folder would hold if no program had changed it.
func (r *replica) contents(fileSize int64) (c contents) {
	for _, size := range slices.Concat(r.sizes, r.extra) {
		c.bytes += max(size, entryCost)
		if size > fileSize {
			c.oversize++
		}
	}
	return c
}

// add writes a file of a case.
func (r *replica) add(name string, data []byte, mode fs.FileMode) error {
	r.extra = append(r.extra, int64(len(data)))
	f, err := r.openForCase(name, mode)
	if err != nil {
		return err
	}
	// In this order, since ext4 sends a file to the disk if it is emptied and then written.
	_, err = f.Write(data)
	return errors.Join(err, f.Truncate(int64(len(data))), f.Close())
}

func (r *replica) openForCase(name string, mode fs.FileMode) (*os.File, error) {
	if was, ok := r.spare[name]; ok && was == mode && mode&0o200 != 0 {
		delete(r.spare, name)
		r.added[name] = mode
		return r.folder.root.OpenFile(name, os.O_WRONLY, 0)
	}
	if err := r.removeSpare(); err != nil {
		return nil, err
	}
	if filepath.Dir(name) == "." {
		if f, err := r.create(name, mode); err == nil {
			r.added[name] = mode
			return f, nil
		}
	}
	r.changed = true
	if err := r.makeFolders(filepath.Dir(name)); err != nil {
		return nil, err
	}
	if err := r.remove(name); err != nil {
		return nil, err
	}
	return r.create(name, mode)
}

func (r *replica) makeFolders(name string) error {
	if info, err := r.folder.root.Lstat(name); err == nil && info.IsDir() {
		return nil
	}
	if err := r.makeFolders(filepath.Dir(name)); err != nil {
		return err
	}
	return errors.Join(r.remove(name), r.folder.root.Mkdir(name, 0o755), r.give(name))
}

func (r *replica) removeSpare() (err error) {
	for name := range r.spare {
		err = errors.Join(err, r.folder.root.Remove(name))
	}
	clear(r.spare)
	return err
}

func (r *replica) remove(name string) error {
	if _, ok := r.spare[name]; ok {
		return r.removeSpare()
	}
	if info, _ := r.folder.root.Lstat(name); info == nil {
		return nil // nothing in the folder has that name
	}
	r.changed = true
	return r.folder.root.RemoveAll(name)
}

func (r *replica) create(name string, mode fs.FileMode) (*os.File, error) {
	f, err := r.folder.root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode.Perm())
	if err != nil {
		return nil, err
	}
	err = f.Chmod(mode.Perm()) // whatever the umask
	if r.user != 0 {
		err = errors.Join(err, f.Chown(r.user, r.user))
	}
	if err != nil {
		closeAll(f)
		return nil, err
	}
	return f, nil
}

func (r *replica) give(name string) error {
	if r.user == 0 {
		return nil
	}
	return r.folder.root.Lchown(name, r.user, r.user)
}

func (r *replica) watch(dir *node) {
	if r.watcher != nil && r.watcher.add(filepath.Join(r.folder.root.Name(), dir.name), dir) != nil {
		r.watcher.close() // the user has no watches left
		r.watcher = nil
	}
}

// prepare must be called before a program starts.
func (r *replica) prepare() error {
	defer r.watcher.read() // the grader's own changes are accounted for already
	return r.removeSpare()
}

// mayHaveChanged must be called after a program has ended.
func (r *replica) mayHaveChanged() bool {
	r.changed = r.watcher == nil || r.watcher.read() || r.changed
	return r.changed
}
