package project

import (
	"path"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

var racketImport = pattern.Lazy(`"(?:[^"\s]*/)?([^"\s/]+)\.rkt"`)

func racketEntries(sources tree) tree {
	sources = sources.where(func(f File) bool { return path.Base(f.Name) != "info.rkt" })
	if found := matching(`command-line|\(module[+*]?\s+main\b`)(sources); len(found) > 0 {
		return found
	}
	return unused(sources, func(f File) []string { return tree{f}.captures(racketImport) })
}

// racketPlan compiles once, so that no case has to.
func racketPlan(_ tree, main File, _ Options) Plan {
	name := argument(main.Name)
	return Plan{Build: [][]string{{"raco", "make", name}}, Run: []string{"racket", name, "FILE"}}
}
