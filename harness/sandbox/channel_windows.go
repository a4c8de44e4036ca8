package sandbox

import (
	"crypto/rand"
	"errors"
	"io"
	"os"

	"golang.org/x/sys/windows"
)

// A channel is a pair of named pipes.
type channel struct {
	requestsPath, repliesPath string
	requests, replies         *namedPipe
}

type namedPipe struct {
	*os.File
	connected chan struct{}
}

func openChannel(string) (c *channel, err error) {
	base := `\\.\pipe\mousegrade-` + rand.Text()
	c = &channel{requestsPath: base + "-requests", repliesPath: base + "-replies"}
	if c.requests, err = listen(c.requestsPath); err == nil {
		c.replies, err = listen(c.repliesPath)
	}
	return c, err
}

func listen(path string) (*namedPipe, error) {
	const buffer = 64 << 10
	handle, err := windows.CreateNamedPipe(windows.StringToUTF16Ptr(path),
		windows.PIPE_ACCESS_DUPLEX|windows.FILE_FLAG_FIRST_PIPE_INSTANCE, windows.PIPE_REJECT_REMOTE_CLIENTS, 1, buffer, buffer, 0, nil)
	if err != nil {
		return nil, &os.PathError{Op: "create", Path: path, Err: err}
	}
	p := &namedPipe{os.NewFile(uintptr(handle), path), make(chan struct{})}
	go func() {
		// It fails if the program came first. Any other failure shows in the next read or write.
		_ = windows.ConnectNamedPipe(handle, nil)
		close(p.connected)
	}()
	return p, nil
}

// release ends the wait for a program that never opened the pipe.
func (p *namedPipe) release() {
	if p != nil {
		client, _ := os.OpenFile(p.Name(), os.O_RDWR, 0)
		closeAll(client)
	}
}

func (c *channel) Write(data []byte) (int, error) {
	<-c.requests.connected
	return c.requests.Write(data)
}

func (c *channel) Read(data []byte) (int, error) {
	<-c.replies.connected
	n, err := c.replies.Read(data)
	if errors.Is(err, io.EOF) || errors.Is(err, os.ErrClosed) || errors.Is(err, windows.ERROR_PIPE_NOT_CONNECTED) {
		closeAll(c.replies.File)
		return n, io.EOF
	}
	return n, err
}

// hangUp ends the channel. Replies that are on their way can still be read.
func (c *channel) hangUp() {
	c.requests.release()
	c.replies.release()
	if c.requests != nil {
		closeAll(c.requests.File)
	}
}
