package bundle

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/author/scaffold"
	"github.com/mousegrade/mousegrade/internal/course/intake"
)

// WriteStudent writes what students get, and tells out what that is.
// The target is a zip if its name ends so, and otherwise a folder.
func WriteStudent(out io.Writer, where assignment.Where, target string) error {
	a, err := assignment.Load(where)
	if err != nil {
		return err
	}
	files, notice, err := studentCopy(a, true)
	if err == nil {
		_, err = files.load()
	}
	if err != nil {
		return err
	}
	name := scaffold.FileName(a.Rubric.Name)
	readme := strings.NewReplacer("TITLE", a.Rubric.Title, "NOTICE\n", strings.TrimLeft(notice+"\n\n", "\n")).Replace(string(ourFile("student.md")))
	files["README.md"] = entry{data: []byte(readme)}
	target = cmp.Or(target, name+"-student.zip")
	if strings.EqualFold(filepath.Ext(target), ".zip") {
		var data []byte
		if data, err = files.zip(name); err == nil {
			err = save(target, data)
		}
	} else if err = files.write(target); err != nil {
		err = fmt.Errorf("cannot write %s: %w", target, err)
	}
	if err != nil {
		return err
	}
	visible := len(newTrimmer(a).visible)
	fmt.Fprintf(out, "Wrote %s, with the rubric and %d of the %d cases.\n", target, visible, len(a.Suite.Cases))
	for _, folder := range []string{starterFolder, providedFolder} {
		if names := slices.DeleteFunc(files.names(), func(name string) bool { return !strings.HasPrefix(name, folder+"/") }); len(names) > 0 {
			fmt.Fprintf(out, "Students also get %s.\n", strings.Join(names, ", "))
		}
	}
	if notice != "" {
		fmt.Fprintln(out, "They are told:", notice)
	}
	if len(a.Rubric.Toolchain.Read)+len(a.Rubric.Toolchain.Env) > 0 {
		fmt.Fprintln(out, "Warning: the rubric's toolchain is copied as it is, and its paths may not be on students' machines. Files that every build needs belong in the provided folder.")
	}
	return nil
}

// SelfCheck returns what a student's own repository needs in order to run the suites, and the rubric that is among it.
func SelfCheck(a *assignment.Assignment) (scaffold.Files, *rubric.Rubric, error) {
	files, _, err := studentCopy(a, false)
	if err != nil {
		return nil, nil, err
	}
	plain := scaffold.Files{}
	for name, e := range files {
		plain[name] = e.data
	}
	r, err := files.load()
	return plain, r, err
}

// studentCopy returns the assignment without what could give away an answer, and a notice of the points that it cannot check.
// It is built up from what students may have, so a file that the instructor keeps nearby is never in it.
func studentCopy(a *assignment.Assignment, withStarter bool) (files tree, notice string, err error) {
	starter, err := scaffold.OwnStarter(a)
	if err != nil {
		return nil, "", err
	}
	if err := checkSecrets(a, starter); err != nil {
		return nil, "", err
	}
	if err := checkWithoutSolution(a, func(c *suite.Case) bool { return !c.Hidden }); err != nil {
		return nil, "", err
	}
	files = tree{}
	if err := files.addScripts(suitesFolder, a.Sources[0]); err != nil {
		return nil, "", err
	}
	trim := newTrimmer(a)
	for name, script := range files {
		files[name] = entry{data: trim.trimScript(script.data)}
	}
	doc, err := files.relocate(a)
	if err == nil {
		err = trim.trimRubric(doc)
	}
	if err == nil && withStarter {
		err = files.addStarter(a, starter, doc)
	}
	if err != nil {
		return nil, "", err
	}
	doc.at("reference").remove("programs")
	doc.remove("late") // a self-check has no date, and a deduction could be more than the smaller total
	if notice = trim.notice(a.Rubric.Total); notice != "" {
		doc.set("note", strings.TrimSpace(a.Rubric.Note+" "+notice))
	}
	text, err := doc.text()
	if err != nil {
		return nil, "", err
	}
	files[rubricName] = entry{data: text}
	return files, notice, nil
}

// addStarter adds the instructor's starter, or else each one that the built-in language has.
func (t tree) addStarter(a *assignment.Assignment, own []intake.File, doc mapping) error {
	if len(own) > 0 {
		doc.set("starter", starterFolder)
		t.addFiles(starterFolder, own)
		return nil
	}
	for _, starter := range scaffold.BuiltInStarters(a) {
		files, err := scaffold.Layers(starter.Layers...)
		if err != nil {
			return err
		}
		for name, data := range files {
			t[path.Join(starterFolder, starter.Name, name)] = entry{data: data}
		}
	}
	return nil
}

// load reads the copy as a student's mousegrade will.
func (t tree) load() (*rubric.Rubric, error) {
	dir, err := os.MkdirTemp("", "mousegrade-bundle-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	if err := t.write(dir); err != nil {
		return nil, err
	}
	a, err := assignment.Load(assignment.Where{Suites: filepath.Join(dir, suitesFolder)})
	if err != nil {
		return nil, fmt.Errorf("the assignment does not load without its hidden cases: %w", err)
	}
	return a.Rubric, nil
}

// checkSecrets refuses a layout in which a folder that students get holds an answer.
func checkSecrets(a *assignment.Assignment, starter []intake.File) error {
	secrets := map[string]string{}
	for _, source := range a.Sources[1:] {
		secrets[source.Path] = "the hidden cases"
	}
	if a.Solution != "" {
		secrets[a.Solution] = "the solution"
	}
	for _, file := range a.Rubric.Reference.Programs {
		secrets[filepath.Join(a.Dir, file)] = "a model program"
	}
	for secret, what := range secrets {
		for _, folder := range []string{a.Rubric.Starter, a.Rubric.Provided} {
			if folder != "" && holds(filepath.Join(a.Dir, folder), secret) {
				return fmt.Errorf("students would get %s with the folder %s; move %s out of it", what, folder, secret)
			}
		}
	}
	for _, source := range a.Sources[1:] {
		if holds(a.Sources[0].Path, source.Path) {
			return fmt.Errorf("students would get the hidden cases with the suites; move %s out of %s", source.Path, a.Sources[0].Path)
		}
	}
	given := slices.Concat(starter, a.Provided)
	if len(given) == 0 || !a.HasReference() {
		return nil
	}
	solution, err := readSolution(a)
	withheld := func(f intake.File) bool {
		return intake.IsCode(f.Name) && !slices.ContainsFunc(given, func(g intake.File) bool { return g.Text == f.Text })
	}
	hasCode := slices.ContainsFunc(solution, func(f intake.File) bool { return intake.IsCode(f.Name) })
	if err == nil && hasCode && !slices.ContainsFunc(solution, withheld) {
		return fmt.Errorf("the starter and the provided files hold a copy of every source of the solution %s", a.Solution)
	}
	return err
}

// holds reports whether name is the folder dir or lies below it, after links are followed.
func holds(dir, name string) bool {
	folder, err := os.Stat(dir)
	if err != nil {
		return false
	}
	if name, err = filepath.Abs(name); err == nil {
		name, err = filepath.EvalSymlinks(name)
	}
	for above := ""; err == nil && name != above; above, name = name, filepath.Dir(name) {
		if info, err := os.Stat(name); err == nil && os.SameFile(folder, info) {
			return true
		}
	}
	return false
}
