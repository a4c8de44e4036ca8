//go:build unix

package sandbox

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// A warden is the grader's hold on a warden process.
type warden struct {
	cmd                    *exec.Cmd
	orders, reports, leash *os.File
	decoder                *json.Decoder
	used                   time.Duration // processor time of the programs that have ended
	spent                  atomic.Bool   // it takes no further order
	end                    func()        // lets it go, and waits until it has tidied up
	exited                 func() error  // waits for its process
}

// A job is the grader's hold on one program.
type job struct {
	warden *warden
	sampler
	keep bool // the warden stays for a further program

	mu    sync.Mutex
	ended bool
}

func systemEnv(_, _ string) []string {
	return []string{
		"PATH=/usr/local/bin:/usr/bin:/bin", "LANG=" + defaultLang,
		// The sanitizers' search for leaks traces the program, which seccomp refuses.
		"ASAN_OPTIONS=detect_leaks=0", "LSAN_OPTIONS=detect_leaks=0",
	}
}

// startJob returns once the program is running under a warden of its own.
func startJob(c *Command, temp string, stdio [3]*os.File) (*job, error) {
	p := plan{Dir: c.Dir, Temp: temp, Read: c.Read, Program: c.Path}
	if err := p.chooseGuards(); err != nil {
		return nil, err
	}
	p.choosePaths(hiddenPaths())
	return startAlone(p, orderFor(c), stdio)
}

func orderFor(c *Command) order {
	return order{Path: c.Path, Args: toBytes(c.Args), Env: toBytes(c.Env), Limits: c.Limits}
}

func startAlone(p plan, o order, stdio [3]*os.File) (*job, error) {
	if err := p.chooseUser(); err != nil {
		return nil, err
	}
	defer closeAll(p.lease) // the warden has its own copy
	p.Lend, o.Announce = true, true
	w, err := startWarden(&p)
	if err != nil {
		return nil, err
	}
	j := w.start(o, stdio)
	if _, err := w.read(); err != nil {
		return nil, w.failed(err)
	}
	return j, nil
}

// startWarden does not wait for the confinement to be set up. If that fails,
// the first report says so.
func startWarden(p *plan) (*warden, error) {
	w := &warden{}
	if err := w.launch(p); err != nil {
		closeAll(w.orders, w.reports, w.leash)
		return nil, err
	}
	w.decoder = json.NewDecoder(w.reports)
	w.exited = sync.OnceValue(w.cmd.Wait)
	w.end = sync.OnceFunc(func() {
		w.spent.Store(true)
		closeAll(w.orders, w.leash)
		// It closes the reports when it has tidied up. The kernel then takes
		// milliseconds over its namespaces, for which nobody need wait.
		_, _ = io.Copy(io.Discard, w.reports)
		closeAll(w.reports)
		go w.exited() //nolint:errcheck // the reports are what counts
	})
	w.send(p)
	return w, nil
}

func (w *warden) launch(p *plan) (err error) {
	var orders, reports, leash *os.File
	defer func() { closeAll(orders, reports, leash) }()
	if orders, w.orders, err = socketPair(); err != nil {
		return err
	}
	if w.reports, reports, err = os.Pipe(); err != nil {
		return err
	}
	if leash, w.leash, err = os.Pipe(); err != nil {
		return err
	}
	w.cmd = &exec.Cmd{
		Args: []string{wardenName},
		// The warden does little, so a small runtime starts faster. It ignores all
		// signals, so the runtime must not use them to preempt.
		Env:        []string{"GOMAXPROCS=2", "GOGC=200", "GODEBUG=asyncpreemptoff=1", "GORACE=atexit_sleep_ms=0"},
		ExtraFiles: []*os.File{orders, reports, leash, p.lease},
		// In a session of its own, it outlives a Ctrl-C for long enough to tidy up.
		SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	if err := p.prepare(w.cmd); err != nil {
		return err
	}
	return w.cmd.Start()
}

func socketPair() (a, b *os.File, err error) {
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	fds, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM, 0)
	if err != nil {
		return nil, nil, os.NewSyscallError("socketpair", err)
	}
	syscall.CloseOnExec(fds[0])
	syscall.CloseOnExec(fds[1])
	return os.NewFile(uintptr(fds[0]), "orders"), os.NewFile(uintptr(fds[1]), "orders"), nil
}

// send leaves a failure to be found by read: without its orders, the warden ends.
func (w *warden) send(message any, files ...*os.File) {
	if send(w.orders, message, files...) != nil {
		closeAll(w.orders)
	}
}

func (w *warden) start(o order, stdio [3]*os.File) *job {
	w.send(o, stdio[:]...)
	return &job{warden: w, sampler: sampler{pid: w.cmd.Process.Pid, before: w.used}}
}

func (w *warden) read() (Exit, error) {
	var r report
	if err := w.decoder.Decode(&r); err != nil {
		return Exit{}, fmt.Errorf("the sandbox's warden gave no report: %w", err)
	}
	w.used += r.Exit.CPU
	return r.Exit, r.err()
}

// failed ends the warden after an error, and adds how its process ended.
func (w *warden) failed(err error) error {
	w.end()
	return errors.Join(err, w.exited())
}

func (j *job) wait() (Exit, error) {
	exit, err := j.warden.read()
	j.mu.Lock()
	j.ended = true
	j.mu.Unlock()
	if err != nil && (!j.keep || !errors.Is(err, errExec)) {
		return exit, j.warden.failed(err)
	}
	if !j.keep || j.warden.spent.Load() {
		j.warden.end()
	}
	return exit, err
}

func (j *job) kill() {
	j.mu.Lock()
	defer j.mu.Unlock()
	if !j.ended {
		j.warden.spent.Store(true)
		closeAll(j.warden.leash)
		_ = j.warden.cmd.Process.Signal(syscall.SIGCONT) // an unconfined program can stop it
	}
}
