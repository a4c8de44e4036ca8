package intake

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/ulikunitz/xz/lzma"

	"github.com/mousegrade/mousegrade/internal/course/intake/deflate64"
)

// These are the zip methods that the standard library lacks.
const (
	zipDeflate64 = 9
	zipBzip2     = 12
	zipLZMA      = 14
)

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
	z.RegisterDecompressor(zipDeflate64, func(r io.Reader) io.ReadCloser { return io.NopCloser(deflate64.NewReader(r)) })
	z.RegisterDecompressor(zipBzip2, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })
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
		if f.Method == zipLZMA {
			return openZipLZMA(f)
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

// openZipLZMA is not a registered decompressor, because it has to know the size of the entry.
func openZipLZMA(f *zip.File) (io.ReadCloser, error) {
	raw, err := f.OpenRaw()
	if err != nil {
		return nil, damaged(err)
	}
	head := make([]byte, 9) // a version and a length, and then the five bytes of options
	if _, err := io.ReadFull(raw, head); err != nil {
		return nil, damaged(err)
	}
	r, err := newLZMA(raw, head[4:], int64(f.UncompressedSize64))
	if err != nil {
		return nil, damaged(err)
	}
	return io.NopCloser(&checkedReader{Reader: r, want: f.CRC32}), nil
}

// newLZMA reads a bare LZMA stream. Its dictionary is never larger than size.
func newLZMA(r io.Reader, options []byte, size int64) (io.Reader, error) {
	head := binary.LittleEndian.AppendUint64(slices.Clone(options), uint64(size))
	return lzma.NewReader(bufio.NewReader(io.MultiReader(bytes.NewReader(head), r)))
}

// A checkedReader fails at the end if what it read has the wrong CRC-32.
type checkedReader struct {
	io.Reader
	sum, want uint32
}

func (c *checkedReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.sum = crc32.Update(c.sum, crc32.IEEETable, p[:n])
	if errors.Is(err, io.EOF) && c.sum != c.want {
		return 0, errChecksum
	}
	return n, err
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
