package worker

import (
	"maps"
	"slices"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// WithToolchain adds a rubric's paths and variables to c. The variables that c
// sets keep their values, because the adapter relies on them.
func WithToolchain(c sandbox.Command, t adapter.Toolchain) sandbox.Command {
	var env []string
	for _, name := range slices.Sorted(maps.Keys(t.Env)) {
		env = append(env, name+"="+t.Env[name])
	}
	c.Read = slices.Concat(c.Read, t.Read)
	c.Env = append(env, c.Env...)
	return c
}
