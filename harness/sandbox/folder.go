package sandbox

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"runtime"
	"sync"
	"time"
)

const (
	folderFiles = 16      // a command may add this many times Limits.FileSize to its folder
	entryCost   = 4 << 10 // what even an empty file costs, so that their number is bounded too
	maxDepth    = 100     // of folders within a scratch folder

	measureEvery = 100 * time.Millisecond
)

var errTooMuch = errors.New("the scratch folder is too deep or too full")

// A folder bounds what a command adds to its scratch folder.
type folder struct {
	root     *os.Root
	self     *os.File // lets us in again if the program locks the folder itself
	fileSize int64
	before   func() contents
	next     time.Time // when to measure again
	room     int64     // the least that was free on the disk at any measure
}

type contents struct {
	bytes    int64
	oversize int // files beyond the limit
}

func openFolder(dir string) (*folder, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	f := &folder{root: root}
	f.self, err = root.Open(".")
	return f, err
}

// begin prepares for a command. If known is nil, it measures what the folder holds.
func (f *folder) begin(fileSize int64, known func() contents) {
	f.fileSize, f.room, f.next = fileSize, math.MaxInt64, time.Now().Add(measureEvery)
	if known != nil {
		f.before = sync.OnceValue(known)
	} else {
		measured, _ := f.measure(1 << 62) // if it is too deep already, the next measure says so
		f.before = func() contents { return measured }
	}
}

func (f *folder) noteRoom() { f.room = min(f.room, freeRoom(f.self)) }

// unlock lets the grader in again, whatever mode the program has given the folder.
func (f *folder) unlock() error {
	info, err := f.self.Stat()
	if err == nil && info.Mode() != fs.ModeDir|0o700 && runtime.GOOS != "windows" {
		err = f.self.Chmod(0o700)
	}
	return err
}

func (f *folder) close() {
	closeAll(f.self)
	_ = f.root.Close()
}

func (f *folder) due() bool { return time.Now().After(f.next) }

// overfull reports whether the command has written too much, given the bytes
// in files that it holds open but that have no name.
func (f *folder) overfull(unlinked int64) bool {
	bound := f.before().bytes + max(folderFiles*f.fileSize, 1<<20) - unlinked
	now, err := f.measure(bound)
	return errors.Is(err, errTooMuch) || now.bytes > bound || now.oversize > f.before().oversize
}

// measure gives up as soon as it has found more than bound bytes.
func (f *folder) measure(bound int64) (c contents, err error) {
	start := time.Now()
	f.noteRoom()
	if info, err := f.self.Stat(); err == nil && locked(info) {
		_ = f.self.Chmod(0o700)
	}
	err = walk(f.root, 0, func(_ *os.Root, info fs.FileInfo) error {
		if info.Mode().IsRegular() && info.Size() > f.fileSize {
			c.oversize++
		}
		if c.bytes += max(info.Size(), entryCost); c.bytes > bound {
			return errTooMuch
		}
		return nil
	})
	// A large folder is measured less often, but at least once a second.
	f.next = time.Now().Add(min(measureEvery+10*time.Since(start), time.Second))
	return c, err
}

// walk visits all that is below dir and follows no link out of it. Student code
// may be changing the tree, so what vanishes is passed over, and folders that it
// has locked are unlocked.
func walk(dir *os.Root, depth int, visit func(parent *os.Root, info fs.FileInfo) error) error {
	if depth > maxDepth {
		return errTooMuch
	}
	list, err := dir.Open(".")
	if err != nil {
		return nil
	}
	defer closeAll(list)
	for {
		names, _ := list.Readdirnames(256)
		if len(names) == 0 {
			return nil
		}
		for _, name := range names {
			if err := walkEntry(dir, name, depth, visit); err != nil {
				return err
			}
		}
	}
}

func walkEntry(dir *os.Root, name string, depth int, visit func(*os.Root, fs.FileInfo) error) error {
	info, err := dir.Lstat(name)
	if err != nil {
		return nil
	}
	if err := visit(dir, info); err != nil || !info.IsDir() {
		return err
	}
	if locked(info) {
		unlock(dir, name)
	}
	// With the dot, a FIFO that has taken the folder's place is refused and not waited for.
	sub, err := dir.OpenRoot(name + "/.")
	if err != nil {
		return nil
	}
	defer func() { _ = sub.Close() }()
	return walk(sub, depth+1, visit)
}

func locked(dir fs.FileInfo) bool { return dir.Mode().Perm()&0o700 != 0o700 }
