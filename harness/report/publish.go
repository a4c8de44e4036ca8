package report

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// The names of work in progress. Only the ready folder can hold the sole copy of
// a file; the others may be deleted at any time.
const (
	draftPrefix = ".mousegrade-draft-"
	readyDir    = ".mousegrade-ready"
	retiredDir  = ".old" // within the ready folder
)

// beforeMove lets a test kill the process between any two steps.
var beforeMove = func() {}

func move(from, to string) error {
	beforeMove()
	return os.Rename(from, to)
}

// publish puts a sealed draft in place of the folder's reports.
func (out *folder) publish(draft string) error {
	if swapped, err := out.swapWhole(draft); swapped || err != nil {
		return err
	}
	return out.swapEntries(draft)
}

func (out *folder) besidePrefix() string { return "." + filepath.Base(out.path) + draftPrefix }

// putBeside moves the draft next to the folder, ready to take its place, if it can.
// The instructor's files are linked into the draft, so that they are never absent.
func (out *folder) putBeside(draft, beside string) bool {
	others, plain := out.otherFiles()
	info, err := os.Stat(out.path)
	if !plain || err != nil || out.holdsWorkingDir() || os.Chmod(draft, info.Mode()) != nil {
		return false
	}
	for _, name := range others {
		if os.Link(filepath.Join(out.path, name), filepath.Join(draft, name)) != nil {
			return false
		}
	}
	return move(draft, beside) == nil // fails at a mount point, and if the parent cannot be written
}

// swapWhole exchanges the folder for the draft in one step, if it can.
func (out *folder) swapWhole(draft string) (swapped bool, err error) {
	if runtime.GOOS == "windows" {
		return false, nil // it cannot exchange folders, nor delete a link to the open lock file
	}
	beside := filepath.Join(filepath.Dir(out.path), out.besidePrefix()+rand.Text())
	if !out.putBeside(draft, beside) {
		return false, nil
	}
	beforeMove()
	if exchange(beside, out.path) != nil {
		return false, move(beside, draft)
	}
	beforeMove()
	// A file may have been saved to the old folder since it was listed.
	old := folder{path: beside, written: out.written}
	others, _ := old.otherFiles()
	for _, name := range others {
		if err := move(filepath.Join(beside, name), filepath.Join(out.path, name)); err != nil {
			return true, err
		}
	}
	return true, os.RemoveAll(beside)
}

// otherFiles lists the entries that are the instructor's, and whether all are plain files.
func (out *folder) otherFiles() (names []string, plain bool) {
	entries, err := os.ReadDir(out.path)
	plain = err == nil
	for _, e := range entries {
		if name := e.Name(); !out.written.owns(name) && name != manifestFile && !strings.HasPrefix(name, draftPrefix) {
			names = append(names, name)
			plain = plain && e.Type().IsRegular()
		}
	}
	return names, plain
}

// holdsWorkingDir reports whether a swap would leave the user's shell in a deleted folder.
func (out *folder) holdsWorkingDir() bool {
	wd, err := os.Getwd()
	if err == nil {
		wd, err = filepath.EvalSymlinks(wd)
	}
	if err != nil {
		return true
	}
	rel, err := filepath.Rel(out.path, wd)
	return err == nil && filepath.IsLocal(rel)
}

// swapEntries leaves the folder where it is. All old reports move out before a new
// one moves in, and the move of the manifest between the two commits the change.
func (out *folder) swapEntries(draft string) error {
	ready := filepath.Join(out.path, readyDir)
	if err := move(draft, ready); err != nil {
		return err
	}
	err := os.Mkdir(filepath.Join(ready, retiredDir), 0o777)
	if err == nil {
		err = moveEntries(out.path, filepath.Join(ready, retiredDir), out.written.owns)
	}
	if err == nil {
		err = move(filepath.Join(ready, manifestFile), filepath.Join(out.path, manifestFile))
	}
	return errors.Join(err, out.settle())
}

// settle finishes a swapEntries that was committed, and undoes one that was not.
func (out *folder) settle() error {
	ready := filepath.Join(out.path, readyDir)
	if !exists(ready) {
		return nil
	}
	from := ready
	if exists(filepath.Join(ready, manifestFile)) {
		from = filepath.Join(ready, retiredDir)
	}
	err := moveEntries(from, out.path, func(name string) bool { return name != retiredDir })
	if err != nil && !isAbsent(err) {
		return err
	}
	return out.scrap(ready)
}

// moveEntries moves the chosen entries, but never onto one that is there.
func moveEntries(from, to string, chosen func(name string) bool) error {
	entries, err := os.ReadDir(from)
	for _, e := range entries {
		if target := filepath.Join(to, e.Name()); err == nil && chosen(e.Name()) && !exists(target) {
			err = move(filepath.Join(from, e.Name()), target)
		}
	}
	return err
}

// scrap renames dir before it deletes it, so that a half-deleted folder is never taken for a ready one.
func (out *folder) scrap(dir string) error {
	doomed := filepath.Join(filepath.Dir(dir), draftPrefix+rand.Text())
	if filepath.Dir(dir) != out.path {
		doomed = filepath.Join(filepath.Dir(dir), out.besidePrefix()+rand.Text())
	}
	if err := move(dir, doomed); err != nil {
		return err
	}
	_ = os.RemoveAll(doomed) // a virus scanner may hold a file open, and the next run tries again
	return nil
}

// recover clears up after a run that was killed.
func (out *folder) recover() error {
	if err := out.settle(); err != nil {
		return err
	}
	for dir, prefix := range map[string]string{out.path: draftPrefix, filepath.Dir(out.path): out.besidePrefix()} {
		entries, _ := os.ReadDir(dir) // nothing was put in a folder that cannot be read
		for _, e := range entries {
			if !strings.HasPrefix(e.Name(), prefix) {
				continue
			}
			if err := out.scrap(filepath.Join(dir, e.Name())); err != nil {
				return err
			}
		}
	}
	return nil
}
