package command

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/command/project"
)

// A recipe says how to build and run a submission.
type recipe struct {
	build     []line
	run       line   // has no words if no case needs it, or if plan.Pick gives it after the build
	cases     []line // the instructor's commands for cases
	worker    bool
	saysBuild bool // the manifest has the key "build", even if it is empty

	plan    project.Plan      // what was inferred; its commands are among those above
	classes map[string]string // the full names of the Java classes that commands name without their package
	notes   []string
}

// A line is one command.
type line struct {
	words   []string
	trusted bool // it is the instructor's, and may name any tool
}

// name is the command's first word, or nothing if there is no command.
func (l line) name() string {
	if len(l.words) == 0 {
		return ""
	}
	return l.words[0]
}

// lines lists every command that the recipe can run.
func (r recipe) lines() []line { return slices.Concat(r.build, r.caseLines()) }

func (r recipe) caseLines() []line {
	if len(r.run.words) == 0 {
		return r.cases
	}
	return append(slices.Clip(r.cases), r.run)
}

// A studentsFault is a reason for which a submission gets no points, unlike every other error.
type studentsFault struct{ error }

// readRecipe takes the commands of an override, the rubric or the submission's
// manifest, in that order, and infers those that none of them gives.
func readRecipe(src adapter.Source) (r recipe, err error) {
	r.cases = trustedLines(src.Commands)
	own := slices.IndexFunc(src.Files, func(f intake.File) bool { return strings.EqualFold(f.Name, manifestName) })
	if src.Manifest == "" {
		r.build = trustedLines(src.Build)
	}
	switch {
	case src.Manifest != "":
		err = r.addOverride(src)
	case len(src.Run) > 0:
		r.run = line{src.Run, true}
	case own >= 0:
		if err := r.addManifest(src.Files[own].Text, needsRun(src)); err != nil {
			return r, studentsFault{err}
		}
	default:
		err = r.infer(src, len(r.build) == 0, needsRun(src))
	}
	if err == nil {
		r.adjust(texts(src.Files))
	}
	return r, err
}

// addOverride infers what an override leaves out. A command that runs a file
// that was handed in, such as a script, needs no build.
func (r *recipe) addOverride(src adapter.Source) error {
	if err := r.addManifest(src.Manifest, false); err != nil {
		return fmt.Errorf("the override's commands cannot be used: %w", err)
	}
	for i := range r.build {
		r.build[i].trusted = true
	}
	r.run.trusted = true
	runsSource := slices.ContainsFunc(src.Files, func(f intake.File) bool {
		return slices.ContainsFunc(r.run.words, func(word string) bool { return path.Clean(word) == f.Name })
	})
	return r.infer(src, !r.saysBuild && !runsSource, r.run.name() == "" && needsRun(src))
}

// infer adds the build commands, the command for a case, or both.
func (r *recipe) infer(src adapter.Source, build, run bool) (err error) {
	o := project.Options{BuildOnly: !run, CupRuntime: cupRuntime()}
	switch {
	case build:
		r.plan, err = project.Infer(texts(src.Files), o)
	case run:
		r.plan = project.AfterBuild(texts(src.Files), o)
	}
	switch {
	case errors.Is(err, project.ErrNoSource) && !run:
		return nil // the instructor's commands say what is missing
	case errors.Is(err, project.ErrNoSource):
		return studentsFault{fmt.Errorf("%s is missing, and %w", manifestName, err)}
	case err != nil:
		return cannotInfer(err)
	case !run:
		r.plan.Run, r.plan.Pick = nil, nil
	case r.plan.Pick == nil:
		r.run = line{words: r.plan.Run}
	}
	for _, words := range r.plan.Build {
		r.build = append(r.build, line{words: words})
	}
	return nil
}

func cannotInfer(err error) error {
	return fmt.Errorf("cannot tell how to build and run the submission: %w; give its commands as `build` and `run`, in %s or in an override",
		err, manifestName)
}

func (r recipe) infersRun() bool {
	return r.plan.What != "" && (r.plan.Run != nil || r.plan.Pick != nil) && r.run.name() != ""
}

// inferred says what was inferred, if anything was.
func (r recipe) inferred() []string {
	var steps []string
	for _, words := range r.plan.Build {
		steps = append(steps, "`"+textfile.Clip(strings.Join(words, " "), 120)+"`")
	}
	if len(steps) > 0 {
		steps = []string{"built with " + strings.Join(steps, ", then ")}
	}
	if r.infersRun() {
		steps = append(steps, "run with `"+strings.Join(r.run.words, " ")+"`")
	}
	if dir := r.plan.Env["PYTHONPATH"]; dir != "" && dir != "." {
		steps = append(steps, "given "+dir+" as PYTHONPATH")
	}
	if r.plan.What == "" || len(steps) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("recognised as %s: %s", r.plan.What, strings.Join(steps, ", and "))}
}

func trustedLines(commands [][]string) (lines []line) {
	for _, words := range commands {
		if len(words) > 0 {
			lines = append(lines, line{words, true})
		}
	}
	return lines
}

// needsRun reports whether a case can ask for the submission's own command.
func needsRun(src adapter.Source) bool {
	return len(src.Commands) == 0 || slices.ContainsFunc(src.Commands, func(words []string) bool { return slices.Contains(words, "PROGRAM") })
}

func texts(all []intake.File) (files []project.File) {
	for _, f := range all {
		if !f.Folder && !isOwnJar(f, all) {
			files = append(files, project.File{Name: f.Name, Text: f.Text, Executable: f.Executable})
		}
	}
	return files
}

// isOwnJar reports whether f is an old product of the sources, which must not run in their place.
func isOwnJar(f intake.File, all []intake.File) bool {
	if path.Ext(f.Name) != ".jar" || f.Expected {
		return false
	}
	var sources []project.File
	for _, source := range all {
		sources = append(sources, project.File{Name: source.Name, Text: source.Text})
	}
	return project.IsOwnJar(f.Raw, sources)
}
