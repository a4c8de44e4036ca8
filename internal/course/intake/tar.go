package intake

import (
	"archive/tar"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"
	"math"
	"strings"
)

// Going back in a tar means unpacking it again from the start, so the files last passed are kept.
const (
	tarWindow  = 32 << 20
	maxRewinds = 8 // of a student's tar
)

type unpacker func(io.Reader) (io.Reader, error)

func tarFormat(magic string) unpacker {
	switch {
	case strings.HasPrefix(magic, "\x1f\x8b"):
		return func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }
	case len(magic) == 262 && strings.HasSuffix(magic, "ustar"):
		return func(r io.Reader) (io.Reader, error) { return r, nil }
	case strings.HasPrefix(magic, "BZh"):
		return func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }
	}
	return nil
}

// A tarFile reads entries by position, one at a time.
type tarFile struct {
	data    io.ReaderAt
	size    int64
	unpack  unpacker
	limit   int64 // on the unpacked stream
	rewinds int   // how many more are allowed

	stream *io.LimitedReader
	reader *tar.Reader
	next   int      // position of the entry that reader gives next
	window [][]byte // content of the entries just before next; nil where it was not kept
	held   int
}

func (t *tarFile) rewind() error {
	if t.rewinds--; t.rewinds < 0 {
		return errors.New("its files are too far apart in the tar archive; pack it as a zip")
	}
	r, err := t.unpack(bufio.NewReader(io.NewSectionReader(t.data, 0, t.size)))
	if err != nil {
		return damaged(err)
	}
	t.stream = &io.LimitedReader{R: r, N: t.limit}
	t.reader, t.next, t.window, t.held = tar.NewReader(t.stream), 0, nil, 0
	return nil
}

var errTarSize = errors.New("an entry is beyond the limit")

func (t *tarFile) advance() (*tar.Header, error) {
	h, err := t.reader.Next()
	if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
		return nil, err
	}
	if h.Size > t.stream.N {
		return nil, errTarSize
	}
	var data []byte
	if h.Typeflag == tar.TypeReg && h.Size <= maxFile {
		data = make([]byte, h.Size)
		before := t.stream.N
		if _, err := io.ReadFull(t.reader, data); err != nil {
			return nil, io.ErrUnexpectedEOF
		}
		t.stream.N = before - h.Size // a sparse file is charged for its holes too
	}
	t.next++
	t.window, t.held = append(t.window, data), t.held+len(data)
	for t.held > tarWindow {
		t.held -= len(t.window[0])
		t.window[0], t.window = nil, t.window[1:]
	}
	return h, nil
}

func mountTar(t *tarFile, b *budget) (*node, error) {
	t.limit, t.rewinds = b.bytes.left(), maxRewinds
	if b.entries.limit == maxClassEntries {
		t.rewinds = math.MaxInt // or one student could use up those of the others
	}
	if err := t.rewind(); err != nil {
		return nil, err
	}
	defer func() { b.bytes.take(t.limit - t.stream.N) }()
	tree := newBuilder(b)
	for {
		h, err := t.advance()
		switch {
		case t.stream.N == 0, errors.Is(err, errTarSize):
			return nil, b.tooLarge()
		case errors.Is(err, io.EOF):
			return tree.root, t.checkSum()
		case err != nil:
			return nil, damaged(err)
		case h.Typeflag == tar.TypeXGlobalHeader: // git archive writes one
			continue
		}
		n := newNode(h.FileInfo())
		n.order = t.next - 1
		if h.Typeflag == tar.TypeLink {
			n.kind = link
		}
		n.open = func() (io.ReadCloser, error) { return t.seek(n.order) }
		if err := tree.add(h.Name, n); err != nil {
			return nil, err
		}
	}
}

// checkSum reads on to the end of the stream, where gzip notices damage. Other bytes after it do no harm.
func (t *tarFile) checkSum() error {
	if _, err := io.CopyN(io.Discard, t.stream, 1<<20); errors.Is(err, gzip.ErrChecksum) {
		return damaged(err)
	}
	return nil
}

func (t *tarFile) kept(order int) []byte {
	if back := t.next - order; back > 0 && back <= len(t.window) {
		return t.window[len(t.window)-back]
	}
	return nil
}

func (t *tarFile) seek(order int) (io.ReadCloser, error) {
	if order < t.next && t.kept(order) == nil {
		if err := t.rewind(); err != nil {
			return nil, err
		}
	}
	for t.next <= order {
		if _, err := t.advance(); err != nil {
			return nil, damaged(err)
		}
	}
	if data := t.kept(order); data != nil {
		return io.NopCloser(bytes.NewReader(data)), nil
	}
	return io.NopCloser(t.reader), nil
}
