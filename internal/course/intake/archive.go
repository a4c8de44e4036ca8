package intake

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

var (
	errNotArchive = errors.New("it is not a zip, tar, 7-Zip or RAR archive, or it is corrupt")
	errChecksum   = errors.New("checksum error")
)

const errEncrypted = refusal("it is encrypted with a password")

var errDictionary = refusal(fmt.Sprintf("unpacking it needs more memory than the limit of %d MiB", maxDictionary>>20))

// archiveExts has longer endings first.
var archiveExts = []string{".tar.gz", ".tar.bz2", ".tar.xz", ".zip", ".tgz", ".tbz2", ".txz", ".tar", ".rar", ".7z", ".xz"}

func archiveExt(name string) string {
	for _, ext := range archiveExts {
		if len(name) >= len(ext) && strings.EqualFold(name[len(name)-len(ext):], ext) {
			return ext
		}
	}
	return ""
}

func (n *node) isArchive() bool { return n.kind == regular && archiveExt(n.name) != "" }

// stem is a name without its archive ending.
func stem(name string) string { return name[:len(name)-len(archiveExt(name))] }

// mount lists an archive as a folder. The format is told by content, as students rename files.
func mount(n *node, b *budget) (*node, error) {
	if n.size == 0 {
		return nil, errors.New("it is empty (0 bytes)")
	}
	r, err := randomAccess(n, b)
	if err != nil {
		return nil, err
	}
	head := make([]byte, tarBlock)
	count, _ := r.ReadAt(head, 0) // a short file is told by what there is
	magic := string(head[:count])
	if format, open := streamFormat(magic, n.name); open != nil {
		root, err := mountStream(&stream{data: r, size: n.size, open: open}, b)
		if err == nil {
			root.format = format
		}
		return root, err
	}
	root, err := mountZip(r, n.size, b)
	if errors.Is(err, zip.ErrFormat) && !strings.HasPrefix(magic, "PK") {
		return nil, errNotArchive
	}
	return root, err
}

// streamFormat recognises every format but zip. A tar has no format of its own here, since
// it costs nothing to name one as a zip: a platform that asks for tars may do just that.
func streamFormat(magic, name string) (format string, open opener) {
	switch {
	case strings.HasPrefix(magic, "Rar!"):
		return "RAR", openRAR
	case strings.HasPrefix(magic, "7z\xbc\xaf"):
		return "7-Zip", openSevenZip
	case strings.HasPrefix(magic, xzMagic):
		return "xz", openTar(compression(magic), stem(name))
	case compression(magic) != nil:
		return "", openTar(compression(magic), stem(name))
	}
	return "", nil
}

// randomAccess reads an archive on disk in place. An inner one is held in memory while its submission is read.
func randomAccess(n *node, b *budget) (io.ReaderAt, error) {
	if n.disk != "" {
		f, err := os.Open(n.disk)
		if err != nil {
			return nil, cause(err)
		}
		b.open = append(b.open, f)
		return f, nil
	}
	if n.size > maxUnpacked || !b.bytes.take(n.size) {
		return nil, newBudget().tooLarge()
	}
	data, err := n.read(maxUnpacked)
	return bytes.NewReader(data), err
}
