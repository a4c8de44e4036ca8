package intake

import (
	"archive/zip"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

var (
	errNotArchive = errors.New("it is not a zip or tar archive, or it is corrupt")
	errEncrypted  = errors.New("it is encrypted with a password")
)

// archiveExts has longer endings first. Those that cannot be opened are here to be named as the cause.
var archiveExts = []string{".tar.gz", ".tar.bz2", ".tar.xz", ".zip", ".tgz", ".tar", ".rar", ".7z"}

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
	head := make([]byte, 262)
	count, _ := r.ReadAt(head, 0) // a short file is told by what there is
	magic := string(head[:count])
	for prefix, format := range map[string]string{"Rar!": "RAR", "7z\xbc\xaf": "7-Zip", "\xfd7zXZ": "xz"} {
		if strings.HasPrefix(magic, prefix) {
			return nil, fmt.Errorf("it is in %s format; only zip and tar archives can be opened", format)
		}
	}
	if unpack := tarFormat(magic); unpack != nil {
		return mountTar(&tarFile{data: r, size: n.size, unpack: unpack}, b)
	}
	root, err := mountZip(r, n.size, b)
	if errors.Is(err, zip.ErrFormat) && !strings.HasPrefix(magic, "PK") {
		return nil, errNotArchive
	}
	return root, err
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

func mountZip(r io.ReaderAt, size int64, b *budget) (*node, error) {
	// The library loads the whole directory before it can be counted, so bound what it may read.
	const slack = 256 << 10
	meter := &meteredReader{ReaderAt: r, quota: &quota{limit: b.entries.left()*bytesPerEntry + slack}}
	z, err := zip.NewReader(meter, size)
	switch {
	case errors.Is(err, errMetered), z != nil && int64(len(z.File)) > b.entries.left():
		b.entries.used = b.entries.limit // or each of many such archives would be loaded in turn
		return nil, b.tooMany()
	case err != nil && !errors.Is(err, zip.ErrInsecurePath):
		b.entries.take(min(meter.quota.used/bytesPerEntry, b.entries.left()))
		return nil, damaged(err)
	}
	meter.quota = nil
	const methodBzip2 = 12
	z.RegisterDecompressor(methodBzip2, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })
	tree := newBuilder(b)
	for _, f := range z.File {
		n := newNode(f.FileInfo())
		n.open = zipOpener(f)
		if err := tree.add(f.Name, n); err != nil {
			return nil, err
		}
	}
	return tree.root, nil
}

func zipOpener(f *zip.File) func() (io.ReadCloser, error) {
	return func() (io.ReadCloser, error) {
		if f.Flags&1 != 0 {
			return nil, errEncrypted
		}
		r, err := f.Open()
		if errors.Is(err, zip.ErrAlgorithm) {
			return nil, fmt.Errorf("it is compressed by zip method %d, which cannot be unpacked", f.Method)
		} else if err != nil {
			return nil, damaged(err)
		}
		return r, nil
	}
}

var errMetered = errors.New("read beyond the limit")

// A meteredReader fails once its quota, if it has one, is used up.
type meteredReader struct {
	io.ReaderAt
	quota *quota
}

func (m *meteredReader) ReadAt(p []byte, off int64) (int, error) {
	if m.quota != nil && !m.quota.take(int64(len(p))) {
		return 0, errMetered
	}
	return m.ReaderAt.ReadAt(p, off)
}
