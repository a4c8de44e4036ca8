package project

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

// A language says how to find entry points in loose sources, and how to build one.
type language struct {
	name       string
	extensions []string
	entries    func(sources tree) tree
	plan       func(t tree, main File, o Options) Plan
}

// An entry is a source file at which a program starts.
type entry struct {
	File
	language *language
}

var languages = []*language{
	{"C or C++", slices.Concat(cSources, cppSources, flexSources, bisonSources), cEntries, cPlan},
	{"Java", []string{".java", ".cup", ".flex", ".jflex"}, javaEntries, javaPlan},
	{"Rust", []string{".rs"}, matching(`(?m)^\s*(pub )?fn main\s*\(`), rustPlan},
	{"Go", []string{".go"}, goEntries, goPlan},
	{"Python", []string{".py"}, pythonEntries, pythonPlan},
	{"JavaScript or TypeScript", slices.Concat(javaScript, typeScript), nodeEntries, nodePlan},
	{"OCaml", []string{".ml"}, ocamlEntries, ocamlPlan},
	{"Haskell", []string{".hs"}, haskellEntries, haskellPlan},
	{"Racket", []string{".rkt"}, racketEntries, racketPlan},
}

// These are the extensions of languages that need a manifest.
var (
	otherCompiled = strings.Fields(".adb .cr .cs .d .erl .f90 .fs .kt .m .nim .odin .pas .scala .sml .swift .v .zig")
	otherSources  = append(strings.Fields(".clj .dart .ex .exs .groovy .jl .lisp .lua .php .pl .r .rb .scm .sh .ss"), otherCompiled...)
)

func matching(expression string) func(tree) tree {
	re := pattern.Lazy(expression)
	return func(t tree) tree { return t.where(func(f File) bool { return re().MatchString(f.Text) }) }
}

// unused gives the sources whose names no other source imports. What tests import does not count.
func unused(sources tree, imports func(File) []string) tree {
	used := map[string]bool{}
	for _, f := range prefer(sources, func(f File) bool { return !isAside(f.Name) }) {
		for _, name := range imports(f) {
			used[name] = used[name] || name != stem(f.Name)
		}
	}
	return sources.where(func(f File) bool { return !used[stem(f.Name)] })
}

func (t tree) entries() (found []entry) {
	for _, l := range languages {
		for _, f := range l.entries(t.withExtension(l.extensions...)) {
			found = append(found, entry{f, l})
		}
	}
	return found
}

var readsArguments = pattern.Lazy(`\bargv\b|\barg\w*\s*(\[[^\]]|\.length)|os\.Args|flag\.|env::args|\bargs\(\)|getArgs|argparse|command-line|Arg\.parse`)

func isCalledMain(name string) bool {
	return slices.Contains([]string{"main", "__main__", "index"}, strings.ToLower(stem(name)))
}

// likeliest narrows the entry points of one language. A program that reads no
// arguments cannot open a case's file, so it gives way to one that does.
func likeliest(entries tree) tree {
	entries = prefer(entries, func(f File) bool { return !inSideFolder(f.Name) })
	entries = prefer(entries, func(f File) bool { return !isAside(f.Name) })
	entries = prefer(entries, func(f File) bool { return isCalledMain(f.Name) || readsArguments().MatchString(f.Text) })
	return prefer(entries, func(f File) bool { return isCalledMain(f.Name) })
}

// only gives the one likeliest entry point.
func only(entries tree, what string) (File, error) {
	switch entries = likeliest(entries); len(entries) {
	case 0:
		return File{}, fmt.Errorf("no %s was found", what)
	case 1:
		return entries[0], nil
	}
	return File{}, ambiguous(what, entries, func(f File) string { return f.Name })
}

// mainLanguage gives the language that the program is in, and its entry points.
// Helper scripts in other languages are told apart by their names and their size.
func (t tree) mainLanguage() (*language, tree, error) {
	entries := prefer(t.entries(), func(e entry) bool { return !isAside(e.Name) })
	if len(entries) == 0 {
		return t.soleSource()
	}
	own := tree(prefer(t, func(f File) bool { return !isAside(f.Name) }))
	sizes, largest := map[*language]int{}, 0
	for _, e := range entries {
		if _, ok := sizes[e.language]; !ok {
			sizes[e.language] = own.withExtension(e.language.extensions...).size()
			largest = max(largest, sizes[e.language])
		}
	}
	const helperShare = 5 // a language with less than a fifth of the largest one's code only helps
	if foreign := own.withExtension(otherSources...); foreign.size() > helperShare*largest && len(foreign) > 1 {
		return nil, nil, unknownLanguage(foreign[0])
	}
	entries = filter(entries, func(e entry) bool { return helperShare*sizes[e.language] >= largest })
	var files tree
	for _, e := range entries {
		if e.language != entries[0].language {
			return nil, nil, ambiguous("entry point", entries, func(e entry) string { return e.Name })
		}
		files = append(files, e.File)
	}
	return entries[0].language, files, nil
}

// soleSource is for a project in which nothing looks like an entry point. If it has
// one source, that is the program.
func (t tree) soleSource() (*language, tree, error) {
	if foreign := t.withExtension(otherSources...); len(foreign) > 0 {
		return nil, nil, unknownLanguage(foreign[0])
	}
	var sources []entry
	for _, l := range languages {
		for _, f := range t.withExtension(l.extensions...) {
			sources = append(sources, entry{f, l})
		}
	}
	switch len(sources) {
	case 0:
		return nil, nil, ErrNoSource
	case 1:
		return sources[0].language, tree{sources[0].File}, nil
	}
	return nil, nil, fmt.Errorf("no entry point was found in the %s sources", sources[0].language.name)
}

func unknownLanguage(f File) error {
	return fmt.Errorf("%s is in a language whose commands cannot be inferred", f.Name)
}

// loose plans a project that has no build file.
func loose(t tree, o Options) (Plan, error) {
	if o.BuildOnly {
		return buildEach(t, o)
	}
	if scripts := t.scripts(); len(scripts) > 0 && len(t.entries()) == 0 {
		script, err := only(scripts, "script")
		return Plan{What: "the script " + script.Name, Run: runProgram(script.Name)}, err
	}
	l, entries, err := t.mainLanguage()
	if err != nil {
		return Plan{}, err
	}
	main, err := only(entries, "entry point")
	if err != nil {
		return Plan{}, err
	}
	p := l.plan(t, main, o)
	p.What = fmt.Sprintf("%s sources that start at %s", languageName(l, main), main.Name)
	return p, nil
}

// buildEach builds every entry point, since each can be a stage of its own.
func buildEach(t tree, o Options) (Plan, error) {
	entries := prefer(t.entries(), func(e entry) bool { return !isAside(e.Name) })
	if foreign := t.withExtension(otherCompiled...); len(entries) == 0 && len(foreign) > 0 {
		return Plan{}, unknownLanguage(foreign[0])
	}
	all := Plan{What: "loose sources", Env: map[string]string{}}
	for _, e := range entries {
		p := e.language.plan(t, e.File, o)
		for _, words := range p.Build {
			if !slices.ContainsFunc(all.Build, func(done []string) bool { return slices.Equal(done, words) }) {
				all.Build = append(all.Build, words)
			}
		}
		all.Extra, all.Discard = append(all.Extra, p.Extra...), append(all.Discard, p.Discard...)
		maps.Copy(all.Env, p.Env)
	}
	return all, nil
}

func languageName(l *language, main File) string {
	first, second, _ := strings.Cut(l.name, " or ")
	if slices.Contains(slices.Concat(cppSources, typeScript), path.Ext(main.Name)) {
		return second
	}
	return first
}

func (t tree) scripts() tree {
	return t.where(func(f File) bool { return strings.HasPrefix(f.Text, "#!") && !isAside(f.Name) })
}

// programName names what is compiled from main, so that it is no source or folder.
func (t tree) programName(main File) string {
	name := strings.TrimLeft(stem(main.Name), "-@+")
	for name == "" || t.has(name) || len(t.under(name)) > 0 {
		name += "_"
	}
	return name
}

func runProgram(name string) []string { return []string{"./" + name, "FILE"} }
