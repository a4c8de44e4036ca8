// Package sandbox is the only place that starts student code, or a compiler
// on it. docs/confinement.md says what is and is not confined.
//
// [Run] and [Start] confine one program in a folder from [Scratch]. A [Box] does
// the same for many short cases on one set of files, and sets confinement up once.
//
// On Unix the grader does not start the program itself. It runs its own binary
// again as a warden, which enters new namespaces, applies the other guards between
// fork and exec, and remains as the program's parent. A separate process is needed
// because it can kill all that the program started even if the grader dies, and
// because namespaces can only be entered by a process with one thread or a new one.
// Any binary that imports this package can act as a warden. On Windows a job object
// does that work.
//
// Machines offer different guards, so [Probe] tries them and says which promises
// hold. A program may read installed software and what its [Command] names, but
// nothing that [Hide] has closed.
//
// Limits are enforced by sampling from outside, since the kernel's own limits count
// reserved memory and cover only one process. They measure what the program uses,
// never the time on the clock, so that load cannot change a result.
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
