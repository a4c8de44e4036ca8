package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"

	"github.com/mousegrade/mousegrade/internal/run/golang/internal/frame"
	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

// A guest is a process that holds one stage, in an empty folder of its own.
type guest struct {
	cmd    *exec.Cmd
	in     io.WriteCloser
	out    *bufio.Reader
	stderr tail
	home   string

	unanswered int // requests that it has been sent
}

func startGuest(program, heap string) (*guest, error) {
	cwd, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	g := &guest{cmd: exec.Command(program)}
	if g.home, err = os.MkdirTemp(cwd, "case"); err != nil {
		return nil, err
	}
	g.cmd.Dir, g.cmd.Stderr = g.home, &g.stderr
	for _, entry := range os.Environ() {
		if !strings.HasPrefix(entry, "MOUSEGRADE_") {
			g.cmd.Env = append(g.cmd.Env, entry)
		}
	}
	g.cmd.Env = append(g.cmd.Env, "GOGC=400", "GOMEMLIMIT="+heap, "HOME="+g.home, "TMPDIR="+g.home)
	if g.in, err = g.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	out, err := g.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	g.out = bufio.NewReader(out)
	return g, g.cmd.Start()
}

// An exchange is what a guest sent for one request.
type exchange struct {
	reply   wire.Reply
	started bool
	whole   bool // the guest finished the reply itself
	more    bool // it takes another request
}

// send leaves a failure to be found by receive: if the guest is gone, its end tells why.
func (g *guest) send(requests ...wire.Request) {
	var frames []byte
	for _, request := range requests {
		var c frame.Codec
		c.Request(&request)
		frames = frame.Append(frames, frame.Request, c.Out)
	}
	// A guest reads all of a request before it writes. With several, each side could wait for the other.
	if g.unanswered += len(requests); g.unanswered > 1 {
		go g.in.Write(frames) //nolint:errcheck // see above
	} else if len(frames) > 0 {
		_, _ = g.in.Write(frames)
	}
}

// receive reads until the guest has replied to one request, or has ended.
func (g *guest) receive(op string) (e exchange) {
	g.unanswered--
	var progress strings.Builder
	for done := false; !done; {
		kind, data, err := frame.Read(g.out)
		switch {
		case err != nil:
			done = true
		case kind == frame.Started:
			e.started = true
		case kind == frame.Progress:
			progress.WriteString(data)
		default:
			done = true
			in := frame.Codec{Reading: true, In: data}
			in.Reply(&e.reply)
			e.whole = !in.Damaged && (kind == frame.Last || kind == frame.More)
			e.more = e.whole && kind == frame.More
		}
	}
	addProgress(&e.reply, op, progress.String())
	return e
}

func addProgress(reply *wire.Reply, op, progress string) {
	if op == "run" {
		reply.Output = progress
		return
	}
	for in := (frame.Codec{Reading: true, In: progress}); ; {
		var lexeme wire.Lexeme
		if in.Lexeme(&lexeme); in.Damaged {
			return
		}
		reply.Lexemes = append(reply.Lexemes, lexeme)
	}
}

// end waits for a guest that takes no more requests, and removes its folder.
func (g *guest) end() {
	_ = g.in.Close()
	_, _ = io.Copy(io.Discard, g.out)
	_ = g.cmd.Wait() // ProcessState tells how it ended
	_ = os.RemoveAll(g.home)
}

// fault tells why a guest has ended in the middle of a case.
func (g *guest) fault(op string, started bool) (*wire.Fault, error) {
	state := g.cmd.ProcessState
	if state == nil || !started {
		return nil, fmt.Errorf("the guest could not work: %s", g.stderr.text)
	}
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() &&
		(status.Signal() == syscall.SIGKILL || status.Signal() == syscall.SIGTERM) {
		return nil, errors.New("the guest was killed")
	}
	return diagnose(op, state.ExitCode(), string(g.stderr.text)), nil
}
