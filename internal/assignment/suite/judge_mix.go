package suite

import (
	"slices"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A Mix is the outcome of a whole program on one choice of stages.
type Mix struct {
	Student []bool // for each stage of Pipeline.Whole, whether it was the student's
	Failure *report.Failure
}

// judgeMixes runs a whole program on several choices of stages, the student's own
// first. Three stages that speak the protocol have to pass in every mix. Commands
// are judged by the student's own pipeline, since that needs no solution, and
// the other mixes show which stage is at fault.
func judgeMixes(t *trial) ([]Result, error) {
	result := Result{Case: t.id(t.stem())}
	stages := t.suite.pipeline.Whole()
	for i, student := range t.mixes(len(stages)) {
		got, last, err := t.pass(stages, t.program, func(i int) adapter.Runner {
			if student[i] {
				return t.Student
			}
			return t.Reference
		})
		if err != nil {
			return nil, err
		}
		if last.Op != stages[len(stages)-1].Op && got.Fault == nil {
			got = refused(got, "it refused a valid program")
		}
		mix := Mix{Student: student}
		if mix.Failure, err = t.judgeReply(last.Op, got); err != nil {
			return nil, err
		}
		if result.Failure == nil && (i == 0 || !t.isWhole()) {
			result.Failure, result.Unbuilt = mix.Failure, t.unbuilt
		}
		result.Mixes = append(result.Mixes, mix)
	}
	return []Result{result}, nil
}

// mixes lists the choices of n stages: every one for the protocol's three, and for
// commands the student's own pipeline, and that with each one stage swapped.
func (t *trial) mixes(n int) [][]bool {
	all := [][]bool{slices.Repeat([]bool{true}, n)}
	if t.NoReference {
		return all
	}
	for i := range n {
		bases := all[:1]
		if !t.isWhole() {
			bases, i = all, n-1-i
		}
		for _, base := range bases {
			swapped := slices.Clone(base)
			swapped[i] = false
			all = append(all, swapped)
		}
	}
	return all
}
