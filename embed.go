// Package mousegrade holds the files that are built into the grader, so that an
// installed binary works without a checkout.
package mousegrade

import "embed"

// Files holds the built-in assignments, at their paths in the repository, and
// the source of the stage package, which Go submissions are built against.
//
//go:embed rubric.yaml suites reference/mouse/example9.mouse
//go:embed assignments/*/rubric.yaml assignments/*/suites
//go:embed harness/stage/stage.go harness/stage/node.go
var Files embed.FS
