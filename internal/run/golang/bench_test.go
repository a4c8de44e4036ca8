package golang

import (
	"runtime"
	"testing"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	wt "github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

func BenchmarkCase(b *testing.B) {
	for _, mood := range []string{"calm", "loop", "recover", "grow", "string", "chatter", "recurse", "flood"} {
		b.Run(mood, func(b *testing.B) {
			build := buildFiles(b, wt.Folder(b, "testdata/moods"))
			wt.Do(b, build, adapter.Request{Op: adapter.Run, Input: "calm"}) // links the guest, and starts the supervisor
			for b.Loop() {
				wt.Do(b, build, adapter.Request{Op: adapter.Run, Input: mood})
			}
		})
	}
}

// BenchmarkTools times the part of an edit that is Go's own: the compiler and the linker on the sample's lexer.
func BenchmarkTools(b *testing.B) {
	r := buildFiles(b, wt.Folder(b, samples+"fennimore-dee")).Runner.(*runner)
	lexer := r.pending[adapter.Lex]
	archives, err := r.support.prepare(b.Context(), r.workshop.library, lexer.unit)
	r.workshop.cores = runtime.GOMAXPROCS(0)
	for name, tool := range map[string]func() (product, error){
		"compile": func() (product, error) { return r.workshop.compile(b.Context(), lexer.unit, archives) },
		"link":    func() (product, error) { return r.workshop.link(b.Context(), lexer.Data, archives) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if p, toolErr := tool(); err != nil || toolErr != nil || len(p.Data) == 0 {
					b.Fatal(err, toolErr, p.Message)
				}
			}
		})
	}
}
