//go:build unix

package sandbox

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"syscall"
)

// A job is the grader's hold on a warden, and through it on the program.
type job struct {
	warden  *exec.Cmd
	orders  *os.File // closing it, as the grader's death does, tells the warden to kill
	reports *os.File
	decoder *json.Decoder
	sampler
}

func systemEnv(_, _ string) []string {
	return []string{
		"PATH=/usr/local/bin:/usr/bin:/bin", "LANG=" + defaultLang,
		// The sanitizers' search for leaks traces the program, which seccomp refuses.
		"ASAN_OPTIONS=detect_leaks=0", "LSAN_OPTIONS=detect_leaks=0",
	}
}

func startJob(c *Command, temp string, stdio [3]*os.File) (*job, error) {
	p := plan{Path: c.Path, Args: toBytes(c.Args), Env: toBytes(c.Env), Dir: c.Dir, Temp: temp, Read: c.Read, Limits: c.Limits}
	if err := p.chooseGuards(); err != nil {
		return nil, err
	}
	return startWarden(&p, stdio)
}

// startWarden returns once the program is running.
func startWarden(p *plan, stdio [3]*os.File) (*job, error) {
	j := &job{}
	if err := j.launch(p, stdio); err != nil {
		closeAll(j.orders, j.reports)
		return nil, err
	}
	j.pid, j.decoder = j.warden.Process.Pid, json.NewDecoder(j.reports)
	// If the warden is dead, the missing report says so.
	_ = json.NewEncoder(j.orders).Encode(p)
	if _, err := j.read(); err != nil {
		return nil, errors.Join(err, j.finish())
	}
	return j, nil
}

func (j *job) launch(p *plan, stdio [3]*os.File) (err error) {
	var orders, reports *os.File
	defer func() { closeAll(orders, reports) }()
	if orders, j.orders, err = os.Pipe(); err != nil {
		return err
	}
	if j.reports, reports, err = os.Pipe(); err != nil {
		return err
	}
	j.warden = &exec.Cmd{
		Args: []string{wardenName},
		// The warden is short of work, and must start quickly. It takes no signals.
		Env:   []string{"GOMAXPROCS=2", "GODEBUG=asyncpreemptoff=1", "GORACE=atexit_sleep_ms=0"},
		Stdin: stdio[0], Stdout: stdio[1], Stderr: stdio[2],
		ExtraFiles: []*os.File{orders, reports},
		// In a session of its own, it outlives a Ctrl-C for long enough to tidy up.
		SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	defer func() { closeAll(j.warden.ExtraFiles[2:]...) }() // those that prepare adds
	if err := p.prepare(j.warden); err != nil {
		return err
	}
	return j.warden.Start()
}

func (j *job) read() (Exit, error) {
	var r report
	if err := j.decoder.Decode(&r); err != nil {
		return Exit{}, fmt.Errorf("the sandbox's warden gave no report: %w", err)
	}
	return r.Exit, r.err()
}

func (j *job) wait() (Exit, error) {
	exit, err := j.read()
	if ended := j.finish(); err != nil {
		return exit, errors.Join(err, ended)
	}
	return exit, nil
}

func (j *job) finish() error {
	closeAll(j.orders, j.reports)
	return j.warden.Wait()
}

func (j *job) kill() {
	closeAll(j.orders)
	_ = j.warden.Process.Signal(syscall.SIGCONT) // an unconfined program can stop it
}
