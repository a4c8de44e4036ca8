//go:build unix

package sandbox

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strconv"
	"sync"
	"syscall"
	"time"
)

// The warden is this same binary, run again under another name. It sets up
// confinement once, and then starts one program at a time in it. It stays outside
// that confinement as the program's parent, and kills all that is left when the
// program ends or the grader goes away.
const wardenName = "mousegrade-warden"

// The warden's files. Nothing is sent on the leash: when the grader closes it, as
// the grader's death also does, the warden kills the program.
const ordersFD, reportsFD, leashFD = 3, 4, 5

func init() {
	if len(os.Args) == 1 && os.Args[0] == wardenName {
		runWarden()
		syscall.Exit(0) // not os.Exit, whose hooks may take time
	}
}

// A keeper is the warden's own state.
type keeper struct {
	spawner
	reports *json.Encoder

	mu      sync.Mutex
	program int  // its id, until it is reaped; then the id may be another process's
	cut     bool // the leash is closed
}

func runWarden() {
	reports := os.NewFile(reportsFD, "reports")
	defer closeAll(reports)
	k := &keeper{reports: json.NewEncoder(reports)}
	if err := k.keep(); err != nil {
		k.report(Exit{}, err)
	}
}

// report can fail only if the grader is gone.
func (k *keeper) report(exit Exit, err error) { _ = k.reports.Encode(newReport(exit, err)) }

// keep carries out a plan, and orders until there are no more.
func (k *keeper) keep() error {
	if _, err := receive(ordersFD, &k.plan); err != nil {
		return fmt.Errorf("cannot read the plan: %w", err)
	}
	if err := keepFilesBack(); err != nil {
		return err
	}
	defer k.restore()
	if err := k.setUp(); err != nil {
		return err
	}
	go k.awaitLeash()
	served := make(chan error)
	go func() {
		runtime.LockOSThread() // never unlocked, so that nothing else runs under this thread's filter
		served <- k.serve()
	}()
	return <-served
}

func (k *keeper) serve() error {
	if err := k.filterThread(); err != nil {
		return err
	}
	for {
		var o order
		stdio, err := receive(ordersFD, &o)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("cannot read an order: %w", err)
		}
		k.report(k.run(&o, stdio))
	}
}

// run returns when the program and all that it started are gone.
func (k *keeper) run(o *order, stdio []int) (Exit, error) {
	before := childrenCPU()
	pid, err := k.spawn(o, stdio)
	for _, fd := range stdio {
		_ = syscall.Close(fd)
	}
	if err != nil {
		return Exit{}, err
	}
	k.update(func() { k.program = pid })
	if o.Announce {
		k.report(Exit{}, nil)
	}
	status, err := awaitProgram(pid)
	k.update(func() { k.program = 0 })
	k.killRest(pid)
	exit := exitOf(status)
	exit.CPU = childrenCPU() - before
	return exit, err
}

func (k *keeper) awaitLeash() {
	_, _ = io.Copy(io.Discard, os.NewFile(leashFD, "leash"))
	k.update(func() { k.cut = true })
}

// update makes a change, and kills the program if the leash is closed.
func (k *keeper) update(change func()) {
	k.mu.Lock()
	defer k.mu.Unlock()
	change()
	if k.cut && k.program != 0 {
		_ = syscall.Kill(k.program, syscall.SIGKILL)
	}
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
	return exit
}

// childrenCPU gives the processor time of all the processes that the warden has reaped.
func childrenCPU() time.Duration {
	var used syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_CHILDREN, &used) // it cannot fail with these arguments
	return time.Duration(used.Utime.Nano() + used.Stime.Nano())
}

// rlimits returns the bounds that every Unix enforces.
func (o *order) rlimits() map[int]uint64 {
	return map[int]uint64{
		syscall.RLIMIT_CORE:   0,
		syscall.RLIMIT_NOFILE: 1024,
		// The spare byte shows that a program tried to pass the limit, even if it ignores SIGXFSZ.
		syscall.RLIMIT_FSIZE: uint64(o.Limits.FileSize) + 1,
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
