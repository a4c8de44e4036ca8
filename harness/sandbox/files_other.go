//go:build !linux

package sandbox

import "os"

func newPipe(int) (r, w *os.File, err error) { return os.Pipe() }
