package rubric

import (
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

const maxStages = 32

type stageDoc struct {
	Name   string     `yaml:"name"`
	Run    []string   `yaml:"run"`
	From   string     `yaml:"from"`
	Output string     `yaml:"output"`
	Then   [][]string `yaml:"then"`
}

var stageName = regexp.MustCompile(`^[\pL\pN][\pL\pN_.-]*$`)

func (r *Rubric) readStages() error {
	switch {
	case r.doc.Stages == nil:
		r.Pipeline = adapter.ThreeStages
		return nil
	case len(r.doc.Stages) == 0 || len(r.doc.Stages) > maxStages:
		return r.Errorf(at{"stages"}, "a rubric can list from 1 to %d stages", maxStages)
	case r.Reference.Language != "":
		return r.Errorf(at{"stages"}, "stages of your own need a solution as the reference, and not a built-in language")
	}
	for i, doc := range r.doc.Stages {
		stage, err := r.readStage(at{"stages", i}, doc)
		if err != nil {
			return err
		}
		r.Pipeline = append(r.Pipeline, stage)
	}
	return nil
}

func (r *Rubric) readStage(where at, doc stageDoc) (adapter.Stage, error) {
	stage := adapter.Stage{Op: adapter.Named(doc.Name), Run: doc.Run, Output: doc.Output, Then: doc.Then}
	_, unknown := r.Pipeline.Lookup(doc.Name)
	isEmpty := func(words []string) bool { return len(words) == 0 || words[0] == "" }
	switch {
	case !stageName.MatchString(doc.Name) || unknown == nil || strings.EqualFold(doc.Name, "source"):
		return stage, r.Errorf(where, "each stage needs a name of its own, made of letters, digits and _ . -, and other than source")
	case isEmpty(doc.Run):
		return stage, r.Errorf(where, "the stage %s needs a command to run, as in run: [./%[1]s, FILE]", doc.Name)
	case slices.ContainsFunc(doc.Then, isEmpty):
		return stage, r.Errorf(where.then("then"), "a command is empty")
	case doc.Output != "" && (!fs.ValidPath(doc.Output) || doc.Output == "."):
		return stage, r.Errorf(where.then("output"), "%q is not the path of a file below the stage's folder", doc.Output)
	case strings.EqualFold(doc.From, "source"), doc.From == "" && len(r.Pipeline) == 0:
	case doc.From == "":
		stage.From = r.Pipeline[len(r.Pipeline)-1].Op
	default:
		from, err := r.Pipeline.Lookup(doc.From)
		if err != nil {
			return stage, r.Errorf(where.then("from"), "%q is neither source nor an earlier stage", doc.From)
		}
		stage.From = from.Op
	}
	return stage, nil
}
