// Package sandbox is the only place that starts student code, or a compiler
// on it. docs/confinement.md says what is and is not confined.
package sandbox

import (
	"io"
	"syscall"
	"time"
)

// A Command describes a program to run in confinement.
type Command struct {
	Path string   // absolute path of the program
	Args []string // arguments, without the program's name
	Env  []string // the whole environment, apart from HOME, TMPDIR and a default PATH and LANG
	Dir  string   // scratch and working folder: the only place that can be written
	Read []string // files and folders that can be read and run, beyond the installed software

	Stdin          io.Reader // nil is empty
	Stdout, Stderr io.Writer // nil discards

	// Channel gives the program a channel apart from its standard streams: it
	// opens the paths in $MOUSEGRADE_REQUESTS and $MOUSEGRADE_REPLIES.
	Channel bool

	Limits Limits
}

// Limits bound a program together with all that it starts. Zero means the
// default for Memory, FileSize and Processes, and no bound for the others.
type Limits struct {
	Memory    int64 // bytes in use
	FileSize  int64 // bytes in one file
	Output    int64 // bytes on Stdout and Stderr together, counted while they are read
	Processes int   // processes and threads

	// CPU bounds processor time. While it is set, a program that sleeps or
	// waits for as long, using no processor and asking for none, is stopped too.
	// Neither measure grows with the load on the machine.
	CPU time.Duration
}

// A Limit names the bound that ended a program.
type Limit string

// The bounds that can end a program.
const (
	Memory    Limit = "memory"
	FileSize  Limit = "file size"
	Output    Limit = "output"
	Processes Limit = "processes"
	CPU       Limit = "processor time"
	Idle      Limit = "waiting"
)

// An Exit tells how a program ended.
type Exit struct {
	Code     int            // exit code, or 128 plus the signal's number
	Signal   syscall.Signal // the signal that ended the program, or 0 if it exited by itself
	Exceeded Limit          // empty unless the sandbox stopped the program
	CPU      time.Duration  // processor time used
}

// A Level tells what confinement this machine offers.
type Level struct {
	Means   []string // mechanisms in use, such as "Landlock"
	Missing []string // promises that cannot be kept, in plain words; none means full confinement
}
