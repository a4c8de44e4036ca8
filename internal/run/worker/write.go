package worker

import (
	"os"
	"syscall"
)

// WriteFile is os.WriteFile for a file that may be run next. A process that is
// forked during the writing would hold the file open for a moment, and Linux
// refuses to run a file that is open for writing.
func WriteFile(path string, data []byte, mode os.FileMode) error {
	if mode&0o111 != 0 {
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
	}
	return os.WriteFile(path, data, mode)
}
