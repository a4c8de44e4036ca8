package jvm

import (
	"strings"
	"testing"
)

// BenchmarkCase gives the time of a small case. The warm one includes its share of starting the JVM.
func BenchmarkCase(b *testing.B) {
	tricks := strings.Fields("shapes streams read lookup exit uncaught")
	newRig(b).wantFresh("compiling")
	b.Run("warm", func(b *testing.B) {
		r := newRig(b)
		for i := 0; b.Loop(); i++ {
			if _, err := r.warm(r.trick(tricks[i%len(tricks)])); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("new", func(b *testing.B) {
		r := newRig(b)
		for i := 0; b.Loop(); i++ {
			r.cold(r.trick(tricks[i%len(tricks)]))
		}
	})
}
