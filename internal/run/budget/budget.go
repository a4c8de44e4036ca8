// Package budget lets the grader give a reference interpreter fewer steps than
// its own limit, for programs that students wrote. A count of steps, unlike a
// deadline, gives the same verdict on a busy machine.
package budget

import (
	"context"
	"errors"
)

// ErrHang matches the error of a program that used up its steps. A faulty
// variant returns it to stand for a hang, since code in the grader's own process
// could not be stopped.
var ErrHang = errors.New("did not finish")

type key struct{}

// With returns a context that allows the given number of steps.
func With(ctx context.Context, steps int64) context.Context {
	return context.WithValue(ctx, key{}, steps)
}

// Exceeded marks err, which reports the step limit, so that it matches ErrHang.
// Without a budget it returns err itself, as the references' own users expect.
func Exceeded(ctx context.Context, err error) error {
	if ctx.Value(key{}) == nil {
		return err
	}
	return exceeded{err}
}

type exceeded struct{ error }

func (e exceeded) Unwrap() []error { return []error{e.error, ErrHang} }

// Steps returns the steps that ctx allows, and at most limit.
func Steps(ctx context.Context, limit int64) int64 {
	if steps, ok := ctx.Value(key{}).(int64); ok && steps > 0 {
		return min(steps, limit)
	}
	return limit
}
