package run

import (
	"context"
	"fmt"
	"sync"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Reference returns the assignment's reference, which is safe for concurrent use
// and needs no closing. An instructor's own solution is built when it is first
// asked for something.
func (b *Builder) Reference() adapter.Runner {
	if b.config.Solution != "" {
		return &b.solution
	}
	return b.config.BuiltIn
}

// ReferenceKey digests the code and tools of the reference. It builds nothing.
func (b *Builder) ReferenceKey(ctx context.Context) (string, error) {
	if b.config.Solution == "" {
		return b.Key(ctx, nil, nil)
	}
	work, err := b.solution.read()
	if err != nil {
		return "", err
	}
	return b.Key(ctx, work, nil)
}

// solutionForm lets the instructor's solution have a manifest, whatever forms students may use.
var solutionForm = intake.Form{Name: "the solution's manifest", Files: []string{"mousegrade.yaml"}, Also: []string{"*"}}

// ReadSolution reads the instructor's own solution, which has a manifest or fits one of the rubric's forms.
func ReadSolution(c Config) (*intake.Submission, error) {
	return ReadOne(c.Solution, intake.Expect{Forms: append([]intake.Form{solutionForm}, c.Expect.Forms...)})
}

// A solution is the instructor's own, shared by all submissions of a run.
type solution struct {
	builder *Builder
	read    func() (*intake.Submission, error)

	mu    sync.Mutex
	built *adapter.Build
}

func (s *solution) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	built, err := s.build(ctx)
	if err != nil {
		return adapter.Reply{}, fmt.Errorf("the reference solution: %w", err)
	}
	if message, broken := built.Broken[req.Op.Served()]; broken {
		return adapter.Reply{}, fmt.Errorf("the reference solution %s cannot be built: %s", s.builder.config.Solution, message)
	}
	return built.Runner.Do(ctx, req)
}

func (s *solution) build(ctx context.Context) (*adapter.Build, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.built != nil {
		return s.built, nil
	}
	work, err := s.read()
	if err == nil {
		s.built, err = s.builder.build(ctx, work)
	}
	return s.built, err
}

// Close does nothing, since the Builder closes the solution.
func (*solution) Close() error { return nil }
