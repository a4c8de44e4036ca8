package gradetest

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"runtime/metrics"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

var errRunaway = errors.New("not run: an earlier case is still filling memory, and a goroutine cannot be stopped; " +
	"fix that case, or use the mousegrade command, which runs each case apart")

// A guard turns a panic or an endless loop in the stages under test into a fault.
type guard struct {
	runner  lang.Runner
	own     map[adapter.Op]bool // which are not the reference's
	runaway bool
}

func (g *guard) Close() error { return nil }

func (g *guard) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	if g.runaway {
		return adapter.Reply{}, errRunaway
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	type answer struct {
		reply adapter.Reply
		err   error
	}
	done := make(chan answer, 1)
	go func() {
		var a answer
		defer func() {
			if cause := recover(); cause != nil {
				a.reply.Fault = panicked(cause)
			}
			done <- a
		}()
		a.reply, a.err = g.runner.Do(ctx, req)
	}()
	poll := time.NewTicker(10 * time.Millisecond)
	defer poll.Stop()
	for deadline, before := time.Now().Add(req.Limits.CPU), heapInUse(); time.Now().Before(deadline); {
		select {
		case a := <-done:
			return a.reply, a.err
		case <-poll.C:
		}
		if g.runaway = heapInUse()-before > req.Limits.Memory; g.runaway {
			return adapter.Reply{Fault: &adapter.Fault{Kind: adapter.Memory}}, nil
		}
	}
	return adapter.Reply{Fault: &adapter.Fault{Kind: adapter.Hang}}, nil
}

func heapInUse() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// panicked must be called while the panicking frames are still on the stack.
func panicked(cause any) *adapter.Fault {
	fault := &adapter.Fault{Kind: adapter.Raised, Message: fmt.Sprint("panic: ", cause)}
	pcs := make([]uintptr, 32)
	const ownFrames = 3 // runtime.Callers, this function and the deferred one
	frames := runtime.CallersFrames(pcs[:runtime.Callers(ownFrames, pcs)])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if !strings.HasPrefix(frame.Function, "runtime.") && !strings.HasPrefix(frame.Function, "iter.") {
			fault.File, fault.Line = filepath.Base(frame.File), frame.Line
			break
		}
	}
	return fault
}
