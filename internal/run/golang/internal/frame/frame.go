// Package frame is how the supervisor and a guest talk, on the guest's standard
// input and output. A frame is a kind, a length of four bytes, and that much data.
//
// The data is not JSON, since every guest would then link package json, and
// linking is most of the time that a build takes.
//
// The instructor's toolchain compiles it, so it keeps to Go 1.23.
package frame

import (
	"io"
	"strings"
)

// The kinds of frame.
const (
	Request  = 'R' // the only kind that goes to a guest
	Started  = 'S' // the request was read, so whatever happens next is the student's doing
	Progress = 'P' // a lexeme, or output
	Last     = 'L' // the rest of the reply, after which the guest exits
	More     = 'M' // the rest of the reply, after which the guest takes another request
)

// Append adds a frame to buffer.
func Append(buffer []byte, kind byte, data []byte) []byte {
	size := len(data)
	return append(append(buffer, kind, byte(size>>24), byte(size>>16), byte(size>>8), byte(size)), data...)
}

// Read gives the next frame. It takes memory for the data that comes, whatever the length says.
func Read(r io.Reader) (kind byte, data string, err error) {
	var head [5]byte
	if _, err := io.ReadFull(r, head[:]); err != nil {
		return 0, "", err
	}
	var b strings.Builder
	_, err = io.CopyN(&b, r, int64(head[1])<<24|int64(head[2])<<16|int64(head[3])<<8|int64(head[4]))
	return head[0], b.String(), err
}
