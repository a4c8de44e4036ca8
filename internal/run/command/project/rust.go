package project

import (
	"errors"
	"path"
	"slices"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

var defaultRun = pattern.Lazy(`(?m)^default-run\s*=\s*"([^"]+)"`)

func cargo(_ tree, file File, _ Options) (Plan, error) {
	words := []string{"cargo", "build", "--release"}
	if path.Dir(file.Name) != "." {
		words = append(words, "--manifest-path", argument(file.Name))
	}
	return CargoBuild(words, capture(defaultRun, file.Text)), nil
}

// CargoBuild plans a run of the program that a `cargo build` command makes. If it
// makes several, name chooses one.
func CargoBuild(words []string, name string) Plan {
	return Plan{
		What: "a Cargo project", Build: [][]string{words},
		Env: map[string]string{"CARGO_TARGET_DIR": "target"},
		Discard: []string{
			"target/release/deps", "target/release/build", "target/release/incremental", "target/release/.fingerprint",
			"target/debug/deps", "target/debug/build", "target/debug/incremental", "target/debug/.fingerprint",
		},
		Pick: func(products []File) ([]string, error) {
			programs := newTree(products).programs()
			if len(programs) == 0 {
				return nil, errors.New("the Cargo project has no program, only a library")
			}
			return pickProgram(prefer(programs, func(f File) bool { return stem(f.Name) == name }))
		},
	}
}

func rustPlan(t tree, main File, _ Options) Plan {
	program := t.programName(main)
	return Plan{
		Build: [][]string{slices.Concat([]string{"rustc", "--edition", "2021", "-O", "--crate-name", "main", "-o", program}, tree{main}.arguments())},
		Run:   runProgram(program),
	}
}
