package guest

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/metrics"
	"sync"

	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

const (
	checkEvery = 64   // steps between two checks of the bytes allocated
	watchFor   = 4096 // steps for which a case is watched once it is over a limit
	maxPrints  = 5000 // debug prints that are carried out
)

// countdown is the number of steps until the next checkpoint. Guests run on
// one processor, so a race can at worst lose a step.
var countdown int64

var work struct {
	sync.Mutex
	steps   int64       // left after the countdown
	overrun *wire.Fault // set once a limit is passed; never cleared
	watched int
	giveUp  int64 // the bytes allocated at which the case moves to a new process
	depth   int   // of the call stack at overrun's line
}

// startMeter begins a case. The runtime counts allocation in large blocks, so only a
// new process judges that limit the same in every run. A later case gives up well before it.
func startMeter() {
	countdown, work.steps, work.giveUp, prints = 0, request.Limits.Steps, math.MaxInt64, maxPrints
	if served > 0 {
		work.giveUp = min(request.Limits.Allocation/2, allocated()+maxAllocated/4)
	}
}

// Loop counts one turn of the loop, or one goto, at the given place.
func Loop(file string, line int) {
	if countdown--; countdown < 0 {
		checkpoint(file, line, true)
	}
}

// Call counts one call of the function at the given place.
func Call(file string, line int) {
	if countdown--; countdown < 0 {
		checkpoint(file, line, false)
	}
}

func checkpoint(file string, line int, loop bool) {
	work.Lock()
	defer work.Unlock()
	limits, bytes := request.Limits, allocated()
	if bytes > work.giveUp {
		os.Exit(unable)
	}
	if work.overrun == nil {
		var message string
		switch {
		case work.steps <= 0:
			message = fmt.Sprintf("did not finish in %d steps", limits.Steps)
		case bytes > limits.Allocation:
			message = fmt.Sprintf("did not finish before it had allocated %d bytes", limits.Allocation)
		default:
			countdown = min(work.steps, checkEvery) - 1
			work.steps -= countdown + 1
			return
		}
		work.overrun, work.depth = &wire.Fault{Kind: "hang", Message: message, File: file, Line: line}, math.MaxInt
	}
	if loop {
		blame(file, line)
	}
	// The two bounds keep the watch cheap for code that allocates much at each step.
	if work.watched++; work.watched >= watchFor || bytes > limits.Allocation+limits.Allocation/8 {
		finish(wire.Reply{})
	}
}

// blame finds the loop that is stuck. The step that passed the limit is often
// in a correct helper; the stuck loop is the outermost one that still turns.
func blame(file string, line int) {
	var frames [48]uintptr
	depth := runtime.Callers(0, frames[:])
	if f := work.overrun; depth < work.depth || depth == work.depth && file == f.File && line < f.Line {
		f.File, f.Line, work.depth = file, line, depth
	}
}

var allocations = []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}

func allocated() int64 {
	metrics.Read(allocations)
	return int64(allocations[0].Value.Uint64())
}

// prints is how many more debug prints are carried out.
var prints int

// silent holds stand-ins for the Print functions of packages fmt and log.
var silent = []any{
	func(...any) (int, error) { return 0, nil },
	func(string, ...any) (int, error) { return 0, nil },
	func(...any) {},
	func(string, ...any) {},
}

// Debug gives the function to call for a debug print. Nobody reads those, yet
// in a stuck loop they would cost forty times as much as the loop itself.
func Debug[F any](printer F) F {
	if prints > 0 {
		prints--
		return printer
	}
	for _, candidate := range silent {
		if standIn, ok := candidate.(F); ok {
			return standIn
		}
	}
	return printer
}
