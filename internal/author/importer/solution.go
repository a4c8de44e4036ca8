package importer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/semaphore"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

var cCompiler = regexp.MustCompile(`^(cc|gcc|clang)(-\d+)?$`)

// isCCompiler reports whether a solution is the bare name of a C compiler, and not that of a file or folder here.
func isCCompiler(solution string) bool {
	_, err := os.Stat(solution)
	return cCompiler.MatchString(filepath.Base(solution)) && (err != nil || toolAt(solution) != "")
}

// toolAt returns the name by which the program at path is found on PATH, if it is.
func toolAt(path string) string {
	found, err := exec.LookPath(filepath.Base(path))
	a, errA := os.Stat(found)
	b, errB := os.Stat(path)
	if errors.Join(err, errA, errB) != nil || !os.SameFile(a, b) {
		return ""
	}
	return filepath.Base(path)
}

// openSolution puts the solution into the assignment, and gets ready to run it.
func (j *job) openSolution() error {
	draft, err := j.writeDraft()
	if err != nil {
		return err
	}
	config := draft.RunConfig()
	if err := j.copySolution(&config); err != nil {
		return err
	}
	j.builder, err = run.New(config, j.Tools)
	return err
}

// copySolution leaves a solution that lies within Dir where it is. It points config at the one to run.
func (j *job) copySolution(config *run.Config) error {
	_, err := os.Stat(j.Solution)
	if tool := toolAt(j.Solution); err != nil || tool != "" {
		return j.writeCommand(tool)
	}
	dir, errA := filepath.Abs(j.Dir)
	source, errB := filepath.Abs(j.Solution)
	if err := errors.Join(errA, errB); err != nil {
		return err
	}
	if within, err := filepath.Rel(dir, source); err == nil && within != "." && filepath.IsLocal(within) {
		j.solution, config.Solution = filepath.ToSlash(within), source
		return nil
	}
	if err := j.checkRoom(j.solution); err != nil {
		return err
	}
	if isExecutable(firstBytes(j.Solution)) {
		return fmt.Errorf("the solution %s is a compiled program; give the folder of its sources, or install it on PATH and give its name", j.Solution)
	}
	work, err := run.ReadSolution(run.Config{Solution: j.Solution, Expect: config.Expect})
	if err != nil {
		return fmt.Errorf("cannot read the solution: %w", err)
	}
	if work.Form == "" {
		return fmt.Errorf("the solution %s holds no source code that can be built; give the folder of its sources, or a command on PATH", j.Solution)
	}
	config.Solution = j.Solution // so that messages name the user's own path
	return j.writeFiles(j.solution, work.Tree())
}

// firstBytes returns the start of a file, or nothing if it cannot be read.
func firstBytes(name string) string {
	f, err := os.Open(name)
	if err != nil {
		return ""
	}
	defer f.Close()
	data, _ := io.ReadAll(io.LimitReader(f, 4))
	return string(data)
}

// writeCommand makes a solution of a command, such as that of an installed compiler.
func (j *job) writeCommand(tool string) (err error) {
	words := []string{tool}
	if tool == "" {
		if words, err = splitCommand("--solution", j.Solution); err != nil {
			return err
		}
	}
	if _, err := exec.LookPath(words[0]); err != nil && j.Tools.Tools[words[0]] == "" || strings.ContainsAny(words[0], `/\`) {
		return fmt.Errorf("the solution %s is neither a file or folder, nor a command on PATH", j.Solution)
	}
	for _, word := range words[1:] {
		if info, err := os.Stat(word); err == nil && info.Mode().IsRegular() && word != "FILE" {
			return fmt.Errorf("the solution's command cannot read %s, since it runs in confinement; give that file or its folder as --solution", word)
		}
	}
	if len(words) == 1 && cCompiler.MatchString(words[0]) && j.Run == "" && j.Output == "" {
		words = append(words, "-S", "-o", "-")
	}
	if !adapter.NamesFile(words) {
		words = append(words, "FILE")
	}
	manifest := "format: 1\nrun: " + yamlWords(words) + "\n"
	return j.writeFiles(j.solution, []intake.File{{Name: intake.ManifestName, Text: manifest}})
}

func (j *job) copyProvided() error {
	if j.Provided == "" {
		return nil
	}
	files, err := run.ReadProvided(j.Provided)
	if err == nil && len(files) == 0 {
		err = errors.New("it is empty")
	}
	if err != nil {
		return fmt.Errorf("--provided needs a folder with files, and %s cannot be used: %w", j.Provided, err)
	}
	return j.writeFiles(providedFolder, files)
}

func (j *job) writeFiles(under string, files []intake.File) (err error) {
	for _, f := range files {
		if f.Folder {
			err = os.MkdirAll(filepath.Join(j.work, under, filepath.FromSlash(f.Name)), 0o755)
		} else {
			err = j.write(path.Join(under, f.Name), f.Data(), f.Executable)
		}
		if err != nil {
			return adapter.GraderFailed(err)
		}
	}
	return nil
}

// writeDraft writes an assignment whose cases hold only what the tests state.
func (j *job) writeDraft() (*assignment.Assignment, error) {
	if j.dropLargeTests(); len(j.tests) == 0 {
		return nil, j.noTests()
	}
	folders, err := j.writeScripts(suitesFolder, j.tests)
	if err == nil {
		err = j.writeRubric(folders, 2*mostOutput)
	}
	if err != nil {
		return nil, adapter.GraderFailed(err)
	}
	j.draft, err = assignment.Locate(assignment.Where{Suites: filepath.Join(j.work, suitesFolder)})
	return j.draft, err
}

func (j *job) subject(a *assignment.Assignment) suite.Subject {
	subject := a.Subject(j.builder.Reference(), j.builder.Reference())
	subject.NoReference, subject.Spare = false, semaphore.NewWeighted(int64(runtime.GOMAXPROCS(0)-1))
	return subject
}

// learnFromSolution runs the solution twice: on the draft to fill in results, and then on the
// finished assignment. The two have different limits, so the second run is not answered from a cache.
func (j *job) learnFromSolution(ctx context.Context) error {
	j.progress(fmt.Sprintf("Building the solution, and running it on %s.", textfile.Counted(len(j.tests), "test")))
	seen, err := suite.Observe(ctx, j.subject(j.draft), j.draft.Rubric.Pipeline, j.draft.Sources...)
	if err != nil {
		return err
	}
	j.settle(seen)
	a, err := j.writeAssignment()
	if err != nil {
		return err
	}
	j.progress("Grading the solution on the new suites.")
	results, err := a.Suite.Run(ctx, suite.Every, j.subject(a))
	if err != nil {
		return err
	}
	failures := map[string]*suite.Result{}
	for _, r := range results {
		if r.Failure != nil {
			failures[r.Case] = &r
		}
	}
	before := len(j.tests)
	j.keepTests(func(t *test) string {
		if t.failure = failures[t.id]; t.failure != nil && t.fromSolution {
			return "the solution's result for it differs from run to run"
		}
		return ""
	})
	if j.setAside(); len(j.tests) < before {
		_, err = j.writeAssignment()
	}
	return err
}

// setAside takes out each folder of valid programs that the solution fails altogether, if it
// passes most other tests. Such a folder is usually meant for another program, such as a lexer alone.
func (j *job) setAside() {
	tests, failed, failures := map[string]int{}, map[string]int{}, 0
	for _, t := range j.tests {
		tests[t.folder()]++
		if t.failure != nil && !j.isErrorCase(t) {
			failed[t.folder()]++
			failures++
		}
	}
	passesValid := slices.ContainsFunc(j.tests, func(t *test) bool { return t.failure == nil && !j.isErrorCase(t) })
	if !passesValid || failures > len(j.tests)/10 {
		return
	}
	j.keepTests(func(t *test) string {
		if n := tests[t.folder()]; n < 2 || failed[t.folder()] < n {
			return ""
		}
		j.aside = append(j.aside, t)
		return "the solution fails every test of its folder, which seems meant for another program; its case is kept in " + asideFolder + "/"
	})
}
