package project

import (
	"encoding/json"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

var (
	javaScript = []string{".js", ".mjs", ".cjs"}
	typeScript = []string{".ts", ".mts", ".cts"}

	nodeImport = pattern.Lazy(`(?:\bfrom|\bimport|\brequire)\s*\(?\s*['"]([^'"]+)['"]`)
	nodeStart  = pattern.Lazy(`^node\s+(?:-\S+\s+)*([^\s;&|]+)\s*$`)
	needsESM   = pattern.Lazy(`(?m)\bimport\.meta\b|^(?:(?:const|let) .*= *)?await\b`)
)

// nodeEntries passes over JavaScript that may have been compiled from the TypeScript beside it.
func nodeEntries(sources tree) tree {
	typed := sources.withExtension(typeScript...)
	sources = sources.where(func(f File) bool {
		return !strings.HasSuffix(f.Name, ".d.ts") &&
			(typed.has(f.Name) || !slices.ContainsFunc(typed, func(ts File) bool { return stem(ts.Name) == stem(f.Name) }))
	})
	found := sources.where(func(f File) bool { return strings.Contains(f.Text, "argv") && !inSideFolder(f.Name) })
	if found = prefer(found, func(f File) bool { return !isAside(f.Name) }); len(found) > 0 {
		sources = slices.Concat(found, sources.where(func(f File) bool { return isCalledMain(f.Name) && !found.has(f.Name) }))
		return prefer(unused(sources, nodeImports), func(f File) bool { return found.has(f.Name) })
	}
	return unused(sources, nodeImports)
}

func nodeImports(f File) (names []string) {
	for _, name := range (tree{f}).captures(nodeImport) {
		names = append(names, stem(name))
	}
	return names
}

// nodePlan compiles TypeScript without checking types, as the tools that run it
// directly do. So it needs no package of type declarations.
func nodePlan(t tree, main File, _ Options) Plan {
	if !slices.Contains(typeScript, path.Ext(main.Name)) {
		return Plan{Run: []string{"node", argument(main.Name), "FILE"}}
	}
	const out = "tsc-out"
	module, kind := "commonjs", "commonjs"
	if needsESM().MatchString(main.Text) {
		module, kind = "es2022", "module"
	}
	config := "tsconfig." + stem(main.Name) + ".mousegrade.json"
	text, _ := json.Marshal(map[string]any{ // strings and booleans always encode
		"files": []string{main.Name},
		"compilerOptions": map[string]any{
			"noCheck": true, "target": "es2022", "module": module, "esModuleInterop": true, "allowJs": true, "resolveJsonModule": module == "commonjs",
			"useDefineForClassFields":         t.named("tsconfig.json").mentions(`"useDefineForClassFields": true`),
			"rewriteRelativeImportExtensions": true, "types": []string{}, "rootDir": ".", "outDir": out,
		},
	})
	compiled := withoutExtension(main.Name) + strings.Replace(path.Ext(main.Name), "ts", "js", 1)
	return Plan{
		Extra: []File{{Name: config, Text: string(text)}, {Name: out + "/package.json", Text: `{"type": "` + kind + `"}`}},
		Build: [][]string{{"tsc", "-p", config}},
		Run:   []string{"node", path.Join(out, compiled), "FILE"},
	}
}

type packageFile struct {
	Main            string
	Bin             any // a path, or paths by name
	Scripts         map[string]string
	Dependencies    map[string]string
	DevDependencies map[string]string
}

// programs lists the JavaScript files that the package says it starts at, the likeliest first.
func (p packageFile) programs() (names []string) {
	switch bin := p.Bin.(type) {
	case string:
		names = append(names, bin)
	case map[string]any:
		if values := slices.Collect(maps.Values(bin)); len(values) == 1 {
			name, _ := values[0].(string)
			names = append(names, name)
		}
	}
	return filter(append(names, capture(nodeStart, p.Scripts["start"])), func(name string) bool {
		return name != "" && !slices.Contains(typeScript, path.Ext(name))
	})
}

// npm runs the package's own build if the package names the program that comes of it.
// Otherwise the sources are treated as loose ones, and need no development tools.
func npm(t tree, file File, o Options) (Plan, error) {
	var pkg packageFile
	_ = json.Unmarshal([]byte(file.Text), &pkg) // what cannot be read is not used
	dir := path.Dir(file.Name)
	command := func(words ...string) []string {
		if dir != "." {
			words = append(words, "--prefix", argument(dir))
		}
		return append([]string{"npm"}, words...)
	}
	install := command("install")
	if t.has(path.Join(dir, "package-lock.json")) {
		install = command("ci")
	}
	hasBuild := pkg.Scripts["build"] != ""
	programs := filter(pkg.programs(), func(name string) bool {
		return hasBuild || t.has(path.Join(dir, name)) && len(t.withExtension(typeScript...)) == 0
	})
	p := Plan{What: "an npm package"}
	switch {
	case hasBuild && (len(programs) > 0 || o.BuildOnly):
		if len(pkg.Dependencies)+len(pkg.DevDependencies) > 0 {
			p.Build = append(p.Build, install)
		}
		p.Build = append(p.Build, command("run", "build"))
	case len(programs) == 0:
		var err error
		if p, err = looseInPackage(t, path.Join(dir, pkg.Main), o); err != nil {
			return Plan{}, err
		}
		fallthrough
	default:
		if t.importsAny(pkg.Dependencies) {
			p.Build = slices.Insert(p.Build, 0, append(install, "--omit=dev"))
		} else if t.importsAny(pkg.DevDependencies) {
			p.Build = slices.Insert(p.Build, 0, install)
		}
	}
	if len(programs) > 0 {
		p.Run = []string{"node", argument(path.Join(dir, programs[0])), "FILE"}
	}
	return p, nil
}

// looseInPackage lets the package's main file decide between entry points.
func looseInPackage(t tree, main string, o Options) (Plan, error) {
	p, err := loose(t, o)
	if named := t.where(func(f File) bool { return f.Name == main }); err != nil && len(named) == 1 {
		p, err = nodePlan(t, named[0], o), nil
		p.What = "an npm package"
	}
	return p, err
}

// importsAny reports whether the program, apart from its tests and helpers, uses one of the packages.
func (t tree) importsAny(packages map[string]string) bool {
	sources := t.withExtension(slices.Concat(javaScript, typeScript)...).where(func(f File) bool { return !isAside(f.Name) })
	return slices.ContainsFunc(sources.captures(nodeImport), func(name string) bool {
		for ; name != "." && name != "/"; name = path.Dir(name) {
			if _, ok := packages[name]; ok {
				return true
			}
		}
		return false
	})
}
