// Package project works out how to build and run a submission that has no manifest.
//
// Infer first looks for a build file, such as Cargo.toml or a Makefile, since that
// is the student's own word on how the project is built. Without one it looks for
// entry points in the sources, sets aside those of tests and helper scripts, and
// compiles the one that is left with the sources around it.
//
// A wrong guess would cost a student the whole grade. So wherever two answers are
// equally good, the result is an error that names both.
//
// The package only reads the files that it is given. It starts no process.
package project

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
)

// A File is a source, or a product of a build. Of a product, Text may be just the start.
type File struct {
	Name       string // with slashes
	Text       string
	Executable bool
}

// Options say what Infer has to find out, and what the machine offers.
type Options struct {
	BuildOnly  bool   // the commands that run the submission are known already
	CupRuntime string // the jar that parsers made by CUP need, if there is one
}

// A Plan says how to build and run a project.
type Plan struct {
	What  string // what was recognised, such as "a Cargo project"
	Build [][]string
	Run   []string // "FILE" stands for a case's program

	// Pick, if it is set, takes the place of Run. It is given the files that the build made.
	Pick  func(products []File) ([]string, error)
	Tools []string // the tools that Pick may name

	// Bypassed names a build file that the plan does not follow. If there is one, a
	// build that fails may fail for that reason.
	Bypassed string

	Env     map[string]string
	Extra   []File   // files that the commands need beside the sources
	Discard []string // folders that only the build needs
}

// ErrNoSource is the error for a submission that holds no program in any language.
var ErrNoSource = errors.New("there is no source file or build file")

// A system is a build tool, known by the names of its build file.
type system struct {
	files   []string // patterns
	sources []string // the build file counts only if a file has one of these extensions
	general bool     // it gives way to a language's own tool
	plan    func(t tree, file File, o Options) (Plan, error)
}

var systems = []system{
	{files: []string{"Cargo.toml"}, sources: []string{".rs"}, plan: cargo},
	{files: []string{"go.mod"}, sources: []string{".go"}, plan: goModule},
	{files: []string{"pom.xml"}, plan: maven},
	{files: []string{"dune-project"}, plan: dune},
	{files: []string{"package.json"}, sources: slices.Concat(javaScript, typeScript), plan: npm},
	{files: []string{"*.cabal", "package.yaml"}, sources: []string{".hs"}, plan: cabal},
	{files: makefiles, general: true, plan: makeProject},
	{files: []string{"CMakeLists.txt"}, general: true, plan: cmake},
}

var makefiles = []string{"GNUmakefile", "makefile", "Makefile"}

var otherBuildFiles = strings.Fields("build.gradle build.gradle.kts build.xml build.sbt meson.build configure.ac SConstruct " +
	"BUILD.bazel xmake.lua premake5.lua build.sh compile.sh justfile deno.json _tags")

// Infer recognises the project that files make up.
func Infer(files []File, o Options) (Plan, error) {
	t := newTree(files)
	found := t.buildFiles(o)
	if len(found) > 1 {
		return Plan{}, ambiguous("build file", found, func(b buildFile) string { return b.Name })
	}
	if len(found) == 1 {
		return found[0].plan(t.under(path.Dir(found[0].Name)), found[0].File, o)
	}
	p, err := loose(t, o)
	if other := t.named(otherBuildFiles...); len(other) > 0 {
		p.Bypassed = other[0].Name
	}
	return p, err
}

// AfterBuild is Infer for a project whose build commands are known already.
func AfterBuild(files []File, o Options) Plan {
	return pickProduct(newTree(files), Plan{What: "a project with its own build commands"}, o)
}

type buildFile struct {
	File
	system
}

// buildFiles lists the build files that have the best claim to the whole project.
func (t tree) buildFiles(o Options) (found []buildFile) {
	for _, s := range systems {
		seen := map[string]bool{}
		for _, f := range t.named(s.files...) {
			dir := path.Dir(f.Name)
			if !seen[dir] && t.isRoot(dir) && !strings.Contains(f.Text, "CMAKE generated file") &&
				(s.sources == nil || len(t.under(dir).withExtension(s.sources...)) > 0) {
				seen[dir] = true
				found = append(found, buildFile{f, s})
			}
		}
	}
	if len(found) == 0 {
		return nil
	}
	top := depth(slices.MinFunc(found, func(a, b buildFile) int { return depth(a.Name) - depth(b.Name) }).Name)
	found = prefer(found, func(b buildFile) bool { return depth(b.Name) == top })
	if slices.ContainsFunc(found, func(b buildFile) bool { return path.Dir(b.Name) != path.Dir(found[0].Name) }) {
		return found
	}
	isMakefile := func(b buildFile) bool { return slices.Contains(makefiles, path.Base(b.Name)) }
	if o.BuildOnly { // only a Makefile puts programs where an assignment's commands look for them
		found = prefer(found, isMakefile)
	}
	return prefer(prefer(found, func(b buildFile) bool { return !b.general }), isMakefile)
}

// isRoot reports whether a build file in dir would speak for the whole submission.
func (t tree) isRoot(dir string) bool {
	if dir == "." {
		return true
	}
	return !inSideFolder(dir+"/") && !slices.ContainsFunc(t.entries(), func(e entry) bool {
		return !isAside(e.Name) && !within(e.Name, dir)
	})
}

// prefer keeps the choices that pass the test, or all of them if none does.
func prefer[T any](choices []T, test func(T) bool) []T {
	if kept := filter(choices, test); len(kept) > 0 {
		return kept
	}
	return choices
}

func filter[T any](all []T, test func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(x T) bool { return !test(x) })
}

func ambiguous[T any](what string, choices []T, name func(T) string) error {
	const most = 8
	var names []string
	for _, c := range choices[:min(len(choices), most)] {
		names = append(names, name(c))
	}
	if len(choices) > most {
		names = append(names, fmt.Sprintf("and %d more", len(choices)-most))
	}
	return fmt.Errorf("there is more than one %s: %s", what, strings.Join(names, ", "))
}
