//go:build unix

package sandbox

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"sync/atomic"
	"syscall"
	"time"
)

// The warden is this same binary, run again under another name. It confines and
// starts the program, stays outside that confinement as its parent, and kills
// all that is left when the program ends or the grader goes away.
const wardenName = "mousegrade-warden"

const ordersFD, reportsFD = 3, 4

func init() {
	if len(os.Args) == 1 && os.Args[0] == wardenName {
		runWarden()
		syscall.Exit(0) // not os.Exit, whose hooks may print on the program's streams
	}
}

// A plan is the grader's order to a warden.
type plan struct {
	Path      string   // empty for a trial of the guards, which runs nothing
	Args, Env [][]byte // as strings, JSON would fix what is not UTF-8
	Dir, Temp string
	Read      []string
	System    [][]byte // what is readable as a rule
	Closed    [][]byte // what is not, unless Read names it
	Hidden    [][]byte // what is never readable
	Limits    Limits
	Guards    guards
	User      int // the id to run under, if the guards say so
}

// A warden sends one report when the program has started, and one when it is
// gone. The program cannot reach that pipe, so it cannot pose as a failure.
type report struct {
	Exit  Exit
	Error string
	Errno syscall.Errno
}

func (r report) err() error {
	if r.Error == "" {
		return nil
	}
	return wardenError{r}
}

// A wardenError keeps errors.Is working across the pipe.
type wardenError struct{ report report }

func (e wardenError) Error() string { return e.report.Error }
func (e wardenError) Unwrap() error { return e.report.Errno }

func runWarden() {
	reports := json.NewEncoder(os.NewFile(reportsFD, "reports"))
	// A report can fail only if the grader is gone.
	exit, err := keep(os.NewFile(ordersFD, "orders"), func() { _ = reports.Encode(report{}) })
	last := report{Exit: exit}
	if err != nil {
		last.Error = err.Error()
		errors.As(err, &last.Errno)
	}
	_ = reports.Encode(last)
}

// keep carries out a plan from start to end.
func keep(orders io.Reader, started func()) (Exit, error) {
	var p plan
	if err := json.NewDecoder(orders).Decode(&p); err != nil {
		return Exit{}, fmt.Errorf("cannot read the plan: %w", err)
	}
	if err := keepFilesBack(); err != nil {
		return Exit{}, err
	}
	pid, restore, err := p.spawn()
	defer restore()
	if err != nil {
		return Exit{}, err
	}
	started()
	var reaped atomic.Bool // then the id may be another process's
	go func() {
		if _, _ = io.Copy(io.Discard, orders); !reaped.Load() {
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
	}()
	status, err := awaitProgram(pid)
	reaped.Store(true)
	p.killRest(pid)
	return exitOf(status), err
}

// keepFilesBack withholds from the program the warden's pipes, and any file that
// the grader itself inherited.
func keepFilesBack() error {
	list, err := os.Open(ownFiles)
	if err != nil {
		return err
	}
	defer closeAll(list)
	names, err := list.Readdirnames(0)
	for _, name := range names {
		if fd, _ := strconv.Atoi(name); fd > 2 {
			syscall.CloseOnExec(fd)
		}
	}
	return err
}

// awaitProgram also reaps the orphans that end before the program does.
func awaitProgram(pid int) (status syscall.WaitStatus, err error) {
	for {
		ended, err := syscall.Wait4(-1, &status, 0, nil)
		if ended == pid || err != nil && err != syscall.EINTR {
			return status, err
		}
	}
}

func exitOf(status syscall.WaitStatus) Exit {
	exit := Exit{Code: status.ExitStatus()}
	if status.Signaled() {
		exit.Signal = status.Signal()
		exit.Code = 128 + int(exit.Signal)
		if status.Signal() == syscall.SIGXFSZ {
			exit.Exceeded = FileSize
		}
	}
	var used syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_CHILDREN, &used) == nil {
		exit.CPU = time.Duration(used.Utime.Nano() + used.Stime.Nano())
	}
	return exit
}

// rlimits returns the bounds that every Unix enforces.
func (p *plan) rlimits() map[int]uint64 {
	return map[int]uint64{
		syscall.RLIMIT_CORE:   0,
		syscall.RLIMIT_NOFILE: 1024,
		// The spare byte shows that a program tried to pass the limit, even if it ignores SIGXFSZ.
		syscall.RLIMIT_FSIZE: uint64(p.Limits.FileSize) + 1,
	}
}

// lowered returns a resource's limit, brought down to at most bound.
func lowered(resource int, bound uint64) *syscall.Rlimit {
	var now syscall.Rlimit
	if syscall.Getrlimit(resource, &now) == nil {
		bound = min(bound, now.Max)
	}
	return &syscall.Rlimit{Cur: bound, Max: bound}
}

func toBytes(list []string) (converted [][]byte) {
	for _, s := range list {
		converted = append(converted, []byte(s))
	}
	return converted
}

func toStrings(list [][]byte) (converted []string) {
	for _, b := range list {
		converted = append(converted, string(b))
	}
	return converted
}
