package sandbox

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"syscall"
)

// boxTemp is the name of $TMPDIR in a box.
const boxTemp = ".tmp-sandbox"

// A Box runs many short cases on one set of files, at about the cost of a fork
// and an exec for each. It has a scratch folder that starts as a copy of a
// template, and it sets confinement up once. A case writes its files, runs its
// commands in turn, reads what they left, and calls Reset.
//
// A Box is not safe for concurrent use. Use one for each case that runs at a time.
type Box struct {
	dir     string
	remove  func()
	wardens *wardens
	copy    *replica
	folder  *folder
}

// NewBox returns a box whose folder is a copy of the files, folders and links in
// template, or is empty if template is "". The template must stay as it is until the box is closed.
func NewBox(template string) (*Box, error) {
	b := &Box{}
	if err := b.open(template); err != nil {
		b.Close()
		return nil, fmt.Errorf("cannot prepare a folder for the cases: %w", err)
	}
	return b, nil
}

func (b *Box) open(template string) (err error) {
	if b.dir, b.remove, err = Scratch(); err != nil {
		return err
	}
	if b.wardens, err = newWardens(); err != nil {
		return err
	}
	if b.folder, err = openFolder(b.dir); err != nil {
		return err
	}
	b.copy, err = newReplica(template, b.folder, b.wardens.user())
	return err
}

// Dir returns the box's scratch folder, for Command.Dir and ReadFile.
func (b *Box) Dir() string { return b.dir }

// WriteFile puts a file in the folder until the next Reset, in place of whatever
// has its name. It makes the folders that the name needs.
func (b *Box) WriteFile(name string, data []byte, mode fs.FileMode) error {
	name, err := localName(name)
	if err != nil {
		return err
	}
	if mode&0o111 != 0 {
		defer holdForks()()
	}
	return b.copy.add(name, data, mode.Perm())
}

// Remove takes a file or a folder away until the next Reset, if it is there.
func (b *Box) Remove(name string) error {
	name, err := localName(name)
	if err != nil {
		return err
	}
	return b.copy.remove(name)
}

func localName(name string) (string, error) {
	if !filepath.IsLocal(name) || filepath.Clean(name) == "." {
		return "", fmt.Errorf("%q is not a file name within a folder", name)
	}
	return filepath.Clean(name), nil
}

// Run is like the function Run, for a command whose Dir is the box's and that has
// no Channel. Each command has its own limits, except that the bound on the size
// of the folder counts all that commands have added since the last Reset.
func (b *Box) Run(ctx context.Context, c Command) (Exit, error) {
	if c.Dir != b.dir || c.Channel {
		return Exit{}, errors.New("a command in a box must have the box's folder and no channel")
	}
	if err := b.copy.prepare(); err != nil {
		return Exit{}, err
	}
	p, err := newProcess(ctx, &c, b)
	if err != nil {
		return Exit{}, err
	}
	p.attend(ctx, c.Limits)
	if errors.Is(p.err, errExec) {
		return Exit{}, fmt.Errorf("cannot start %s: %w", c.Path, p.err)
	}
	return p.exit, p.err
}

// Reset makes the folder equal to the template again for the next command. It
// copies only what has changed. After an error, the box can only be closed.
func (b *Box) Reset() error {
	newTemp, err := b.copy.reset()
	if newTemp {
		b.wardens.dismiss() // their /dev/shm is the old folder
	}
	return err
}

// Close ends the box's processes and removes its folder.
func (b *Box) Close() {
	if b.wardens != nil {
		b.wardens.close()
	}
	if b.copy != nil {
		b.copy.close()
	}
	if b.folder != nil {
		b.folder.close()
	}
	if b.remove != nil {
		b.remove()
	}
}

// holdForks must be in force while a program's file is open for writing. A process
// that is forked then would hold the file too, and Linux would refuse to run it.
func holdForks() (release func()) {
	syscall.ForkLock.RLock()
	return syscall.ForkLock.RUnlock
}

// errExec marks the failure to run the program's own file.
var errExec = errors.New("cannot run the program")
