package intake

import (
	"archive/tar"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"
	"strings"
)

// Small files are kept while a tar is listed, since going back means unpacking it again from the start.
const (
	tarKeepFile  = 256 << 10
	tarKeepTotal = 128 << 20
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
	data   io.ReaderAt
	size   int64
	unpack unpacker

	stream *io.LimitedReader
	reader *tar.Reader
	next   int // position of the entry that reader gives next
}

func (t *tarFile) rewind(limit int64) error {
	r, err := t.unpack(bufio.NewReader(io.NewSectionReader(t.data, 0, t.size)))
	if err != nil {
		return damaged(err)
	}
	t.stream = &io.LimitedReader{R: r, N: limit}
	t.reader, t.next = tar.NewReader(t.stream), 0
	return nil
}

func (t *tarFile) advance() (*tar.Header, error) {
	t.next++
	h, err := t.reader.Next()
	if errors.Is(err, tar.ErrInsecurePath) {
		err = nil
	}
	return h, err
}

func mountTar(t *tarFile, b *budget) (*node, error) {
	limit := b.bytes.left()
	if err := t.rewind(limit); err != nil {
		return nil, err
	}
	defer func() { b.bytes.take(limit - t.stream.N) }()
	tree, kept := newBuilder(b), quota{limit: tarKeepTotal}
	for {
		h, err := t.advance()
		switch {
		case t.stream.N == 0, err == nil && h.Size > t.stream.N:
			return nil, b.tooLarge()
		case errors.Is(err, io.EOF):
			return tree.root, t.checkSum()
		case err != nil:
			return nil, damaged(err)
		case h.Typeflag == tar.TypeXGlobalHeader: // git archive writes one
			continue
		}
		n := &node{kind: kindOf(h.FileInfo().Mode()), size: h.Size, order: t.next - 1}
		if h.Typeflag == tar.TypeLink {
			n.kind = link
		}
		n.open = func() (io.ReadCloser, error) { return t.seek(n.order, limit) }
		if h.Size <= tarKeepFile && archiveExt(h.Name) == "" && !isCompiled(h.Name) && kept.take(h.Size) {
			data := make([]byte, h.Size)
			if _, err := io.ReadFull(t.reader, data); err != nil && n.kind == regular {
				return nil, damaged(err)
			}
			n.open = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }
		}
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

func (t *tarFile) seek(order int, limit int64) (io.ReadCloser, error) {
	if order < t.next {
		if err := t.rewind(limit); err != nil {
			return nil, err
		}
	}
	for t.next <= order {
		if _, err := t.advance(); err != nil {
			return nil, damaged(err)
		}
	}
	return io.NopCloser(t.reader), nil
}
