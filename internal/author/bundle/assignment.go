package bundle

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// These are the places in which a bundle keeps the assignment.
const (
	rubricName     = "rubric.yaml"
	suitesFolder   = "suites"
	solutionFolder = "solution"
	providedFolder = "provided"
	starterFolder  = "starter"
)

// addAssignment adds all that grading needs, and returns the folders that hold the hidden scripts.
func (t tree) addAssignment(a *assignment.Assignment, solution []intake.File) (hidden []string, err error) {
	for _, source := range a.Sources {
		folder := suitesFolder
		if source.Hidden {
			folder = fmt.Sprint("hidden-", len(hidden)+1)
			hidden = append(hidden, folder)
		}
		if err := t.addScripts(folder, source); err != nil {
			return nil, err
		}
	}
	t.addFiles(solutionFolder, solution)
	doc, err := t.relocate(a)
	if err != nil {
		return nil, err
	}
	text, err := doc.text()
	t[rubricName] = entry{data: text}
	return hidden, err
}

// relocate adds the provided files, and returns the rubric with the paths that it has in a bundle.
func (t tree) relocate(a *assignment.Assignment) (mapping, error) {
	doc, err := readDocument(a.RubricText)
	if err != nil {
		return doc, err
	}
	if reference := doc.at("reference"); a.Solution != "" && reference.get("solution") != nil {
		reference.set("solution", solutionFolder)
	}
	doc.remove("starter")
	if len(a.Provided) == 0 {
		doc.remove("provided")
	} else {
		doc.set("provided", providedFolder)
	}
	t.addFiles(providedFolder, a.Provided)
	return doc, nil
}

// addScripts leaves out whatever else the instructor keeps among the scripts.
func (t tree) addScripts(folder string, source suite.Source) error {
	err := fs.WalkDir(source.FS, ".", func(name string, found fs.DirEntry, err error) error {
		if err != nil || found.IsDir() || !suite.IsScript(found.Name()) {
			return err
		}
		data, err := fs.ReadFile(source.FS, name)
		t[path.Join(folder, name)] = entry{data: data}
		return err
	})
	if err != nil {
		return fmt.Errorf("read the suites in %s: %w", source.Path, err)
	}
	return nil
}

// readSolution returns the files that grading would take from the instructor's solution, if there is one.
func readSolution(a *assignment.Assignment) ([]intake.File, error) {
	if a.Solution == "" {
		return nil, nil
	}
	if !a.HasReference() && a.Rubric.Reference.Solution == solutionFolder {
		// This is what a rubric means that names no solution.
		return nil, checkWithoutSolution(a, func(*suite.Case) bool { return true })
	}
	work, err := run.ReadSolution(a.RunConfig())
	switch {
	case err != nil:
		return nil, fmt.Errorf("the reference solution: %w", err)
	case work.Form == "":
		return nil, fmt.Errorf("the reference solution %s has no manifest and no sources in a known language, and fits no form that the rubric accepts", a.Solution)
	}
	return work.Tree(), nil
}

// checkWithoutSolution judges a program that prints nothing, to find any case that would ask the solution.
func checkWithoutSolution(a *assignment.Assignment, chosen func(*suite.Case) bool) error {
	if a.Solution == "" {
		return nil
	}
	subject := a.Subject(fixedRunner{}, fixedRunner{errors.New("a case needs the solution")})
	subject.NoReference = true
	if _, err := a.Suite.Run(context.Background(), chosen, subject); err != nil {
		return fmt.Errorf("the suites cannot be run without the solution: %w", err)
	}
	return nil
}

// A fixedRunner gives every request an empty reply and the same error.
type fixedRunner struct{ err error }

func (r fixedRunner) Do(context.Context, adapter.Request) (adapter.Reply, error) {
	return adapter.Reply{}, r.err
}

func (fixedRunner) Close() error { return nil }
