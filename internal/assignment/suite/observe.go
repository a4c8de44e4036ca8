package suite

import (
	"context"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// An Observation is what the reference does with one case.
type Observation struct {
	adapter.Reply
	Passed bool
	// Refused says that the stage itself refused the program, so that its "then" commands did not run.
	Refused bool
}

// Observe runs the command and stage cases on the reference, and returns what it
// did by the id of the case. The cases need not assert anything yet.
func Observe(ctx context.Context, reference Subject, pipeline adapter.Pipeline, sources ...Source) (map[string]Observation, error) {
	s, err := read(pipeline, sources)
	if err != nil {
		return nil, err
	}
	seen := make([]Observation, len(s.checks))
	err = spread(len(s.checks), reference.Spare, func(i int) (err error) {
		seen[i], err = s.checks[i].observe(ctx, reference)
		return err
	})
	if err != nil {
		return nil, err
	}
	byID := map[string]Observation{}
	for i, c := range s.checks {
		byID[c.id(c.stem())] = seen[i]
	}
	return byID, nil
}

func (c check) observe(ctx context.Context, reference Subject) (o Observation, err error) {
	t := &trial{ctx: ctx, Subject: reference, check: &c}
	c.rejects = true // this stops before the "then" commands
	if o.Reply, err = t.askStage(t.Reference); err != nil {
		return o, err
	}
	if stage, _ := c.suite.pipeline.Find(c.op); len(stage.Then) > 0 && o.Fault == nil {
		c.rejects = o.Exit != 0
		o.Refused = c.rejects
		if o.Reply, err = t.askStage(t.Reference); err != nil {
			return o, err
		}
	}
	failure, err := t.judgeReply(c.op, o.Reply)
	o.Passed = failure == nil
	return o, err
}
