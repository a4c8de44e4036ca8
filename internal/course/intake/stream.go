package intake

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
)

// Going back in a stream means unpacking it again from the start, so the files last passed are kept.
const (
	streamWindow = 32 << 20
	maxRewinds   = 8 // of a student's archive
)

var (
	errTooLarge = errors.New("it unpacks to more than the limit")
	errTooMany  = errors.New("it holds more entries than the limit")
)

// An entryReader goes through an archive that can only be read forwards: a tar, a RAR or a 7-Zip archive.
type entryReader interface {
	// next returns the path of the next entry and what is known of it, or io.EOF.
	next() (string, *node, error)
	// Read reads the content of that entry.
	io.Reader
}

// An opener starts on an archive. It may unpack up to room bytes, and charges what is not the content of an entry.
type opener func(data *io.SectionReader, room *quota, maxEntries int64) (entryReader, error)

// A stream gives access by position to the entries of an entryReader.
type stream struct {
	data    io.ReaderAt
	size    int64
	open    opener
	room    quota
	entries int64 // how many are allowed
	rewinds int   // how many more are allowed

	reader entryReader
	next   int      // position of the entry that reader gives next
	window [][]byte // content of the entries just before next; nil where it was not kept
	held   int
}

// guard turns a panic into an error, so that one damaged upload cannot end the run through a library.
func guard(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
}

func (s *stream) rewind() (err error) {
	defer guard(&err)
	s.room.used, s.next, s.window, s.held = 0, 0, nil, 0
	s.reader, err = s.open(io.NewSectionReader(s.data, 0, s.size), &s.room, s.entries)
	return err
}

func (s *stream) advance() (name string, n *node, err error) {
	defer guard(&err)
	if name, n, err = s.reader.next(); err != nil {
		return "", nil, err
	}
	if !s.room.take(n.size) {
		return "", nil, errTooLarge
	}
	var data []byte
	if n.kind == regular && n.size <= maxFile {
		if data, err = readWhole(s.reader, n.size); err != nil {
			return "", nil, err
		}
	}
	n.order = s.next
	s.next++
	s.window = append(s.window, data)
	s.held += len(data)
	for s.held > streamWindow {
		s.held -= len(s.window[0])
		s.window[0], s.window = nil, s.window[1:]
	}
	return name, n, nil
}

// Read reads an entry that was too large to keep.
func (s *stream) Read(p []byte) (n int, err error) {
	defer guard(&err)
	return s.reader.Read(p)
}

func mountStream(s *stream, b *budget) (*node, error) {
	s.room.limit, s.entries, s.rewinds = b.bytes.left(), b.entries.left(), maxRewinds
	if b.entries.limit == maxClassEntries {
		s.rewinds = math.MaxInt // or one student could use up those of the others
	}
	defer func() { b.bytes.take(s.room.used) }()
	if err := s.rewind(); err != nil {
		return nil, b.explain(err)
	}
	tree := newBuilder(b)
	for {
		name, n, err := s.advance()
		if err == io.EOF { //nolint:errorlint // an EOF inside another error means that the archive is cut short
			return tree.root, nil
		}
		if err != nil {
			return nil, b.explain(err)
		}
		n.open = func() (io.ReadCloser, error) { return s.seek(n.order) }
		if err := tree.add(name, n); err != nil {
			return nil, err
		}
	}
}

// A refusal says why an archive that is not damaged cannot be opened.
type refusal string

func (r refusal) Error() string { return string(r) }

// explain words an error from an entryReader for the student.
func (b *budget) explain(err error) error {
	if r, ok := errors.AsType[refusal](err); ok {
		return r
	}
	switch {
	case errors.Is(err, errTooLarge):
		return b.tooLarge()
	case errors.Is(err, errTooMany):
		return b.tooMany()
	}
	return damaged(err)
}

func (s *stream) kept(order int) []byte {
	if back := s.next - order; back > 0 && back <= len(s.window) {
		return s.window[len(s.window)-back]
	}
	return nil
}

func (s *stream) seek(order int) (io.ReadCloser, error) {
	if order < s.next && s.kept(order) == nil {
		if s.rewinds == 0 {
			return nil, errors.New("its files are too far apart in the archive; pack it as a zip")
		}
		s.rewinds--
		if err := s.rewind(); err != nil {
			return nil, damaged(err)
		}
	}
	for s.next <= order {
		if _, _, err := s.advance(); err != nil {
			return nil, damaged(err)
		}
	}
	if data := s.kept(order); data != nil {
		return io.NopCloser(bytes.NewReader(data)), nil
	}
	return io.NopCloser(s), nil
}
