package sandbox

import (
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const leastPipeSize = 512 // bytes that an empty pipe takes on any system

type buffer [32 << 10]byte

var buffers = sync.Pool{New: func() any { return new(buffer) }}

// streams carries a program's standard streams. The program gets pipes even
// where the caller gave files, so that it never holds the grader's terminal.
type streams struct {
	theirs  [3]*os.File
	stdin   io.Reader
	feed    *os.File
	outputs map[*os.File]io.Writer
	limit   int64

	mu      sync.Mutex // one write at a time
	written int64
	copying sync.WaitGroup
	writing atomic.Bool // the program may be waiting for the caller's writer
}

func openStreams(c *Command) (*streams, error) {
	s := &streams{stdin: c.Stdin, outputs: map[*os.File]io.Writer{}, limit: c.Limits.Output}
	var err error
	if s.theirs[0], s.feed, err = newPipe(1); err != nil {
		return s, err
	}
	if s.theirs[1], err = s.output(c.Stdout); err != nil {
		return s, err
	}
	if reflect.ValueOf(c.Stdout).Comparable() && c.Stdout == c.Stderr {
		s.theirs[2] = s.theirs[1] // one pipe keeps the order
		return s, nil
	}
	s.theirs[2], err = s.output(c.Stderr)
	return s, err
}

// output returns the file through which the program writes to w.
func (s *streams) output(w io.Writer) (*os.File, error) {
	if w == nil {
		if s.limit == 0 {
			return os.OpenFile(os.DevNull, os.O_WRONLY, 0)
		}
		w = io.Discard
	}
	ours, theirs, err := newPipe(0)
	if err == nil {
		s.outputs[ours] = w
	}
	return theirs, err
}

// start begins to copy, now that the program has its ends.
func (s *streams) start(stop func(Limit, error)) {
	closeAll(s.theirs[:]...)
	if text, ok := s.stdin.(*strings.Reader); s.stdin == nil || ok && text.Len() <= leastPipeSize {
		s.copyIn(stop) // this cannot block
	} else {
		go s.copyIn(stop) // never waited for: the caller's reader may block for ever
	}
	for from, to := range s.outputs {
		s.copying.Go(func() { s.copyOut(to, from, stop) })
	}
}

func (s *streams) copyIn(stop func(Limit, error)) {
	defer closeAll(s.feed)
	if s.stdin == nil {
		return
	}
	buf := buffers.Get().(*buffer)
	defer buffers.Put(buf)
	for {
		n, err := s.stdin.Read(buf[:])
		if n == 0 && err == io.EOF {
			return
		}
		if _, refused := s.feed.Write(buf[:n]); refused != nil || err == io.EOF {
			return // a program need not read its input
		}
		if err != nil {
			stop("", fmt.Errorf("cannot read the program's input: %w", err))
			return
		}
	}
}

func (s *streams) copyOut(to io.Writer, from io.Reader, stop func(Limit, error)) {
	buf := buffers.Get().(*buffer)
	defer buffers.Put(buf)
	for {
		n, err := from.Read(buf[:])
		if err != nil {
			return
		}
		if over, err := s.write(to, buf[:n]); err != nil {
			stop("", fmt.Errorf("cannot write the program's output: %w", err))
			return
		} else if over {
			stop(Output, nil)
			return
		}
	}
}

// write passes on as much of data as the limit leaves room for.
func (s *streams) write(to io.Writer, data []byte) (over bool, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if room := s.limit - s.written; s.limit > 0 && int64(len(data)) > room {
		data, over = data[:room], true
	}
	s.written += int64(len(data))
	s.writing.Store(true)
	defer s.writing.Store(false)
	_, err = to.Write(data)
	return over, err
}

// drain waits for the output of a program that has ended. Where a process can
// escape, it may hold a pipe open for ever, so patience is bounded.
func (s *streams) drain() {
	done := make(chan struct{})
	go func() { s.copying.Wait(); close(done) }()
	for patience := 100; patience > 0; {
		select {
		case <-done:
			return
		case <-time.After(100 * time.Millisecond):
			if !s.writing.Load() {
				patience--
			}
		}
	}
	s.close()
	<-done
}

func (s *streams) close() {
	closeAll(append(s.theirs[:], s.feed)...)
	for ours := range s.outputs {
		closeAll(ours)
	}
}
