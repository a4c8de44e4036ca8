package main

import (
	"bufio"
	"bytes"
	"encoding/json"

	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

// An inbox holds the grader's requests, which are a line each and may come many at once.
type inbox struct {
	lines *bufio.Reader
	queue []wire.Request
	err   error // what ends the requests after the queue
}

// next waits for a request. After the last, its error is io.EOF.
func (in *inbox) next() (request wire.Request, err error) {
	if len(in.queue) == 0 && !in.read() {
		return request, in.err
	}
	request, in.queue = in.queue[0], in.queue[1:]
	return request, nil
}

// following gives the requests that next will give, as far as they have come and are for op. It never waits.
func (in *inbox) following(op string) []wire.Request {
	for in.hasLine() && in.read() {
	}
	for i, request := range in.queue {
		if request.Op != op {
			return in.queue[:i]
		}
	}
	return in.queue
}

func (in *inbox) hasLine() bool {
	buffered, _ := in.lines.Peek(in.lines.Buffered())
	return bytes.IndexByte(buffered, '\n') >= 0
}

// read adds a request to the queue, and reports whether there was one.
func (in *inbox) read() bool {
	var (
		line    []byte
		request wire.Request
	)
	if in.err == nil {
		line, in.err = in.lines.ReadBytes('\n')
	}
	if in.err == nil {
		in.err = json.Unmarshal(line, &request)
	}
	if in.err == nil {
		in.queue = append(in.queue, request)
	}
	return in.err == nil
}
