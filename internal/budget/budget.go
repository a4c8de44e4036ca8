// Package budget lets the grader give a reference interpreter fewer steps than
// its own limit, for programs that students wrote. A count of steps, unlike a
// deadline, gives the same verdict on a busy machine.
package budget

import "context"

type key struct{}

// With returns a context that allows the given number of steps.
func With(ctx context.Context, steps int64) context.Context {
	return context.WithValue(ctx, key{}, steps)
}

// Steps returns the steps that ctx allows, and at most limit.
func Steps(ctx context.Context, limit int64) int64 {
	if steps, ok := ctx.Value(key{}).(int64); ok && steps > 0 {
		return min(steps, limit)
	}
	return limit
}
