package intake

import (
	"archive/tar"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

const (
	tarBlock = 512
	xzMagic  = "\xfd7zXZ"
)

type unpacker func(io.Reader) (io.Reader, error)

// compression returns what unpacks a file that starts with magic, or nil.
func compression(magic string) unpacker {
	switch {
	case strings.HasPrefix(magic, "\x1f\x8b"):
		return func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }
	case isTar(magic):
		return func(r io.Reader) (io.Reader, error) { return r, nil }
	case strings.HasPrefix(magic, "BZh"):
		return func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }
	case strings.HasPrefix(magic, xzMagic):
		return func(r io.Reader) (io.Reader, error) { return xz.ReaderConfig{DictCap: maxDictionary}.NewReader(r) }
	}
	return nil
}

// isTar checks the sum in a tar's first header, since the oldest format, V7, has no other mark.
func isTar(head string) bool {
	if len(head) < tarBlock {
		return false
	}
	const from, to = 148, 156
	var sum int64
	for _, b := range []byte(head[:from] + strings.Repeat(" ", to-from) + head[to:tarBlock]) {
		sum += int64(b)
	}
	stated, err := strconv.ParseInt(strings.Trim(head[from:to], " \x00"), 8, 64)
	return err == nil && stated == sum || head[257:262] == "ustar"
}

// openTar also opens a single compressed file, such as mouse.zip.xz, as an archive that holds it under name.
func openTar(unpack unpacker, name string) opener {
	return func(data *io.SectionReader, room *quota, _ int64) (entryReader, error) {
		plain, err := unpack(bufio.NewReader(data))
		if err != nil {
			return nil, dictionaryError(err)
		}
		r := bufio.NewReader(plain)
		head, err := r.Peek(tarBlock)
		switch {
		case err != nil && !errors.Is(err, io.EOF):
			return nil, dictionaryError(err)
		case isTar(string(head)), len(bytes.Trim(head, "\x00")) == 0:
			rest := &io.LimitedReader{R: r, N: room.limit + 1}
			return &tarReader{Reader: tar.NewReader(rest), rest: rest, room: room}, nil
		}
		content, err := io.ReadAll(io.LimitReader(r, min(room.limit, maxAssets)+1))
		if len(content) > maxAssets {
			room.take(maxAssets)
			return nil, refusal("it is one compressed file that is too large; pack the files as a zip")
		}
		return &singleFile{Reader: bytes.NewReader(content), name: name}, err
	}
}

func dictionaryError(err error) error {
	if _, ok := errors.AsType[*lzma.ErrDictSize](err); ok {
		return errDictionary
	}
	return err
}

type tarReader struct {
	*tar.Reader
	rest *io.LimitedReader
	room *quota
}

func (t *tarReader) next() (string, *node, error) {
	for {
		h, err := t.Next()
		t.room.used = min(max(t.room.used, t.room.limit+1-t.rest.N), t.room.limit) // headers count too
		switch {
		case t.rest.N == 0:
			return "", nil, errTooLarge
		case errors.Is(err, io.EOF):
			return "", nil, t.finish()
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return "", nil, dictionaryError(err)
		case h.Typeflag == tar.TypeXGlobalHeader: // git archive writes one
			continue
		}
		n := newNode(h.FileInfo())
		if h.Typeflag == tar.TypeLink {
			n.kind = link
		}
		return h.Name, n, nil
	}
}

// finish reads on to the end of the stream, where a compressor checks its sum. Other bytes after a gzip stream do no harm.
func (t *tarReader) finish() error {
	_, err := io.CopyN(io.Discard, t.rest, 1<<20)
	if err == nil || errors.Is(err, gzip.ErrHeader) || errors.Is(err, io.ErrUnexpectedEOF) {
		return io.EOF
	}
	return err
}

type singleFile struct {
	*bytes.Reader
	name string
	done bool
}

func (f *singleFile) next() (string, *node, error) {
	if f.done {
		return "", nil, io.EOF
	}
	f.done = true
	return f.name, &node{size: f.Size()}, nil
}
