package intake

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

type kind int

const (
	regular kind = iota
	folder
	link // or a device or pipe: listed, but never opened
)

// A node is a file or folder, on disk or in an archive. Nothing is read until it is asked for.
type node struct {
	name    string
	kind    kind
	size    int64
	order   int  // position in an archive that is only cheap to read forwards
	escapes bool // its path in the archive had a ".."

	modified   time.Time
	executable bool

	format string // of the archive that it is the top of; empty for a zip or a tar
	disk   string // where it is, if on disk
	kids   []*node
	open   func() (io.ReadCloser, error)
}

func diskNode(path string, info fs.FileInfo) *node {
	n := newNode(info)
	n.name, n.disk = cleanName(info.Name()), path
	n.open = func() (io.ReadCloser, error) { return os.Open(path) }
	return n
}

// newNode takes from info all but the name.
func newNode(info fs.FileInfo) *node {
	return &node{kind: kindOf(info.Mode()), size: info.Size(), modified: info.ModTime(), executable: info.Mode()&0o100 != 0}
}

func kindOf(mode fs.FileMode) kind {
	switch {
	case mode.IsDir():
		return folder
	case mode&(fs.ModeSymlink|fs.ModeDevice|fs.ModeNamedPipe|fs.ModeSocket) != 0:
		return link
	}
	return regular
}

// list returns a folder's entries by name. Those on disk are not kept, so a
// class takes the memory of one submission at a time.
func (n *node) list() ([]*node, error) {
	kids := slices.Clone(n.kids)
	slices.Reverse(kids) // of two entries with one name, unpacking would leave the later
	if n.disk != "" {
		entries, err := os.ReadDir(n.disk)
		if err != nil {
			return nil, cause(err)
		}
		for _, e := range entries {
			info, err := e.Info()
			if err != nil {
				return nil, cause(err)
			}
			kids = append(kids, diskNode(filepath.Join(n.disk, e.Name()), info))
		}
	}
	slices.SortStableFunc(kids, func(a, b *node) int { return strings.Compare(a.name, b.name) })
	return kids, nil
}

// read returns a file's bytes, refusing one over limit before it unpacks anything.
func (n *node) read(limit int64) ([]byte, error) {
	if n.size < 0 || n.size > limit {
		return nil, fmt.Errorf("it is larger than the limit of %d MiB", limit>>20)
	}
	r, err := n.open()
	if err != nil {
		return nil, cause(err)
	}
	defer r.Close()
	data, err := readWhole(r, n.size)
	if err != nil {
		return nil, damaged(err)
	}
	return data, nil
}

// readWhole reads size bytes, and then on to the end, where an archive checks the sum of an entry.
func readWhole(r io.Reader, size int64) ([]byte, error) {
	data := make([]byte, size)
	if _, err := io.ReadFull(r, data); errors.Is(err, io.EOF) {
		return nil, io.ErrUnexpectedEOF
	} else if err != nil {
		return nil, err
	}
	if _, err := io.CopyN(io.Discard, r, 1); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	return data, nil
}

func damaged(err error) error { return fmt.Errorf("it is corrupt or cut short (%w)", cause(err)) }

// cause leaves out the instructor's own paths, since students see these messages.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// A builder makes a tree from the flat names in an archive.
type builder struct {
	root    *node
	folders map[place]*node
	budget  *budget
}

type place struct {
	parent *node
	name   string
}

func newBuilder(b *budget) *builder {
	return &builder{root: &node{kind: folder}, folders: map[place]*node{}, budget: b}
}

// add puts n at name. A ".." is dropped, not followed, so no entry can reach another student's folder.
func (t *builder) add(name string, n *node) error {
	name = strings.ReplaceAll(cleanName(name), `\`, "/")
	if strings.HasSuffix(name, "/") {
		n.kind = folder
	}
	var parts []string
	for part := range strings.SplitSeq(name, "/") {
		if part == ".." {
			n.escapes = true
		} else if part != "" && part != "." {
			parts = append(parts, part)
		}
	}
	if len(parts) > maxDepth {
		parts = append(parts[:maxDepth], strings.Join(parts[maxDepth:], "_"))
	}
	parent, added := t.root, int64(0)
	for i, part := range parts {
		if i == len(parts)-1 && n.kind != folder {
			n.name = part
			parent.kids = append(parent.kids, n)
			added++
			break
		}
		next := t.folders[place{parent, part}]
		if next == nil {
			next = &node{name: part, kind: folder, order: n.order}
			t.folders[place{parent, part}] = next
			parent.kids = append(parent.kids, next)
			added++
		}
		parent = next
	}
	if !t.budget.entries.take(max(added, 1)) {
		return t.budget.tooMany()
	}
	return nil
}

// cleanName makes a name printable and composed, as macOS stores accents apart.
// What is not UTF-8 is in CP437, the zip format's own code page.
func cleanName(name string) string {
	if !utf8.ValidString(name) {
		name, _ = charmap.CodePage437.NewDecoder().String(name) // every byte has a meaning
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return '_'
		}
		return r
	}, norm.NFC.String(name))
}
