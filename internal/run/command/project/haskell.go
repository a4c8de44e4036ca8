package project

import (
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

var (
	haskellMain   = pattern.Lazy(`(?m)^main\s*(::|=)`)
	haskellModule = pattern.Lazy(`(?m)^module\s+([\w.]+)`)
	cabalComment  = pattern.Lazy(`(?m)(^|\s)(--|#).*$`)
	cabalTests    = pattern.Lazy(`(?mi)^(test-suite|benchmarks?|tests)\b.*\n(?:[ \t].*\n|\n)*`)
	cabalField    = pattern.Lazy(`^(\s*)([\w-]+):(.*)`)
	cabalItem     = pattern.Lazy(`(?:^|[,\n])[\s-]*([A-Za-z][\w-]*)`)
)

func haskellEntries(sources tree) tree {
	entries := sources.where(func(f File) bool { return haskellMain().MatchString(f.Text) && path.Base(f.Name) != "Setup.hs" })
	return prefer(entries, func(f File) bool { return moduleOf(f) == "Main" })
}

func moduleOf(f File) string {
	if name := capture(haskellModule, f.Text); name != "" {
		return name
	}
	return "Main"
}

// haskellPlan lets GHC find the modules, in every folder at which a module's name starts.
func haskellPlan(t tree, main File, _ Options) (p Plan) {
	own := t.where(func(f File) bool { return f.Name == main.Name || !isTest(f.Name) })
	for _, generator := range [][2]string{{".x", "alex"}, {".y", "happy"}} {
		for _, f := range own.withExtension(generator[0]) {
			p.Build = append(p.Build, []string{generator[1], argument(f.Name)})
		}
	}
	var roots []string
	for _, f := range own.withExtension(".hs", ".x", ".y") {
		dir := path.Dir(f.Name)
		for range strings.Count(moduleOf(f), ".") {
			dir = path.Dir(dir)
		}
		roots = append(roots, "-i"+dir)
	}
	slices.Sort(roots)
	program := t.programName(main)
	const out = "ghc-out"
	p.Build = append(p.Build, slices.Concat(
		[]string{"ghc", "-v0", "-w", "-O", "-outputdir", path.Join(out, program), "-main-is", moduleOf(main), "-o", program},
		slices.Compact(roots), []string{argument(main.Name)},
	))
	p.Run, p.Discard = runProgram(program), []string{out}
	return p
}

// cabal takes the packages and the extensions from the description of a Cabal or
// Stack project, and calls GHC itself. Those tools cannot work without their index.
func cabal(t tree, file File, o Options) (Plan, error) {
	text := cabalTests().ReplaceAllString(cabalComment().ReplaceAllString(file.Text, "")+"\n", "")
	var flags []string
	for _, name := range fieldItems(text, "build-depends", "dependencies") {
		if !slices.Contains(fieldItems(text, "name"), name) && !strings.Contains(text, "library "+name) {
			flags = append(flags, "-package="+name)
		}
	}
	for _, name := range slices.Concat(fieldItems(text, "default-language", "language"), fieldItems(text, "default-extensions")) {
		flags = append(flags, "-X"+name)
	}
	p, err := loose(t.withExtension(".hs", ".x", ".y"), o)
	for i, words := range p.Build {
		if words[0] == "ghc" {
			p.Build[i] = slices.Insert(words, 1, flags...)
		}
	}
	if t.mentions("import Paths_") { // only Cabal makes that module
		p.Bypassed = file.Name
	}
	p.What = "a Haskell package with " + file.Name
	return p, err
}

// fieldItems lists the names in the given fields, each once. A field goes on over
// the lines that are indented further, or that are items of a YAML list.
func fieldItems(text string, fields ...string) (items []string) {
	var values strings.Builder
	indent := -1
	for line := range strings.Lines(text) {
		rest := strings.TrimLeft(line, " \t")
		if match := cabalField().FindStringSubmatch(line); match != nil && slices.Contains(fields, strings.ToLower(match[2])) {
			indent = len(match[1])
			values.WriteString(match[3] + "\n")
		} else if indent >= 0 && (len(line)-len(rest) > indent || strings.HasPrefix(rest, "- ") || rest == "\n") {
			values.WriteString(line)
		} else {
			indent = -1
		}
	}
	for _, item := range (tree{{Text: values.String()}}).captures(cabalItem) {
		if !slices.Contains(items, item) {
			items = append(items, item)
		}
	}
	return items
}
