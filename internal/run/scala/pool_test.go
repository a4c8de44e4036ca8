package scala

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

func TestAJobWaitsForAWarmServerWhileThatPays(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var p pool
		j, first := job{dialect: scala2}, &server{}
		take := func(j job, want *server, after time.Duration) {
			t.Helper()
			start := time.Now()
			if got, err := p.take(t.Context(), j); got != want || err != nil || time.Since(start) != after {
				t.Errorf("got %p (%v) after %v, want %p after %v", got, err, time.Since(start), want, after)
			}
		}
		take(j, nil, 0)
		take(job{dialect: scala3}, nil, 0)
		time.AfterFunc(3*time.Second, func() { p.release(first, j) })
		take(j, first, 3*time.Second)
		take(j, nil, leastWarmUp-3*time.Second)
		for cold, patience := range map[time.Duration]time.Duration{5 * time.Second: 20 * time.Second, time.Hour: mostWarmUp} {
			done := p.timeColdCompile()
			time.Sleep(cold)
			done()
			take(j, nil, patience)
		}

		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if _, err := p.take(ctx, j); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("a cancelled wait gave %v", err)
		}
	})
}
