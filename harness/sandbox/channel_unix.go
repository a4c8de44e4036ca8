//go:build unix

package sandbox

import (
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
)

// A channel is a pair of FIFOs in the scratch folder. The grader holds the
// program's ends too while it lives, so no open blocks and no EOF comes early.
type channel struct {
	requestsPath, repliesPath string
	requests, replies         *os.File
	theirs                    [2]*os.File
}

func openChannel(dir string) (c *channel, err error) {
	id := rand.Text()[:8]
	c = &channel{requestsPath: filepath.Join(dir, ".requests-"+id), repliesPath: filepath.Join(dir, ".replies-"+id)}
	if c.theirs[0], c.requests, err = openFIFO(c.requestsPath); err == nil {
		c.replies, c.theirs[1], err = openFIFO(c.repliesPath)
	}
	return c, err
}

func openFIFO(path string) (r, w *os.File, err error) {
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		return nil, nil, &os.PathError{Op: "mkfifo", Path: path, Err: err}
	}
	// This end only lets the others open at once. They are opened in blocking
	// mode, because Go cannot poll a FIFO on macOS.
	both, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil, nil, err
	}
	defer closeAll(both)
	if r, err = os.Open(path); err == nil {
		w, err = os.OpenFile(path, os.O_WRONLY, 0)
	}
	return r, w, err
}

func (c *channel) Write(data []byte) (int, error) { return c.requests.Write(data) }

func (c *channel) Read(data []byte) (int, error) {
	n, err := c.replies.Read(data)
	if err == io.EOF || errors.Is(err, os.ErrClosed) {
		closeAll(c.replies)
		return n, io.EOF
	}
	return n, err
}

// hangUp ends the channel. Replies that are on their way can still be read; if
// nobody reads to the end, the garbage collector closes that file.
func (c *channel) hangUp() {
	closeAll(c.theirs[0], c.theirs[1], c.requests)
	_ = os.Remove(c.requestsPath)
	_ = os.Remove(c.repliesPath)
}
