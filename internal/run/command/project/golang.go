package project

import (
	"path"
	"strings"
)

func goEntries(sources tree) tree {
	return matching(`(?m)^func main\(\)`)(sources).where(func(f File) bool { return !strings.HasSuffix(f.Name, "_test.go") })
}

func goModule(t tree, file File, o Options) (Plan, error) {
	dir := path.Dir(file.Name)
	words := []string{"go", "build"}
	if dir != "." {
		words = []string{"go", "-C", argument(dir), "build"}
	}
	p := Plan{What: "a Go module"}
	if o.BuildOnly {
		p.Build = [][]string{append(words, "-o", "bin/", "./...")}
		return p, nil
	}
	entries := goEntries(t.withExtension(".go"))
	main, err := only(prefer(entries, func(f File) bool { return !strings.Contains(f.Text, "go:build ignore") }), "Go file with a main function")
	if err != nil {
		return Plan{}, err
	}
	program := t.programName(main)
	pkg := "./" + path.Dir(strings.TrimPrefix(main.Name, dir+"/"))
	p.Build, p.Run = [][]string{append(words, "-o", program, strings.TrimSuffix(pkg, "/."))}, runProgram(path.Join(dir, program))
	return p, nil
}

// goPlan compiles main with the other files of its folder.
func goPlan(t tree, main File, _ Options) Plan {
	sources := t.withExtension(".go")
	entries := goEntries(sources)
	sources = sources.where(func(f File) bool {
		return f.Name == main.Name || path.Dir(f.Name) == path.Dir(main.Name) && !entries.has(f.Name) && !strings.HasSuffix(f.Name, "_test.go")
	})
	program := t.programName(main)
	return Plan{Build: [][]string{append([]string{"go", "build", "-o", program}, sources.arguments()...)}, Run: runProgram(program)}
}
