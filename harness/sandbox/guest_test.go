package sandbox

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// The test binary also plays the student: "guest ACT ARG..." does one act, and
// exits with 0 if that worked and with refused if it did not.
const refused = 9

// patience bounds every act, so that none outlives a broken guard for long.
const patience = 30 * time.Second

var guestPath string // a copy of the test binary that every user can run

func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == "guest" {
		guestPath = os.Args[0]
		time.AfterFunc(patience, func() { os.Exit(99) })
		if err := acts[os.Args[2]](os.Args[3:]); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(refused)
		}
		syscall.Exit(0) // with the race detector, os.Exit(0) sleeps for a second
	}
	dir := must(os.MkdirTemp("", "sandbox-test-"))
	self := must(os.Executable())
	guestPath = filepath.Join(dir, filepath.Base(self))
	check(errors.Join(os.WriteFile(guestPath, must(os.ReadFile(self)), 0o755), os.Chmod(guestPath, 0o755), os.Chmod(dir, 0o755)))
	code := m.Run()
	check(os.RemoveAll(dir))
	os.Exit(code)
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func atoi(s string) int { return must(strconv.Atoi(s)) }

func child(args ...string) *exec.Cmd {
	return exec.Command(guestPath, append([]string{"guest"}, args...)...)
}

// linger gives the samples time to see what an act has done, if its last argument asks for that.
func linger(args []string) error {
	if args[len(args)-1] == "stay" {
		time.Sleep(patience)
	}
	return nil
}

var acts = map[string]func(args []string) error{
	"exit":  func(a []string) error { syscall.Exit(atoi(a[0])); return nil },
	"sleep": func(a []string) error { time.Sleep(must(time.ParseDuration(a[0]))); return nil },
	"args":  func(a []string) error { _, err := fmt.Printf("%q", a); return err },
	"env":   func([]string) error { _, err := fmt.Print(strings.Join(os.Environ(), "\n")); return err },
	"cat":   func([]string) error { _, err := io.Copy(os.Stdout, os.Stdin); return err },
	"read":  func(a []string) error { _, err := os.ReadFile(a[0]); return err },
	"write": func(a []string) error { return os.WriteFile(a[0], []byte("written"), 0o644) },
	"spin": func([]string) error {
		for {
			runtime.Gosched()
		}
	},
	"via": func(a []string) error { return child(a...).Run() },
	"print": func(a []string) error {
		for range atoi(a[0]) / 2 {
			fmt.Print("o")
			fmt.Fprint(os.Stderr, "e")
		}
		return nil
	},
	"allocate": func(a []string) error {
		data := bytes.Repeat([]byte{1}, atoi(a[0])<<20)
		defer runtime.KeepAlive(data)
		return linger(a)
	},
	"children": func(a []string) error {
		for range atoi(a[0]) {
			if err := child(a[1:]...).Start(); err != nil {
				break
			}
		}
		return linger(a)
	},
	"files": func(a []string) error {
		for i := range atoi(a[0]) {
			_ = os.WriteFile(strconv.Itoa(i), make([]byte, atoi(a[1])), 0o644)
		}
		return nil
	},
	"serve": func([]string) error {
		requests := bufio.NewScanner(must(os.Open(os.Getenv("MOUSEGRADE_REQUESTS"))))
		replies := must(os.OpenFile(os.Getenv("MOUSEGRADE_REPLIES"), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o644))
		for requests.Scan() && requests.Text() != "quit" {
			for requests.Text() == "spin" {
				runtime.Gosched()
			}
			must(fmt.Fprintln(replies, requests.Text()))
		}
		return nil
	},
}

func scratch(t testing.TB) string {
	t.Helper()
	dir, remove, err := Scratch()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(remove)
	return dir
}

func guest(t testing.TB, args ...string) Command {
	return Command{Path: guestPath, Args: append([]string{"guest"}, args...), Dir: scratch(t)}
}

// run returns how a command ended, and what it printed on either stream.
func run(t testing.TB, c Command) (Exit, string) {
	t.Helper()
	var out bytes.Buffer
	c.Stdout, c.Stderr = &out, &out
	exit, err := Run(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	return exit, out.String()
}

func succeed(t testing.TB, c Command) string {
	t.Helper()
	exit, out := run(t, c)
	if exit.Code != 0 || exit.Exceeded != "" {
		t.Fatalf("%q ended with %+v:\n%s", c.Args, exit, out)
	}
	return out
}

func start(t testing.TB, c Command) *Process {
	t.Helper()
	p, err := Start(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { p.Kill(); _, _ = p.Wait() })
	return p
}
