package worker

import (
	"errors"
	"io"
	"os"
	"syscall"
)

// WriteFile is like os.WriteFile, for a file that may be run next. A process that is
// forked during the writing would hold the file open for a moment, and Linux
// refuses to run a file that is open for writing.
func WriteFile(path string, data io.Reader, mode os.FileMode) error {
	if mode&0o111 != 0 {
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode)
	if err != nil {
		return err
	}
	_, err = io.Copy(f, data)
	return errors.Join(err, f.Close())
}
