package sandbox

import (
	"errors"
	"fmt"
	"os"
)

// ErrDiskFull matches the error of a program that may have failed, or given a
// wrong result, because the disk of its scratch folder had too little room.
var ErrDiskFull = errors.New("the temporary disk is full or nearly full")

// A disk with less room than this counts as full. A program that has failed
// gets the wider margin, because compilers remove their files when they fail.
const (
	roomAfterSuccess = 1 << 20
	roomAfterFailure = 32 << 20
)

// checkRoom judges the least room that the disk had while a program ran.
func checkRoom(room int64, exit Exit) error {
	if exit.Exceeded == FileSize || room >= roomAfterFailure || exit.Code == 0 && room >= roomAfterSuccess {
		return nil
	}
	return fmt.Errorf("%w: %s had %d KiB free; make room there, or set TMPDIR to another folder", ErrDiskFull, os.TempDir(), room>>10)
}
