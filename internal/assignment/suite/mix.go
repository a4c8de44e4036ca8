package suite

import (
	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// judgeMixes runs a whole program on each choice of stages, the student's own
// three first. The case passes if it passes on all.
func judgeMixes(t *trial) ([]Result, error) {
	result := Result{Case: t.id(t.stem())}
	for i := range 8 {
		mix := Mix{Student: [3]bool{i&4 == 0, i&2 == 0, i&1 == 0}}
		var err error
		if mix.Failure, err = t.judgeMix(mix.Student); err != nil {
			return nil, err
		}
		if result.Failure == nil {
			result.Failure = mix.Failure
		}
		result.Mixes = append(result.Mixes, mix)
	}
	return []Result{result}, nil
}

func (t *trial) judgeMix(student [3]bool) (*report.Failure, error) {
	pick := map[bool]adapter.Runner{true: t.Student, false: t.Reference}
	lexed, err := t.lex(pick[student[0]], t.program)
	if err != nil {
		return nil, err
	}
	// Two correct lexers then give the later stages one request, which they answer once for all mixes.
	lexed.Lexemes = adapter.WithoutPositions(lexed.Lexemes)
	parsed, err := t.parse(pick[student[1]], lexed)
	switch {
	case err != nil:
		return nil, err
	case parsed.Fault != nil && parsed.Fault.Kind == adapter.Raised && lexed.Fault != nil:
		return t.judgeOutput(adapter.Lex, "", lexed.Fault), nil
	case parsed.Fault != nil:
		return t.judgeOutput(adapter.Parse, "", parsed.Fault), nil
	}
	ran, err := t.run(pick[student[2]], parsed.Tree, t.input)
	return t.judgeOutput(adapter.Run, ran.Output, ran.Fault), err
}
