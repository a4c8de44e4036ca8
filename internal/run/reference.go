package run

import (
	"context"
	"fmt"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Reference returns the assignment's reference. An instructor's own solution
// is built when it is first asked for something. The caller closes it.
func (b *Builder) Reference() adapter.Runner {
	if b.config.Solution != "" {
		return &solution{builder: b}
	}
	return b.config.BuiltIn
}

// solutionForm lets the instructor's solution have a manifest, whatever forms students may use.
var solutionForm = intake.Form{Name: "the solution's manifest", Files: []string{"mousegrade.yaml"}, Also: []string{"*"}}

// ReadSolution reads the instructor's own solution, which has a manifest or fits one of the rubric's forms.
func ReadSolution(c Config) (*intake.Submission, error) {
	return ReadOne(c.Solution, intake.Expect{Forms: append([]intake.Form{solutionForm}, c.Expect.Forms...)})
}

type solution struct {
	builder *Builder
	built   *adapter.Build
}

func (s *solution) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	path := s.builder.config.Solution
	if s.built == nil {
		work, err := ReadSolution(s.builder.config)
		if err == nil {
			s.built, err = s.builder.build(ctx, work)
		}
		if err != nil {
			return adapter.Reply{}, fmt.Errorf("the reference solution: %w", err)
		}
	}
	if message, broken := s.built.Broken[req.Op]; broken {
		return adapter.Reply{}, fmt.Errorf("the reference solution %s cannot be built: %s", path, message)
	}
	return s.built.Runner.Do(ctx, req)
}

func (s *solution) Close() error {
	if s.built == nil {
		return nil
	}
	return s.built.Runner.Close()
}
