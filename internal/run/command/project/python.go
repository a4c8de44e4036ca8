package project

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

var (
	pythonGuard    = pattern.Lazy(`(?m)^if\s.*['"]__main__['"]`)
	pythonImport   = pattern.Lazy(`(?m)^[ \t]*((?:from[ \t]+[\w.]+[ \t]+)?import[ \t]+(?:\([^)]*\)|.*))`)
	pythonRelative = pattern.Lazy(`(?m)^[ \t]*from[ \t]+\.`)
	pythonModule   = pattern.Lazy(`(?m)^[ \t]*(?:from|import)[ \t]+(\w[\w.]*)`)
	pythonCall     = pattern.Lazy(`(?m)^(\w[\w.]*\(|(for|while|with|try|raise)\b)|^\S.*sys\.argv`)
	identifier     = pattern.Lazy(`\w+`)
)

// PythonImports lists every name in the import statements of a source.
func PythonImports(f File) []string {
	return identifier().FindAllString(strings.Join(tree{f}.captures(pythonImport), " "), -1)
}

// pythonEntries gives the files that guard a main part, and those that nothing
// imports and that do something when they are run.
func pythonEntries(sources tree) tree {
	roots := unused(sources, PythonImports)
	return sources.where(func(f File) bool {
		return stem(f.Name) != "__init__" &&
			(stem(f.Name) == "__main__" || pythonGuard().MatchString(f.Text) || roots.has(f.Name) && pythonCall().MatchString(f.Text))
	})
}

// pythonPlan runs main as a script, or as a module if its imports need that.
func pythonPlan(t tree, main File, _ Options) Plan {
	script := Plan{Run: []string{"python", argument(main.Name), "FILE"}}
	sources := t.withExtension(".py")
	dir := path.Dir(main.Name)
	imported := sources.under(dir).where(func(f File) bool { return f.Name == main.Name || !isAside(f.Name) }).captures(pythonModule)
	isRelative := pythonRelative().MatchString(main.Text)
	root, ok := importRoot(sources, dir, imported)
	switch {
	case ok:
	case dir == ".":
		return topPackage(sources, main, imported, isRelative, script)
	case !isRelative:
		return script
	default:
		root = path.Dir(dir)
		for root != "." && sources.has(path.Join(root, "__init__.py")) {
			root = path.Dir(root)
		}
	}
	script.Env = map[string]string{"PYTHONPATH": root}
	if isRelative || within(dir, root) && sources.has(path.Join(dir, "__init__.py")) {
		module := strings.ReplaceAll(strings.TrimPrefix(withoutExtension(main.Name), root+"/"), "/", ".")
		script.Run = []string{"python", "-m", strings.TrimSuffix(module, ".__main__"), "FILE"}
	}
	return script
}

// importRoot finds the folder above dir from which the sources import each other.
func importRoot(sources tree, dir string, imported []string) (string, bool) {
	resolves := func(root, module string) bool {
		name := path.Join(root, strings.ReplaceAll(module, ".", "/"))
		return sources.has(name+".py") || sources.has(name+"/__init__.py")
	}
	for root := dir; root != "."; {
		root = path.Dir(root)
		if slices.ContainsFunc(imported, func(module string) bool { return resolves(root, module) && !resolves(dir, module) }) {
			return root, true
		}
	}
	return "", false
}

// topPackage serves a package whose own folder was handed in, so that its name is
// lost. A stand-in of that name leads to the top folder.
func topPackage(sources tree, main File, imported []string, isRelative bool, script Plan) Plan {
	name := ""
	for _, module := range imported {
		first, rest, _ := strings.Cut(module, ".")
		if sources.has(rest+".py") && len(sources.under(first)) == 0 && (isRelative || sources.has("__init__.py") || stem(main.Name) == "__main__") &&
			!slices.Contains([]string{"os", "collections", "urllib", "html", "importlib", "email", "logging"}, first) {
			name = first
		}
	}
	if name == "" && !isRelative {
		return script
	}
	name = cmp.Or(name, "submission")
	standIn := "__path__ = ['.']\n"
	if sources.has("__init__.py") {
		standIn += "exec(compile(open('__init__.py', 'rb').read(), '__init__.py', 'exec'))\n"
	}
	return Plan{
		Extra: []File{{Name: name + "/__init__.py", Text: standIn}},
		Run:   []string{"python", "-m", name + "." + stem(main.Name), "FILE"},
	}
}
