package harness

import (
	"context"
	"errors"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Each error from Grade and Watch matches one of these under errors.Is, unless
// it is the context's own.
var (
	// ErrWrongCall means that the options, the target, the rubric or the suites
	// have to be changed. The command exits with 2.
	ErrWrongCall = errors.New("wrong call")
	// ErrGrader means that the grader or its machine failed, as when the cache
	// cannot be written. The same call may work later. The command exits with 3.
	ErrGrader = adapter.ErrGrader
)

// classify marks as a wrong call each error that is not already the grader's or the context's.
func classify(ctx context.Context, err error) error {
	if errors.Is(err, ErrGrader) || ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		return err
	}
	return adapter.Mark(err, ErrWrongCall)
}
