// Supervisor is the worker for Go submissions. It holds no student code: for
// each request it starts the guest for that op from the folder that is its
// argument, so every case has fresh package variables and an empty folder.
//
// A guest reads the request on its standard input. It writes lexemes or output
// to its standard output, and the rest of its reply to a verdict file.
//
// The instructor's toolchain compiles it, so it keeps to Go 1.23.
package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"

	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

func main() {
	if err := serve(os.Args[1]); err != nil {
		// The grader takes a killed worker for a failure of the machine, and
		// any other end for the student's doing.
		fmt.Fprintln(os.Stderr, err)
		os.Exit(128 + 9)
	}
}

func serve(guests string) error {
	requests, err := os.Open(os.Getenv("MOUSEGRADE_REQUESTS"))
	if err != nil {
		return err
	}
	replies, err := os.OpenFile(os.Getenv("MOUSEGRADE_REPLIES"), os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	in, out := json.NewDecoder(bufio.NewReader(requests)), json.NewEncoder(replies)
	if err := out.Encode(wire.Greeting{Protocol: wire.Version}); err != nil {
		return err
	}
	for {
		var request wire.Request
		if err := in.Decode(&request); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		id := request.ID
		request.ID = "" // student code has no need of it
		reply, err := answer(filepath.Join(guests, request.Op+".exe"), request)
		if err != nil {
			return err
		}
		reply.ID = id
		if err := out.Encode(reply); err != nil {
			return err
		}
	}
}

func answer(guest string, request wire.Request) (reply wire.Reply, err error) {
	c, err := newCase()
	if err != nil {
		return reply, err
	}
	defer c.remove()
	input, err := json.Marshal(request)
	if err != nil {
		return reply, err
	}
	var stderr tail
	cmd := exec.Command(guest, c.verdict.Name())
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = c.home, bytes.NewReader(input), c.progress, &stderr
	cmd.Env = []string{"GOMAXPROCS=1", "GOGC=400", "GOMEMLIMIT=" + os.Args[2], "HOME=" + c.home, "TMPDIR=" + c.home}
	if err := cmd.Run(); cmd.ProcessState == nil {
		return reply, err
	}
	if status, ok := cmd.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() &&
		(status.Signal() == syscall.SIGKILL || status.Signal() == syscall.SIGTERM) {
		return reply, errors.New("the guest was killed")
	}
	verdict := contents(c.verdict)
	if len(verdict) == 0 {
		return reply, fmt.Errorf("the guest could not work: %s", stderr.text)
	}
	if json.Unmarshal(verdict, &reply) != nil {
		reply = wire.Reply{Fault: diagnose(request.Op, cmd.ProcessState.ExitCode(), string(stderr.text))}
	}
	addProgress(&reply, request.Op, contents(c.progress))
	tidy(reply.Fault, c.dir)
	return reply, nil
}

func addProgress(reply *wire.Reply, op string, progress []byte) {
	if op == "run" {
		reply.Output = string(progress)
		return
	}
	for lexemes := json.NewDecoder(bytes.NewReader(progress)); ; {
		var lexeme wire.Lexeme
		if lexemes.Decode(&lexeme) != nil {
			return
		}
		reply.Lexemes = append(reply.Lexemes, lexeme)
	}
}

// A testCase is the folder of one request.
type testCase struct {
	dir, home         string
	progress, verdict *os.File
}

func newCase() (c testCase, err error) {
	cwd, err := os.Getwd()
	if err != nil {
		return c, err
	}
	if c.dir, err = os.MkdirTemp(cwd, "case"); err != nil {
		return c, err
	}
	if c.progress, err = os.Create(filepath.Join(c.dir, "progress")); err != nil {
		return c, err
	}
	if c.verdict, err = os.Create(filepath.Join(c.dir, "verdict")); err != nil {
		return c, err
	}
	c.home = filepath.Join(c.dir, "home")
	return c, os.Mkdir(c.home, 0o700)
}

func (c testCase) remove() {
	c.progress.Close()
	c.verdict.Close()
	os.RemoveAll(c.dir)
}

// contents reads what the guest wrote. The sandbox bounds the size of a file.
func contents(f *os.File) []byte {
	data, _ := io.ReadAll(io.NewSectionReader(f, 0, 1<<62)) // nothing read is no verdict
	return data
}
