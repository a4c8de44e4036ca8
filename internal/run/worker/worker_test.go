package worker

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

func TestMain(m *testing.M) {
	if greeting, ok := os.LookupEnv("FAKE_GREETING"); ok {
		fake(greeting)
		return
	}
	os.Exit(m.Run())
}

// fake is a worker that does what each request's input says.
func fake(greeting string) {
	requests, _ := os.Open(os.Getenv("MOUSEGRADE_REQUESTS"))
	replies, _ := os.OpenFile(os.Getenv("MOUSEGRADE_REPLIES"), os.O_WRONLY, 0)
	switch greeting {
	case "none":
		os.Exit(1)
	case "slow":
		time.Sleep(time.Second)
		greeting = good
	}
	fmt.Fprintln(replies, greeting)
	if os.Getenv("FAKE_DEAF") != "" {
		_, _ = replies.WriteString(strings.Repeat("x", 1<<19) + "\n")
	}
	poisoned := false
	for in, served := json.NewDecoder(requests), 1; ; served++ {
		var req wire.Request
		if in.Decode(&req) != nil || poisoned {
			os.Exit(3)
		}
		reply := wire.Reply{ID: req.ID, Output: fmt.Sprint(served), Restart: req.Input == "restart"}
		switch req.Input {
		case "poison":
			poisoned = true
		case "exit":
			os.Exit(7)
		case "killed":
			self, _ := os.FindProcess(os.Getpid())
			_ = self.Kill()
		case "spin":
			for time.Now().Year() > 0 {
				runtime.Gosched()
			}
		case "sleep":
			time.Sleep(time.Hour)
		case "forge":
			reply.ID = "1"
		case "twice":
			_ = json.NewEncoder(replies).Encode(reply)
		case "endless":
			for {
				_, _ = replies.Write(make([]byte, 4096))
			}
		case "id":
			reply.Output = req.ID
		}
		_ = json.NewEncoder(replies).Encode(reply)
	}
}

const good = `{"protocol": 1, "extra": true}`

func newFake(t *testing.T, ours bool, greeting string, env ...string) (p adapter.Runner, starts *int) {
	t.Parallel()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	dir, remove, err := sandbox.Scratch()
	if err != nil {
		t.Fatal(err)
	}
	starts = new(int)
	p = New(Config{Ours: ours, Cleanup: remove, Log: func() string { return "its log" }, Start: func(ctx context.Context) (*sandbox.Process, error) {
		*starts++
		return sandbox.Start(ctx, sandbox.Command{
			Path: self, Read: []string{self}, Dir: dir, Channel: true, Env: append(env, "FAKE_GREETING="+greeting),
		})
	}})
	t.Cleanup(func() { p.Close() })
	return p, starts
}

func request(input string) adapter.Request {
	return adapter.Request{Op: adapter.Run, Input: input, Limits: adapter.Limits{CPU: 300 * time.Millisecond}}
}

// outcome gives the fault's kind, or else the output.
func outcome(t *testing.T, p adapter.Runner, input string) string {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel() // the worker must outlive the request that started it
	reply, err := p.Do(ctx, request(input))
	if err != nil {
		t.Fatalf("%q: %v", input, err)
	}
	if reply.Fault == nil {
		return reply.Output
	}
	if reply.Fault.Kind == adapter.Hang && !strings.Contains(reply.Fault.Message, "did not finish") {
		t.Errorf("%q: message %q", input, reply.Fault.Message)
	}
	return string(reply.Fault.Kind)
}

func TestSequences(t *testing.T) {
	for _, tc := range []struct {
		inputs, want string
		starts       int
	}{
		{"", "", 0},
		{"ok ok ok", "1 2 3", 1},
		{"ok restart ok", "1 2 1", 2},
		{"exit ok", "crash 1", 2},
		{"ok exit ok", "1 crash 1", 3},
		{"poison ok", "1 1", 2},
		{"forge ok", "protocol 1", 2},
		{"twice ok", "1 1", 2},
		{"endless ok", "output 1", 2},
		{"spin ok", "hang 1", 2},
		{"sleep ok", "hang 1", 2},
	} {
		t.Run(tc.inputs, func(t *testing.T) {
			p, starts := newFake(t, false, good)
			var got []string
			for input := range strings.FieldsSeq(tc.inputs) {
				got = append(got, outcome(t, p, input))
			}
			if strings.Join(got, " ") != tc.want || *starts != tc.starts {
				t.Errorf("got %q with %d starts, want %q with %d", got, *starts, tc.want, tc.starts)
			}
		})
	}
}

func TestOnlyTheCaseIsCharged(t *testing.T) {
	p, starts := newFake(t, false, "slow")
	first := outcome(t, p, "ok")
	time.Sleep(time.Second)
	if second := outcome(t, p, "ok"); first != "1" || second != "2" || *starts != 1 {
		t.Errorf("got %s and %s with %d starts", first, second, *starts)
	}
}

func TestIDsDiffer(t *testing.T) {
	p, _ := newFake(t, false, good)
	if a, b := outcome(t, p, "id"), outcome(t, p, "id"); a == b || len(a) < 20 {
		t.Errorf("ids %q and %q", a, b)
	}
}

func TestNoGreeting(t *testing.T) {
	for greeting, kind := range map[string]adapter.Kind{"none": adapter.Crash, `{"protocol": 2}`: adapter.Garbled, "hello": adapter.Garbled} {
		t.Run("student/"+greeting, func(t *testing.T) {
			p, starts := newFake(t, false, greeting)
			first, err1 := p.Do(t.Context(), request("ok"))
			second, err2 := p.Do(t.Context(), request("ok"))
			if err1 != nil || err2 != nil || first.Fault == nil {
				t.Fatal(first, err1, err2)
			}
			if first.Fault.Kind != kind || !strings.Contains(first.Fault.Message, "its log") || !reflect.DeepEqual(first, second) || *starts != 1 {
				t.Errorf("got %v and %v with %d starts", first.Fault, second.Fault, *starts)
			}
		})
		t.Run("ours/"+greeting, func(t *testing.T) {
			p, _ := newFake(t, true, greeting)
			if _, err := p.Do(t.Context(), request("ok")); err == nil || !strings.Contains(err.Error(), "did not start") {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestWorkerThatWritesBeforeItReads(t *testing.T) {
	p, _ := newFake(t, false, good, "FAKE_DEAF=1")
	if got := outcome(t, p, strings.Repeat("x", 1<<20)); got != "protocol" {
		t.Errorf("got %s", got)
	}
}

func TestKilledIsNoFault(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no signals")
	}
	p, starts := newFake(t, false, good)
	if reply, err := p.Do(t.Context(), request("killed")); !errors.Is(err, ErrKilled) || *starts != 2 {
		t.Errorf("got %v, %v with %d starts", reply.Fault, err, *starts)
	}
}

func TestCancelledIsNoFault(t *testing.T) {
	p, _ := newFake(t, false, good)
	outcome(t, p, "ok")
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if reply, err := p.Do(ctx, adapter.Request{Op: adapter.Run, Input: "sleep"}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, %v", reply.Fault, err)
	}
	if got := outcome(t, p, "ok"); got != "1" {
		t.Errorf("afterwards got %s", got)
	}
}
