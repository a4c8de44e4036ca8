package suite

import (
	"context"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A trial is one check of one subject.
type trial struct {
	ctx context.Context
	Subject
	*check
	forgiven slips

	// These are noted on the way.
	stageInput string // what a named stage was given, if that is not the program
	accepted   bool
	seen       bool
	unbuilt    bool
}

// single adapts a judge of one case, which returns nil for a pass.
func single(judge func(*trial) (*report.Failure, error)) func(*trial) ([]Result, error) {
	return func(t *trial) ([]Result, error) {
		failure, err := judge(t)
		return []Result{{Case: t.id(t.stem()), Failure: failure, Accepted: t.accepted, Seen: t.seen, Unbuilt: t.unbuilt}}, err
	}
}

func (t *trial) do(r adapter.Runner, req adapter.Request) (adapter.Reply, error) {
	req.Limits = t.limits.Over(t.Limits)
	return r.Do(t.ctx, req)
}

// judgeRejection passes if the stage reported an error.
func (t *trial) judgeRejection(actual string, fault *adapter.Fault) *report.Failure {
	if fault != nil && fault.Kind == adapter.Raised {
		return nil
	}
	failure := t.fail(t.op, anError, actual, fault)
	if fault == nil {
		failure.Message = t.op.Noun() + " reported no error"
		failure.Actual = strings.TrimSpace("⟨no error⟩\n" + failure.Actual)
	}
	return failure
}
