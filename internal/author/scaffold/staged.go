package scaffold

import (
	"maps"
	"path"
	"strings"
)

// sampleBugs are the made-up students of the staged example. Each hands in the
// solution with some text replaced.
var sampleBugs = map[string]*strings.Replacer{
	"wren-ivy":  strings.NewReplacer("left, self.expression(level + 1)]", "left, self.expression(level)]"),
	"tumble-jo": strings.NewReplacer("[0-9]+", "[0-9]", `f"{node}L"`, "str(node)"),
}

// Staged returns a working assignment for a compiler with four stages.
func Staged(name string) (Files, error) {
	files, err := example("staged", name)
	for name, data := range maps.Clone(files) {
		if name, ok := strings.CutPrefix(name, "solution/"); ok {
			for student, bugs := range sampleBugs {
				files[path.Join("submissions", student, name)] = []byte(bugs.Replace(string(data)))
			}
		}
	}
	return files, err
}
