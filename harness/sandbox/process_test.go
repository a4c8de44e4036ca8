package sandbox

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/iotest"
	"time"
)

func TestEveryExitCodeIsTheProgramsOwn(t *testing.T) {
	for _, code := range []int{0, 1, 125, 126, 127, 137, 255} {
		if exit, _ := run(t, guest(t, "exit", fmt.Sprint(code))); exit.Code != code || exit.Signal != 0 || exit.Exceeded != "" {
			t.Errorf("exit %d gave %+v", code, exit)
		}
	}
}

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestFailuresOfTheGraderAreErrors(t *testing.T) {
	for name, spoil := range map[string]func(*Command){
		"missing program": func(c *Command) { c.Path = filepath.Join(c.Dir, "absent") },
		"relative path":   func(c *Command) { c.Path = "sh" },
		"missing folder":  func(c *Command) { c.Dir = filepath.Join(c.Dir, "absent") },
		"negative limit":  func(c *Command) { c.Limits.Output = -1 },
		"NUL byte":        func(c *Command) { c.Args = append(c.Args, "\x00") },
		"broken input":    func(c *Command) { c.Stdin = iotest.ErrReader(io.ErrNoProgress) },
		"broken output":   func(c *Command) { c.Stdin, c.Stdout = strings.NewReader("x"), brokenWriter{} },
		"not a program": func(c *Command) {
			c.Path = filepath.Join(c.Dir, "text")
			check(os.WriteFile(c.Path, []byte("text"), 0o755))
		},
	} {
		c := guest(t, "cat")
		spoil(&c)
		if exit, err := Run(t.Context(), c); err == nil {
			t.Errorf("%s gave %+v and no error", name, exit)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	p := must(Start(ctx, guest(t, "sleep", "1m")))
	cancel()
	if _, err := p.Wait(); !errors.Is(err, context.Canceled) {
		t.Errorf("Wait gave %v", err)
	}
	if _, err := Start(ctx, guest(t, "cat")); !errors.Is(err, context.Canceled) {
		t.Errorf("Start gave %v", err)
	}
}

func TestKillAndWaitFromManyGoroutines(t *testing.T) {
	p := start(t, guest(t, "sleep", "1m"))
	var all sync.WaitGroup
	for range 8 {
		all.Go(func() {
			p.Kill()
			if exit, err := p.Wait(); exit.Code != 137 || exit.Exceeded != "" || err != nil {
				t.Errorf("got %+v, %v", exit, err)
			}
		})
	}
	all.Wait()
}

func TestStreams(t *testing.T) {
	text := strings.Repeat("line\n", 100_000)
	c := guest(t, "cat")
	c.Stdin = strings.NewReader(text)
	if out := succeed(t, c); out != text {
		t.Errorf("%d of %d bytes came back", len(out), len(text))
	}
	if out := succeed(t, guest(t, "print", "6")); out != "oeoeoe" {
		t.Errorf("one writer for both streams got %q", out)
	}
	c = guest(t, "exit", "0")
	stuck, unstick := io.Pipe()
	defer func() { check(unstick.Close()) }()
	c.Stdin = stuck
	succeed(t, c)
}

func TestEnvironment(t *testing.T) {
	t.Setenv("GRADER_SECRET", "x")
	c := guest(t, "env")
	c.Env = []string{"A=1", "LANG=C", "A=2"}
	out := succeed(t, c)
	for _, want := range []string{"A=2", "LANG=C", "HOME=" + c.Dir} {
		if !slices.Contains(strings.Split(out, "\n"), want) {
			t.Errorf("no %s in\n%s", want, out)
		}
	}
	if strings.Contains(out, "GRADER_SECRET") || strings.Count(out, "LANG=") != 1 || !strings.Contains(out, "TMPDIR="+c.Dir) {
		t.Errorf("got\n%s", out)
	}
}

func worker(t testing.TB, cpu time.Duration) (p *Process, ask func(string) string) {
	c := guest(t, "serve")
	c.Channel, c.Limits.CPU = true, cpu
	p = start(t, c)
	replies := bufio.NewReader(p.Replies())
	return p, func(request string) string {
		_, _ = fmt.Fprintln(p.Requests(), request)
		reply, _ := replies.ReadString('\n')
		return strings.TrimSpace(reply)
	}
}

func TestRepliesOutlastTheProgram(t *testing.T) {
	p, _ := worker(t, 0)
	must(io.WriteString(p.Requests(), "one\ntwo\nquit\n"))
	must(p.Wait())
	for _, want := range []string{"one\ntwo\n", ""} {
		if got, err := io.ReadAll(p.Replies()); string(got) != want || err != nil {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}

func TestChannelThatIsNeverOpened(t *testing.T) {
	c := guest(t, "sleep", "50ms")
	c.Channel = true
	p := start(t, c)
	if _, err := p.Requests().Write(make([]byte, 1<<20)); err == nil {
		t.Error("a write that nobody read succeeded")
	}
	if got, err := io.ReadAll(p.Replies()); len(got) > 0 || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	must(p.Wait())
	if left := must(os.ReadDir(c.Dir)); len(left) > 0 {
		t.Errorf("left in the folder: %v", left)
	}
}

func BenchmarkStart(b *testing.B) {
	c := guest(b, "exit", "0")
	b.Run("bare", func(b *testing.B) {
		for b.Loop() {
			check(child("exit", "0").Run())
		}
	})
	b.Run("confined", func(b *testing.B) {
		for b.Loop() {
			must(Run(b.Context(), c))
		}
	})
}

func BenchmarkRequest(b *testing.B) {
	p, ask := worker(b, 0)
	for b.Loop() {
		p.Allow(time.Second)
		ask("x")
		p.Allow(0)
	}
}
