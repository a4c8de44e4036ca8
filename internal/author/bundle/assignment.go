package bundle

import (
	"fmt"
	"io/fs"
	"path"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run"
)

// Where a bundle keeps the assignment.
const (
	rubricName     = "rubric.yaml"
	suitesFolder   = "suites"
	solutionFolder = "solution"
)

// addAssignment returns the folders that hold the hidden scripts.
func (t tree) addAssignment(a *assignment.Assignment) (hidden []string, err error) {
	for _, source := range a.Sources {
		folder := suitesFolder
		if source.Hidden {
			folder = fmt.Sprint("hidden-", len(hidden)+1)
			hidden = append(hidden, folder)
		}
		if err := t.addScripts(folder, source); err != nil {
			return nil, fmt.Errorf("read the suites in %s: %w", source.Path, err)
		}
	}
	if t[rubricName] = a.RubricText; a.Solution != "" {
		err = t.addSolution(a)
	}
	return hidden, err
}

// addScripts leaves out whatever else the instructor keeps among the scripts.
func (t tree) addScripts(folder string, source suite.Source) error {
	return fs.WalkDir(source.FS, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && suite.IsScript(entry.Name()) {
			t[path.Join(folder, name)], err = fs.ReadFile(source.FS, name)
		}
		return err
	})
}

// addSolution takes the files that grading would take, and points the rubric at them.
func (t tree) addSolution(a *assignment.Assignment) error {
	work, err := run.ReadSolution(a.RunConfig())
	if err != nil {
		return fmt.Errorf("the reference solution: %w", err)
	}
	if work.Form == "" {
		return fmt.Errorf("the reference solution %s has no manifest, and fits no form that the rubric accepts", a.Solution)
	}
	for _, f := range work.Files {
		t[path.Join(solutionFolder, f.Name)] = []byte(f.Text)
	}
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(textfile.Decode(a.RubricText)), &document); err != nil {
		return err
	}
	solution := valueOf(valueOf(document.Content[0], "reference"), "solution")
	if solution == nil {
		return a.Rubric.Errorf([]any{"reference"}, "for a bundle, write the key `solution` here and not through an alias")
	}
	solution.SetString(solutionFolder)
	t[rubricName], err = yaml.Marshal(&document)
	return err
}

// valueOf looks up a key in any letter case, as a rubric is read.
func valueOf(mapping *yaml.Node, key string) *yaml.Node {
	for i := 1; mapping != nil && i < len(mapping.Content); i += 2 {
		if strings.EqualFold(mapping.Content[i-1].Value, key) {
			return mapping.Content[i]
		}
	}
	return nil
}
