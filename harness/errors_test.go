package harness_test

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"testing"

	"github.com/mousegrade/mousegrade/harness"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
)

func TestCallersCanTellAWrongCallFromAFailureOfTheGrader(t *testing.T) {
	file := fixture.WriteFile(t, "file", "")
	for name, c := range map[string]struct {
		target   string
		options  harness.Options
		variable string // is set to a path that cannot be a folder
		want     error
	}{
		"no such target": {target: "nowhere", want: harness.ErrWrongCall},
		"no such item":   {options: harness.Options{Only: []string{"lexer/NOPE"}}, want: harness.ErrWrongCall},
		"a bad rubric":   {options: harness.Options{Rubric: file}, want: harness.ErrWrongCall},
		"a bad shard":    {options: harness.Options{Shard: "3/2"}, want: harness.ErrWrongCall},
		"no cache":       {variable: "MOUSEGRADE_CACHE", want: harness.ErrGrader},
		"no temporary":   {variable: "TMPDIR", want: harness.ErrGrader},
	} {
		t.Run(name, func(t *testing.T) {
			if c.variable != "" {
				t.Setenv(c.variable, filepath.Join(file, "below"))
			}
			_, err := harness.Grade(t.Context(), cmp.Or(c.target, fixture.Python), c.options)
			if !errors.Is(err, c.want) || errors.Is(err, harness.ErrWrongCall) == errors.Is(err, harness.ErrGrader) {
				t.Errorf("got %v, want only %v", err, c.want)
			}
		})
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := harness.Grade(ctx, fixture.Python, harness.Options{}); !errors.Is(err, context.Canceled) || errors.Is(err, harness.ErrWrongCall) {
		t.Errorf("after the end of the context: %v", err)
	}
}
