package project

import (
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

func makeProject(t tree, file File, o Options) (Plan, error) {
	words := []string{"make"}
	if dir := path.Dir(file.Name); dir != "." {
		words = append(words, "-C", argument(dir))
	}
	// A Makefile beside scripts often has only chores, and its first one is no build.
	switch targets := makeTargets(file.Text); {
	case len(targets) == 0 || !chore().MatchString(targets[0]):
	case slices.Contains(targets, "all"):
		words = append(words, "all")
	case slices.Contains(targets, "build"):
		words = append(words, "build")
	default:
		if i := slices.IndexFunc(targets, func(name string) bool { return !chore().MatchString(name) }); i >= 0 && t.isCompiled() {
			words = append(words, argument(targets[i]))
		} else if p, err := loose(t, o); err == nil {
			return p, nil
		}
	}
	return pickProduct(t, Plan{What: "a project with " + file.Name, Build: [][]string{words}}, o), nil
}

var (
	chore    = pattern.Lazy(`^(run|repl|tests?|check|clean|help|lint|fmt|format|install|init|venv|setup|typecheck|mypy|docs?|zip|submit)$`)
	makeRule = pattern.Lazy(`(?m)^([^\s#:=.][^#:=\n]*|\./[^#:=\n]*)::?(?:[^=:]|$)`)
)

// makeTargets lists the targets of a Makefile's rules as they are written, in their order.
func makeTargets(makefile string) (targets []string) {
	for _, names := range (tree{{Text: makefile}}).captures(makeRule) {
		targets = append(targets, strings.Fields(names)...)
	}
	return targets
}

func (t tree) isCompiled() bool {
	l, entries, err := t.mainLanguage()
	return err != nil || len(l.plan(t, entries[0], Options{}).Build) > 0
}

func cmake(t tree, file File, o Options) (Plan, error) {
	dir := path.Dir(file.Name)
	out := argument(path.Join(dir, "build"))
	if t.has(out) {
		out += "-cmake"
	}
	return pickProduct(t, Plan{What: "a CMake project", Build: [][]string{
		// Cases run in another folder, so a program must find its libraries by a relative path.
		{"cmake", "-S", argument(dir), "-B", out, "-DBUILD_TESTING=OFF", "-DCMAKE_BUILD_RPATH_USE_ORIGIN=ON"},
		{"cmake", "--build", out},
	}}, o), nil
}

// pickProduct completes a plan whose build does not say in advance what it makes.
// The program is the executable that the build leaves. If there is none, it is the
// entry point of a language that needs none.
func pickProduct(t tree, p Plan, o Options) Plan {
	for _, pair := range [][2]string{{".java", "java"}, {".py", "python"}, {".js", "node"}, {".ts", "node"}, {".rkt", "racket"}} {
		if len(t.withExtension(pair[0])) > 0 {
			p.Tools = append(p.Tools, pair[1])
		}
	}
	p.Pick = func(products []File) ([]string, error) {
		made := newTree(products)
		if programs := made.programs(); len(programs) > 0 {
			return pickProgram(programs)
		}
		if len(made.withExtension(".class", ".jar")) > 0 {
			return pickClass(t, made, o)
		}
		all := newTree(slices.Concat(t.where(func(f File) bool { return !made.has(f.Name) }), made))
		run, err := loose(all, Options{})
		switch {
		case err != nil && !errors.Is(err, ErrNoSource):
			return nil, err
		case err != nil || len(run.Extra) > 0 || len(run.Build) > 0 && run.Run[0] != "racket":
			return nil, errors.New("the build made no program")
		}
		return run.withEnv(), nil
	}
	return p
}

// withEnv gives the plan's command with its variables in front.
func (p Plan) withEnv() []string {
	if dir, ok := p.Env["PYTHONPATH"]; ok {
		return append([]string{"env", "PYTHONPATH=" + dir}, p.Run...)
	}
	return p.Run
}

var library = pattern.Lazy(`\.(so(\.\d+)*|dylib|dll|cmxs|o|a)$`)

// programs gives the products that can be started.
func (t tree) programs() tree {
	return t.where(func(f File) bool {
		return f.Executable && !library().MatchString(f.Name) && (IsNative(f.Text) || strings.HasPrefix(f.Text, "#!"))
	})
}

func pickProgram(programs tree) ([]string, error) {
	programs = prefer(programs, func(f File) bool { return !isAside(f.Name) })
	programs = prefer(programs, func(f File) bool { return !strings.Contains(strings.ToLower(f.Name), "debug") })
	// A build often copies its program to the top.
	programs = filter(programs, func(f File) bool {
		return !slices.ContainsFunc(programs, func(other File) bool {
			return path.Base(other.Name) == path.Base(f.Name) && depth(other.Name) < depth(f.Name)
		})
	})
	if programs = prefer(programs, func(f File) bool { return isCalledMain(f.Name) }); len(programs) > 1 {
		return nil, ambiguous("program that the build made", programs, func(f File) string { return f.Name })
	}
	return runProgram(programs[0].Name), nil
}

// IsNative reports whether text starts as machine code does on Linux, macOS or Windows.
func IsNative(text string) bool {
	return slices.ContainsFunc([]string{"\x7fELF", "\xcf\xfa\xed\xfe", "\xca\xfe\xba\xbe\x00\x00\x00\x02", "MZ\x90\x00", "MZx\x00"}, func(magic string) bool {
		return strings.HasPrefix(text, magic)
	})
}
