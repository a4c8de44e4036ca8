package sandbox

import (
	"io/fs"
	"os"
	"sync"
)

// An inode identifies a file in one state. A new name for it changes the state.
type inode struct {
	device, number, names uint64
	changed               int64 // in nanoseconds
}

// A census counts the names that each file with several has within a folder.
type census map[inode]uint64

func takeCensus(root *os.Root) census {
	c := census{}
	_ = walk(root, 0, func(_ *os.Root, info fs.FileInfo) error {
		if hardLinked(info) {
			c[inodeOf(info)]++
		}
		return nil
	})
	return c
}

func hardLinked(info fs.FileInfo) bool { return !info.IsDir() && inodeOf(info).names > 1 }

// holdsAll reports whether all the names of a hard-linked file are in the
// folder. If one is not, the file may be anybody's.
func (c census) holdsAll(info fs.FileInfo) bool {
	file := inodeOf(info)
	return c[file] == file.names
}

// censuses keeps the last census of each scratch folder, because a build may
// leave thousands of hard links, which are then read one by one.
var censuses sync.Map

// linkedOutside reports whether a file in root also has a name outside it.
func linkedOutside(root *os.Root, info fs.FileInfo) bool {
	if !hardLinked(info) {
		return false
	}
	if last, ok := censuses.Load(root.Name()); ok && last.(census).holdsAll(info) {
		return false
	}
	c := takeCensus(root)
	censuses.Store(root.Name(), c)
	return !c.holdsAll(info)
}
