package adapter

import (
	"context"
	"errors"
	"fmt"
)

// ErrGrader matches an error for which neither the user's call nor a student is
// to blame, such as a full disk.
var ErrGrader = errors.New("the grader failed")

// GraderFailed marks err, unless it is nil, so that it matches ErrGrader.
func GraderFailed(err error) error { return Mark(err, ErrGrader) }

// Mark returns an error with the text of err that also matches kind. It returns nil for nil.
func Mark(err, kind error) error {
	if err == nil {
		return nil
	}
	return marked{err, kind}
}

type marked struct {
	error
	kind error
}

func (m marked) Unwrap() []error { return []error{m.error, m.kind} }

// Guarded makes a crash of a panic in a runner that lives in this process, as when a
// faulty variant meets a program or a tree that it was not written for.
type Guarded struct{ Runner }

// Do implements Runner.
func (g Guarded) Do(ctx context.Context, req Request) (reply Reply, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			reply = Reply{Fault: &Fault{Kind: Crash, Message: fmt.Sprint(cause)}}
		}
	}()
	return g.Runner.Do(ctx, req)
}
