// Package assignment says what is asked of students and what it is worth.
//
// An assignment is a rubric, its suites and a reference, which is a built-in
// language or the instructor's own solution. Load finds the three, built in or on
// disk, and refuses them unless they fit together, so that a mistake shows before
// any student is graded.
//
// All judging is in the packages below. Package suite turns replies into a result
// for each case, and package rubric turns results into points. Results hold no
// points, so a change of points needs no student code to run again.
package assignment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/sync/semaphore"

	"github.com/mousegrade/mousegrade"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/course/names"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
	"github.com/mousegrade/mousegrade/internal/run"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Where says where an assignment is. The zero value is the default one.
type Where struct {
	Name   string   // a built-in assignment
	Suites string   // or a folder of scripts
	Rubric string   // a rubric other than the one beside the suites
	Hidden []string // folders of hidden scripts, besides "hidden" beside the suites
}

// An Assignment is all that grading needs besides the submissions.
type Assignment struct {
	Rubric     *rubric.Rubric
	RubricText []byte
	Sources    []suite.Source // the visible scripts first
	Suite      *suite.Suite   // nil after Locate
	Reference  lang.Entry     // the zero value if Solution is set
	Solution   string         // path of the instructor's own solution
	Names      names.Finder   // finds the authors of submitted files

	Provided []intake.File // the instructor's files, laid over each submission
	Dir      string        // the folder of the rubric; empty if that is built in

	private []string // its files and folders on disk
	folder  fs.FS    // the one that holds the rubric
}

// Load reads and checks an assignment.
func Load(w Where) (*Assignment, error) {
	a, err := Locate(w)
	if err != nil {
		return nil, err
	}
	if a.Suite, err = suite.Load(a.Rubric.Pipeline, a.Sources...); err != nil {
		return nil, err
	}
	if err := a.Rubric.Bind(a.Suite.Cases); err != nil {
		return nil, err
	}
	for _, c := range a.Suite.Cases {
		if err := a.checkCommand(c); err != nil {
			return nil, err
		}
	}
	return a, nil
}

// Locate reads the rubric and finds the suites, but does not read them.
func Locate(w Where) (*Assignment, error) {
	a := &Assignment{}
	for _, entry := range builtin.All() {
		a.Names.Add(entry.Extensions, entry.Comments)
	}
	locate := a.locateOnDisk
	if w.Suites == "" {
		locate = a.locateBuiltIn
	}
	name, err := locate(&w)
	if err != nil {
		return nil, err
	}
	if w.Rubric != "" {
		a.Dir = filepath.Dir(w.Rubric)
		name, a.folder = w.Rubric, os.DirFS(a.Dir)
		if a.RubricText, err = os.ReadFile(w.Rubric); err != nil {
			return nil, fmt.Errorf("cannot read the rubric (it lies beside the suites, unless --rubric names another): %w", err)
		}
	}
	a.private = append([]string{w.Suites, w.Rubric}, w.Hidden...)
	for _, dir := range w.Hidden {
		if err := a.addFolder(dir, true); err != nil {
			return nil, err
		}
	}
	if a.Rubric, err = rubric.Parse(name, a.RubricText); err != nil {
		return nil, err
	}
	if err := a.resolveToolchain(filepath.Dir(name)); err != nil {
		return nil, err
	}
	if provided := a.Rubric.Provided; provided != "" {
		if a.Provided, err = run.ReadProvided(filepath.Join(a.Dir, provided)); err != nil {
			return nil, a.Rubric.Errorf([]any{"provided"}, "cannot read the folder %s: %v", provided, err)
		}
	}
	return a, a.findReference(filepath.Dir(name))
}

func (a *Assignment) locateBuiltIn(w *Where) (rubricName string, err error) {
	entry, err := builtin.Find(cmp.Or(w.Name, builtin.Default().Language.Name))
	if err != nil {
		return "", fmt.Errorf("unknown assignment %q: choose one of %s", w.Name, strings.Join(builtin.Names(), ", "))
	}
	dir := entry.Folder
	if a.folder, err = fs.Sub(mousegrade.Files, dir); err != nil {
		return "", err
	}
	suites, err := fs.Sub(a.folder, "suites")
	if err != nil {
		return "", err
	}
	a.Sources = []suite.Source{{FS: suites, Path: path.Join(dir, "suites")}}
	a.RubricText, err = fs.ReadFile(a.folder, "rubric.yaml")
	return path.Join(dir, "rubric.yaml"), err
}

// locateOnDisk fills in w with what lies beside the suites.
func (a *Assignment) locateOnDisk(w *Where) (rubricName string, err error) {
	if w.Name != "" {
		return "", errors.New("give either SUITES or --assignment, not both")
	}
	parent := filepath.Join(w.Suites, "..")
	w.Rubric = cmp.Or(w.Rubric, filepath.Join(parent, "rubric.yaml"))
	hidden := filepath.Join(parent, "hidden")
	if info, err := os.Stat(hidden); err == nil && info.IsDir() {
		w.Hidden = append([]string{hidden}, w.Hidden...)
	}
	return w.Rubric, a.addFolder(w.Suites, false)
}

func (a *Assignment) addFolder(dir string, hidden bool) error {
	info, err := os.Stat(dir)
	if err != nil {
		return fmt.Errorf("cannot read the suites: %w", err)
	}
	if !info.IsDir() {
		return fmt.Errorf("%s is a file, but suites are a folder of .txtar scripts", dir)
	}
	for _, source := range a.Sources {
		if other, err := fs.Stat(source.FS, "."); err == nil && os.SameFile(info, other) {
			return nil
		}
	}
	a.Sources = append(a.Sources, suite.Source{FS: os.DirFS(dir), Path: filepath.Clean(dir), Hidden: hidden})
	return nil
}

// resolveToolchain makes the rubric's paths absolute. They start at the rubric's
// folder or, after "~/", at the user's home folder.
func (a *Assignment) resolveToolchain(rubricDir string) (err error) {
	for i, name := range a.Rubric.Toolchain.Read {
		from := rubricDir
		if rest, ok := strings.CutPrefix(name, "~/"); ok {
			name = rest
			from, err = os.UserHomeDir()
		}
		if err == nil && !filepath.IsAbs(name) {
			name, err = filepath.Abs(filepath.Join(from, name))
		}
		if err != nil {
			return a.Rubric.Errorf([]any{"toolchain", "read", i}, "%v", err)
		}
		a.Rubric.Toolchain.Read[i] = name
	}
	return nil
}

func (a *Assignment) findReference(rubricDir string) (err error) {
	ref := a.Rubric.Reference
	if ref.Solution != "" {
		if a.Solution = ref.Solution; !filepath.IsAbs(a.Solution) {
			a.Solution = filepath.Join(rubricDir, ref.Solution)
		}
		return nil
	}
	if a.Reference, err = builtin.Find(ref.Language); err != nil {
		return a.Rubric.Errorf([]any{"reference", "language"}, "%v", err)
	}
	return nil
}

// checkCommand refuses a case that the reference could not take part in.
func (a *Assignment) checkCommand(c *suite.Case) error {
	verb := c.Command
	switch verb {
	case "command":
		verb = a.Rubric.Reference.Verb
	case "mix", "answers":
		verb = "run"
	}
	switch {
	case a.Solution != "" && c.Command == "answers":
		return fmt.Errorf("%s: answer tables need a built-in language", c.Place)
	case a.Solution != "" || a.Reference.Language.Offers(verb):
		return nil
	case verb == "":
		return a.Rubric.Errorf([]any{"reference"}, "the suites have command cases, so the reference needs a verb")
	}
	return fmt.Errorf("%s: the language %s cannot %s", c.Place, a.Reference.Language.Name, verb)
}

// RunConfig says how submissions to this assignment are built and run.
func (a *Assignment) RunConfig() run.Config {
	commands := a.Rubric.Pipeline.Commands()
	if commands != nil && suite.HasCommandCases(a.Sources) {
		commands = append(commands, []string{"PROGRAM"})
	}
	return run.Config{
		Pipeline: a.Rubric.Pipeline, Commands: commands, Provided: a.Provided, Private: a.private,
		Expect: a.Rubric.Expect, Forms: a.Rubric.Forms, Limits: a.Rubric.Limits, Toolchain: a.Rubric.Toolchain, Solution: a.Solution,
		BuiltIn: lang.Runner{Language: a.Reference.Language, Verb: a.Rubric.Reference.Verb},
	}
}

// HasReference reports whether the reference is at hand. A student's copy of an
// assignment lacks the instructor's solution.
func (a *Assignment) HasReference() bool {
	if a.Solution == "" {
		return true
	}
	_, err := os.Stat(a.Solution)
	return err == nil
}

// Subject returns what the suites need to judge student by this assignment.
func (a *Assignment) Subject(student, reference adapter.Runner) suite.Subject {
	return suite.Subject{
		Student: student, Reference: reference, Limits: a.Rubric.Limits, Slips: a.Rubric.Slips,
		Examples: a.Solution == "", NoReference: !a.HasReference(),
	}
}

// Update fills in the expected results of suites on disk from reference, and returns a line for each change.
func (a *Assignment) Update(ctx context.Context, reference adapter.Runner) ([]string, error) {
	subject := a.Subject(reference, reference)
	subject.NoReference, subject.Spare = false, semaphore.NewWeighted(int64(runtime.GOMAXPROCS(0)-1))
	return suite.Update(ctx, subject, a.Rubric.Pipeline, a.Sources...)
}

// ModelPrograms reads the model answers for the programs that students hand in.
// A copy of a built-in rubric finds the built-in ones.
func (a *Assignment) ModelPrograms() (map[string]string, error) {
	programs := map[string]string{}
	for name, file := range a.Rubric.Reference.Programs {
		data, err := fs.ReadFile(a.folder, file)
		if errors.Is(err, fs.ErrNotExist) {
			data, err = fs.ReadFile(mousegrade.Files, file)
		}
		if err != nil {
			return nil, a.Rubric.Errorf([]any{"reference", "programs", name}, "%v", err)
		}
		programs[name] = textfile.Decode(data)
	}
	return programs, nil
}
