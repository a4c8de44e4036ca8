package project

import (
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

var (
	ocamlStart     = pattern.Lazy(`(?m)^let\s+(\(\)|_)\s*=|Sys\.argv|^\s*main\s*\(\)`)
	ocamlModule    = pattern.Lazy(`\b([A-Z]\w*)`)
	ocamlName      = pattern.Lazy(`^(\w[\w.-]*/)*\w+\.\w+$`)
	duneExecutable = pattern.Lazy(`(?s)\(executables?\s.*?\(names?\s+([^)]+)\)`)
)

func ocamlEntries(sources tree) tree {
	return unused(sources, func(f File) (names []string) {
		for _, module := range (tree{f}).captures(ocamlModule) {
			names = append(names, module, strings.ToLower(module[:1])+module[1:])
		}
		return names
	}).where(func(f File) bool { return ocamlStart().MatchString(f.Text) })
}

// ocamlPlan leaves the order of the modules to ocamldep. The names go through a
// shell, so only those that OCaml accepts as modules are used.
func ocamlPlan(t tree, main File, _ Options) (p Plan) {
	entries := ocamlEntries(t.withExtension(".ml"))
	parts := t.withExtension(".ml", ".mli", ".mll", ".mly").where(func(f File) bool {
		isOther := slices.ContainsFunc(entries, func(e File) bool { return withoutExtension(e.Name) == withoutExtension(f.Name) })
		return ocamlName().MatchString(f.Name) && (stem(f.Name) == stem(main.Name) || !isOther && !isTest(f.Name))
	})
	var units, folders []string
	for _, f := range parts {
		switch base := withoutExtension(f.Name); path.Ext(f.Name) {
		case ".mll":
			p.Build, units = append(p.Build, []string{"ocamllex", "-q", f.Name}), append(units, base+".ml")
		case ".mly":
			p.Build, units = append(p.Build, []string{"menhir", f.Name}), append(units, base+".mli", base+".ml")
		default:
			units = append(units, f.Name)
		}
	}
	slices.Sort(units)
	for _, dir := range parts.folders() {
		folders = append(folders, "-I", dir)
	}
	program := "main"
	if ocamlName().MatchString(main.Name) {
		program = t.programName(main)
	}
	compile := slices.Concat([]string{"ocamlopt", "-w", "-a", "-o", program}, folders)
	for _, library := range []string{"Str", "Unix"} {
		if name := strings.ToLower(library); parts.mentions(library) {
			compile = append(compile, "-I", "+"+name, name+".cmxa")
		}
	}
	sorted := "$(ocamldep -sort " + strings.Join(slices.Concat(folders, slices.Compact(units)), " ") + ")"
	p.Build, p.Run = append(p.Build, []string{"sh", "-c", strings.Join(append(compile, sorted), " ")}), runProgram(program)
	return p
}

// dune builds the programs alone, so that the libraries of the tests are not needed.
// The release profile keeps warnings from being errors.
func dune(t tree, file File, o Options) (Plan, error) {
	root := path.Dir(file.Name)
	var programs tree
	for _, f := range t.named("dune") {
		for _, name := range strings.Fields(strings.Join(tree{f}.captures(duneExecutable), " ")) {
			programs = append(programs, File{Name: path.Join(path.Dir(strings.TrimPrefix(f.Name, root+"/")), name+".exe")})
		}
	}
	p := Plan{What: "a dune project"}
	if programs = prefer(programs, func(f File) bool { return !isAside(f.Name) }); !o.BuildOnly {
		main, err := only(programs, "executable in the dune files")
		if err != nil {
			return Plan{}, err
		}
		programs, p.Run = tree{main}, runProgram(path.Join(root, "_build/default", main.Name))
	}
	p.Build = [][]string{append([]string{"dune", "build", "--root", argument(root), "--profile", "release"}, programs.arguments()...)}
	return p, nil
}
