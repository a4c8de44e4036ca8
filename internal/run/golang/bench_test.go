//go:build unix

package golang

import (
	"syscall"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	wt "github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

// reportCPU reports the processor time of the processes that end before done is called.
func reportCPU(b *testing.B) (done func()) {
	used := func() time.Duration {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_CHILDREN, &usage)
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	start := used()
	return func() { b.ReportMetric(float64((used()-start).Microseconds())/1000/float64(b.N), "cpu-ms/op") }
}

func BenchmarkCase(b *testing.B) {
	for _, mood := range []string{"calm", "loop", "recover", "grow", "string", "chatter", "recurse", "flood"} {
		b.Run(mood, func(b *testing.B) {
			build := buildFiles(b, wt.Folder(b, "testdata/moods"))
			defer reportCPU(b)()
			for b.Loop() {
				wt.Do(b, build, adapter.Request{Op: adapter.Run, Input: mood})
			}
			build.Runner.Close()
		})
	}
}

func BenchmarkBuild(b *testing.B) {
	src := adapter.Source{Files: wt.Folder(b, samples+"fennimore-dee")}
	uncached := New(nil, stageSource)
	wt.Build(b, uncached, src) // fills the library
	defer reportCPU(b)()
	for b.Loop() {
		wt.Build(b, uncached, src).Runner.Close()
	}
}
