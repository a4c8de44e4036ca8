package guest

import (
	"fmt"
	"os"
	"reflect"
	"runtime/debug"
	"sync"

	"github.com/mousegrade/mousegrade/internal/run/golang/internal/frame"
	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

const (
	// maxStack is eight times a JVM's, and small enough to overflow quickly.
	maxStack = 8 << 20
	// unable is the exit code of a guest that gives up a case. The supervisor
	// goes by the frames that were sent, and not by this code.
	unable = 125

	// A finished case is never unwound, so what it holds stays in memory. These bound that.
	maxCases     = 250
	maxAllocated = 32 << 20
)

var (
	request  wire.Request
	requests *os.File
	replies  *os.File
	null     *os.File
	unsent   []byte

	served       int      // cases that this process has finished
	initializers []func() // of the student's package, in the order in which they ran
	finished     chan bool
	ending       sync.Mutex
)

// Attach reads the first request. It must run before the student's initializers,
// which it does from the init function of a package that theirs imports.
func Attach() {
	requests, replies = os.Stdin, os.Stdout
	debug.SetMaxStack(maxStack)
	if err := begin(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(unable)
	}
}

func begin() error {
	_, data, err := frame.Read(requests)
	if err != nil {
		return err
	}
	request = wire.Request{}
	(&frame.Codec{Reading: true, In: data}).Request(&request) // the supervisor wrote it
	if _, closed := null.Write(nil); closed != nil {
		if null, err = os.OpenFile(os.DevNull, os.O_RDWR, 0); err != nil {
			return err
		}
	}
	os.Stdin, os.Stdout, os.Stderr, os.Args = null, null, null, []string{request.Op}
	startMeter()
	emit(frame.Started, nil)
	return nil
}

// Remember notes one of the student's initializers, so that it can be run again for the next case.
func Remember(initializer func()) bool {
	initializers = append(initializers, initializer)
	return true
}

// Zero clears the package variables at these addresses. It is neither generic nor
// inlined, since each copy of it would add to the time of a build.
//
//go:noinline
func Zero(variables ...any) {
	for _, v := range variables {
		reflect.ValueOf(v).Elem().SetZero()
	}
}

// Serve answers one request after another. It is used for a stage whose only
// state is in package variables, all of which zero clears.
func Serve(zero, answer func()) {
	finished = make(chan bool)
	go answer()
	for <-finished && begin() == nil {
		go func() {
			zero()
			for _, initializer := range initializers {
				initializer()
			}
			answer()
		}()
	}
}

// finish ends the case, and never returns, so that no deferred call runs after it.
func finish(reply wire.Reply) {
	ending.Lock()
	if work.overrun != nil {
		reply = wire.Reply{Fault: work.overrun}
	}
	var c frame.Codec
	c.Reply(&reply)
	if finished == nil || work.overrun != nil || served == maxCases || allocated() > min(maxAllocated, request.Limits.Allocation/4) {
		emit(frame.Last, c.Out)
		os.Exit(0)
	}
	emit(frame.More, c.Out)
	served++
	ending.Unlock()
	finished <- true
	select {}
}

// emit writes at once in a new process, so that progress outlasts os.Exit and
// fatal errors. A later case that ends so is run again in a new process anyway.
func emit(kind byte, data []byte) {
	unsent = frame.Append(unsent, kind, data)
	if served > 0 && kind != frame.Last && kind != frame.More {
		return
	}
	if _, err := replies.Write(unsent); err != nil {
		os.Exit(unable)
	}
	unsent = unsent[:0]
}
