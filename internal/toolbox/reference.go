package toolbox

import (
	"context"
	"fmt"

	"github.com/mousegrade/mousegrade/internal/adapter"
	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/inproc"
	"github.com/mousegrade/mousegrade/internal/intake"
)

// Reference returns the assignment's reference. An instructor's own solution
// is built when it is first asked for something. The caller closes it.
func (t *Toolbox) Reference() adapter.Program {
	if t.assignment.Solution != "" {
		return &solution{toolbox: t}
	}
	return inproc.Program{Language: t.assignment.Reference.Language, Verb: t.assignment.Rubric.Reference.Verb}
}

// solutionForm lets the instructor's solution have a manifest, whatever forms students may use.
var solutionForm = intake.Form{Name: "the solution's manifest", Files: []string{"mousegrade.yaml"}, Also: []string{"*"}}

// ReadSolution reads the instructor's own solution, which has a manifest or fits one of the rubric's forms.
func ReadSolution(a *assignment.Assignment) (*intake.Submission, error) {
	return ReadOne(a.Solution, intake.Expect{Forms: append([]intake.Form{solutionForm}, a.Rubric.Expect.Forms...)})
}

type solution struct {
	toolbox *Toolbox
	built   *adapter.Build
}

func (s *solution) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	path := s.toolbox.assignment.Solution
	if s.built == nil {
		work, err := ReadSolution(s.toolbox.assignment)
		if err == nil {
			s.built, err = s.toolbox.build(ctx, work)
		}
		if err != nil {
			return adapter.Reply{}, fmt.Errorf("the reference solution: %w", err)
		}
	}
	if message, broken := s.built.Broken[req.Op]; broken {
		return adapter.Reply{}, fmt.Errorf("the reference solution %s cannot be built: %s", path, message)
	}
	return s.built.Program.Do(ctx, req)
}

func (s *solution) Close() error {
	if s.built == nil {
		return nil
	}
	return s.built.Program.Close()
}
