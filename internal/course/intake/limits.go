package intake

import (
	"fmt"
	"io"
)

// The limits are stated in docs/intake.md.
const (
	maxFile         = 8 << 20   // one source file
	maxText         = 32 << 20  // all source files read for one submission
	maxAssets       = 32 << 20  // all binary files and third-party packages of one submission
	maxPackageFiles = 3000      // files in a folder of third-party packages
	maxExtraFiles   = 200       // files taken from one folder of tests or documents
	maxExtraBytes   = 2 << 20   // and their size
	maxFolders      = 500       // empty folders of one submission
	maxUnpacked     = 256 << 20 // inner archives of one submission, and the content of those that are not zips
	maxDictionary   = 256 << 20 // memory to unpack one stream
	maxEntries      = 100_000   // files and folders of one submission
	maxClassEntries = 2_000_000 // entries of the archive that is the target
	maxNesting      = 4         // archives inside one another, in one submission
	maxDepth        = 64        // folders inside one another
	maxRatio        = 100       // how much the target may grow, if it is not a zip
	bytesPerEntry   = 256       // room in a zip's directory for each entry allowed
)

// A budget is what one submission may still use, so that one student's bomb
// costs nobody else anything. It also owns the files that were opened for it.
type budget struct {
	entries, bytes quota
	open           []io.Closer
}

type quota struct{ used, limit int64 }

func (q *quota) left() int64 { return q.limit - q.used }

// take leaves the quota as it was if n does not fit.
func (q *quota) take(n int64) bool {
	if n < 0 || n > q.left() {
		return false
	}
	q.used += n
	return true
}

func newBudget() *budget {
	return &budget{entries: quota{limit: maxEntries}, bytes: quota{limit: maxUnpacked}}
}

// newClassBudget is for a file of the given size that may hold a whole class.
func newClassBudget(size int64) *budget {
	return &budget{entries: quota{limit: maxClassEntries}, bytes: quota{limit: max(maxUnpacked, size*maxRatio)}}
}

func (b *budget) tooMany() error {
	return fmt.Errorf("it holds more entries than the limit of %d", b.entries.limit)
}

func (b *budget) tooLarge() error {
	return fmt.Errorf("it unpacks to more than the limit of %d MiB", b.bytes.limit>>20)
}

func (b *budget) close() {
	for _, c := range b.open {
		c.Close()
	}
	b.open = nil
}
