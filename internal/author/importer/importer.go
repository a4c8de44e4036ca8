// Package importer makes an assignment from the tests that a course already has.
// docs/import.md describes the conventions that it reads.
//
// An import has four steps:
//
//  1. Read the tree of files (tree.go), and decide which are programs, which
//     belong to a program, and which are of no use (find.go, helpers.go).
//  2. Collect what each test states: in files beside it, in a table of results,
//     in its comments or by its folder's name. Every convention fills in the same
//     type, test, so conventions can be mixed and later steps know none of them.
//  3. Settle what is not stated, by running the solution if there is one
//     (settle.go). What a test states is never replaced.
//  4. Write a script for each folder, and a rubric. Then load them as any
//     assignment is loaded, and grade the solution on them.
//
// All of this happens in a temporary folder, so a failed import leaves nothing behind.
package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/run"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Options say what to import. Only Dir and From are needed.
type Options struct {
	Dir      string // where the assignment is written
	From     string // the folder of tests
	Solution string // a folder, archive or source file, or else a command

	Only, Skip   []string // patterns of files and folders below From
	Extensions   []string // of the programs; found out if there are none
	Dialect      string   // the tag of the error comments that count; if empty, those of any one tag do
	KeepComments bool     // leave expected results in the programs' comments
	Total        int      // the rubric's points; 0 gives one point a test
	CPU          time.Duration

	Emits    string   // what the submissions compile to: one of Targets
	Run      string   // how a submission is called, as in "PROGRAM -S FILE"
	Output   string   // the file that it writes, if it does not print its result
	Then     []string // the commands that build and run what it made
	Link     []string // files that are linked with every program
	Provided string   // a folder that is laid over each submission

	Tools    run.Options
	Progress func(message string) // may be nil
}

// A job is the state of one import.
type job struct {
	Options
	name  string // of the assignment
	work  string // the temporary folder in which it is made
	stage *stage // nil if submissions are run as they are
	tree  *tree
	tests []*test

	solution string                 // its path in the rubric
	draft    *assignment.Assignment // with only what the tests state
	builder  *run.Builder
	aside    []*test // written, but not among the suites
	report   Report
}

// Import writes an assignment into o.Dir. It changes no file that is there.
func Import(ctx context.Context, o Options) (*Report, error) {
	j := &job{Options: o, solution: "solution"}
	if err := j.checkOptions(); err != nil {
		return nil, err
	}
	if err := j.findTests(); err != nil {
		return nil, err
	}
	var err error
	if j.work, err = os.MkdirTemp("", "mousegrade-import-"); err != nil {
		return nil, adapter.GraderFailed(fmt.Errorf("cannot make a temporary folder: %w", err))
	}
	defer os.RemoveAll(j.work)
	if err := j.make(ctx); err != nil {
		return nil, err
	}
	if err := j.publish(); err != nil {
		return nil, err
	}
	return j.finishReport(), nil
}

func (j *job) checkOptions() error {
	dir, err := filepath.Abs(j.Dir)
	if err != nil {
		return err
	}
	j.name = cleanName(filepath.Base(dir))
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is there already, and is not a folder", j.Dir)
	}
	if err := j.checkRoom(rubricName, suitesFolder); err != nil {
		return err
	}
	if j.Total < 0 || j.Total > maxTotal || j.CPU < 0 {
		return fmt.Errorf("--total is from 1 to %d, and --cpu is above 0", maxTotal)
	}
	if j.Emits == "" && j.Then == nil && isCCompiler(j.Solution) {
		j.Emits = "assembly"
	}
	j.stage, err = newStage(j.Options)
	return err
}

func (j *job) checkRoom(names ...string) error {
	for _, name := range names {
		target := filepath.Join(j.Dir, name)
		if _, err := os.Lstat(target); err == nil {
			return fmt.Errorf("%s is there already, and is never overwritten; import into another folder", target)
		}
	}
	return nil
}

// make writes the whole assignment into the temporary folder.
func (j *job) make(ctx context.Context) error {
	if err := j.copyProvided(); err != nil {
		return err
	}
	if j.Solution == "" {
		j.settle(nil)
		_, err := j.writeAssignment()
		return err
	}
	if err := j.openSolution(); err != nil {
		return err
	}
	defer j.builder.Close()
	return j.learnFromSolution(ctx)
}

// writeAssignment writes the scripts and the rubric, and checks them by loading them.
func (j *job) writeAssignment() (*assignment.Assignment, error) {
	j.dropLargeTests()
	if err := j.checkTests(); err != nil {
		return nil, err
	}
	folders, err := j.writeScripts(suitesFolder, j.tests)
	if err == nil {
		err = j.writeRubric(folders, j.outputLimit())
	}
	if err == nil {
		_, err = j.writeScripts(asideFolder, j.aside)
	}
	if err != nil {
		return nil, adapter.GraderFailed(err)
	}
	j.report.Items = len(folders)
	return assignment.Load(assignment.Where{Suites: filepath.Join(j.work, suitesFolder)})
}

// keepTests drops each test for which there is a reason, and records the reason.
func (j *job) keepTests(reason func(*test) string) {
	j.tests = slices.DeleteFunc(j.tests, func(t *test) bool {
		why := reason(t)
		if why != "" {
			j.tree.drop(t, why)
		}
		return why != ""
	})
}

func (j *job) dropLargeTests() {
	j.keepTests(func(t *test) string {
		if j.size(t) > maxPart {
			return fmt.Sprintf("with its other files and its result it has more than %d MiB", maxPart>>20)
		}
		return ""
	})
}

// checkTests makes sure that there are tests, and that refusing every program earns nothing.
func (j *job) checkTests() error {
	if len(j.tests) == 0 {
		return j.noTests()
	}
	if slices.ContainsFunc(j.tests, func(t *test) bool { return !j.isErrorCase(t) }) {
		return nil
	}
	// There is no valid program, so error cases that judge a message take its place.
	found := false
	for _, t := range j.tests {
		t.asValid = t.judgesText() && !j.stage.compiles()
		found = found || t.asValid
	}
	if !found {
		return fmt.Errorf("every test in %s is a program that must be refused, so a submission that refuses everything "+
			"would get full marks; import them together with at least one valid program", j.From)
	}
	return nil
}

// publish copies the finished assignment into Dir, and removes its part of it if that fails.
func (j *job) publish() error {
	entries, err := os.ReadDir(j.work)
	if err != nil {
		return adapter.GraderFailed(err)
	}
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if err := j.checkRoom(names...); err != nil {
		return err
	}
	if err = os.MkdirAll(j.Dir, 0o755); err == nil {
		err = os.CopyFS(j.Dir, os.DirFS(j.work))
	}
	if err != nil && !errors.Is(err, fs.ErrExist) { // what exists is another process's
		for _, name := range names {
			_ = os.RemoveAll(filepath.Join(j.Dir, name))
		}
	}
	if err != nil {
		return adapter.GraderFailed(fmt.Errorf("cannot write the assignment: %w", err))
	}
	return nil
}

// write puts a file into the temporary folder.
func (j *job) write(name string, data []byte, executable bool) error {
	target, mode := filepath.Join(j.work, filepath.FromSlash(name)), fs.FileMode(0o644)
	if executable {
		mode = 0o755
	}
	return cmp.Or(os.MkdirAll(filepath.Dir(target), 0o755), os.WriteFile(target, data, mode))
}
