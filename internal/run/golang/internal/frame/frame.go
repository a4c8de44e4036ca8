// Package frame is how a guest tells the supervisor about a case, on its standard
// output. A frame is a kind, a length of four bytes, and that much data.
//
// The instructor's toolchain compiles it, so it keeps to Go 1.23.
package frame

import (
	"bytes"
	"io"
)

// The kinds of frame.
const (
	Started  = 'S' // the request was read, so whatever happens next is the student's doing
	Progress = 'P' // a lexeme as JSON, or output
	Last     = 'L' // the rest of the reply, after which the guest exits
	More     = 'M' // the rest of the reply, after which the guest takes another request
)

// Append adds a frame to buffer.
func Append(buffer []byte, kind byte, data []byte) []byte {
	size := len(data)
	return append(append(buffer, kind, byte(size>>24), byte(size>>16), byte(size>>8), byte(size)), data...)
}

// Read adds the data of the next frame to data, and gives its kind.
func Read(r io.Reader, data *bytes.Buffer) (kind byte, err error) {
	var head [5]byte
	if _, err := io.ReadFull(r, head[:]); err != nil {
		return 0, err
	}
	_, err = io.CopyN(data, r, int64(head[1])<<24|int64(head[2])<<16|int64(head[3])<<8|int64(head[4]))
	return head[0], err
}
