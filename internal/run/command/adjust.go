package command

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/run/command/project"
)

// adjust fits commands to a submission that they nearly fit.
func (r *recipe) adjust(files []project.File) {
	r.findPackages(files)
	r.linkMath(files)
	r.buildAhead()
}

// findPackages serves `java Scanner` where the student has put Scanner in a package.
func (r *recipe) findPackages(files []project.File) {
	for _, l := range r.caseLines() {
		if familyOf(l.name()) != "java" || !l.trusted {
			continue
		}
		for _, f := range files {
			class, isJava := strings.CutSuffix(path.Base(f.Name), ".java")
			if !isJava || !slices.Contains(l.words, class) || r.classes[class] != "" {
				continue
			}
			if pkg := project.JavaPackage(f.Text); pkg != "" && !slices.ContainsFunc(files, isUnpackaged(class)) {
				if r.classes == nil {
					r.classes = map[string]string{}
				}
				r.classes[class] = pkg + "." + class
				r.notes = append(r.notes, fmt.Sprintf("%s declares the package %s, so it was run as %s", f.Name, pkg, r.classes[class]))
			}
		}
	}
	for i, l := range r.build {
		if familyOf(l.name()) == "javac" && l.trusted && r.classes != nil {
			r.build[i].words = withPackages(l.words, files)
		}
	}
}

func isUnpackaged(class string) func(project.File) bool {
	return func(f project.File) bool { return f.Name == class+".java" && project.JavaPackage(f.Text) == "" }
}

// withPackages makes javac put each class in its package's folder. It names the other
// sources too, since javac finds none whose folder is not that of its package.
func withPackages(words []string, files []project.File) []string {
	words = slices.Clone(words)
	if !slices.Contains(words, "-d") {
		words = slices.Insert(words, 1, "-d", ".")
	}
	for _, f := range files {
		if path.Ext(f.Name) == ".java" && !slices.Contains(words, f.Name) && project.JavaPackage(f.Text) != "" && !strings.Contains(f.Text, "import org.junit") {
			words = append(words, "./"+f.Name)
		}
	}
	return words
}

// linkMath adds the mathematics library to the rubric's C command. On macOS and
// Windows it is linked without being asked for, so a student cannot tell that it is left out.
func (r *recipe) linkMath(files []project.File) {
	for i, l := range r.build {
		if families[familyOf(l.name())].proof == "c" && l.trusted && !slices.Contains(l.words, "-lm") && !slices.Contains(l.words, "-c") &&
			slices.ContainsFunc(files, func(f project.File) bool { return strings.Contains(f.Text, "<math.h>") }) {
			r.build[i].words = append(slices.Clip(l.words), "-lm")
		}
	}
}

// buildAhead turns `go run` and `cargo run` into a build and a program. Otherwise
// each case would spend its time on compiling, and report the tool's exit code.
func (r *recipe) buildAhead() {
	words := r.run.words
	if len(words) < 3 || words[1] != "run" {
		return
	}
	switch familyOf(words[0]) {
	case "go":
		const program = "go-run"
		end := 2
		for end < len(words)-1 && strings.HasPrefix(words[end], "-") {
			end++
		}
		for end++; end < len(words) && strings.HasSuffix(words[end-1], ".go") && strings.HasSuffix(words[end], ".go"); {
			end++
		}
		r.build = append(r.build, line{slices.Concat([]string{words[0], "build", "-o", program}, words[2:end]), r.run.trusted})
		r.run.words = append([]string{"./" + program}, words[end:]...)
	case "cargo":
		end := slices.IndexFunc(words, func(w string) bool { return w == "--" || filePlace.MatchString(w) })
		if end < 0 {
			end = len(words)
		}
		arguments := words[end:]
		if len(arguments) > 0 && arguments[0] == "--" {
			arguments = arguments[1:]
		}
		build := append([]string{words[0], "build"}, words[2:end]...)
		plan := project.CargoBuild(build, "")
		r.build, r.run = append(r.build, line{build, r.run.trusted}), line{}
		r.plan.Env, r.plan.Discard = plan.Env, plan.Discard
		r.plan.Pick = func(products []project.File) ([]string, error) {
			run, err := plan.Pick(products)
			if err != nil {
				return nil, err
			}
			return append(run[:1], arguments...), nil
		}
	}
}
