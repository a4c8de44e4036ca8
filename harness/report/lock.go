package report

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"

	"github.com/gofrs/flock"
)

// lockFile is there only while a run changes the folder. An exchange of folders
// links it into the new one like any other file, so the lock holds throughout.
const lockFile = ".mousegrade-lock"

// lockFolder waits until no other run is changing dir. The system drops the lock of a run that is killed.
func lockFolder(dir string) (unlock func(), err error) {
	path := filepath.Join(dir, lockFile)
	for {
		lock := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		switch err := lock.Lock(); {
		case isAbsent(err) && exists(dir):
			continue // the folder was exchanged just then
		case errors.Is(err, errors.ErrUnsupported), errors.Is(err, syscall.ENOLCK):
			return func() { _ = os.Remove(path) }, nil // some network file systems have no locks
		case err != nil:
			return nil, err
		}
		// The run that had the lock has deleted its file, and a third may have made another.
		held, err := lock.Stat()
		if err != nil {
			return nil, errors.Join(err, lock.Unlock())
		}
		if now, err := os.Stat(path); err == nil && os.SameFile(held, now) {
			return func() { release(lock) }, nil
		}
		if err := lock.Unlock(); err != nil {
			return nil, err
		}
	}
}

// release reports nothing: a file that it leaves does no harm, and the next run deletes it.
func release(lock *flock.Flock) {
	stillThere := os.Remove(lock.Path()) != nil
	_ = lock.Unlock()
	if stillThere {
		_ = os.Remove(lock.Path()) // Windows deletes only a file that nobody has open
	}
}
