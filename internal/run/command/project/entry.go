package project

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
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

// otherSources are the extensions of languages that need a manifest.
var otherSources = strings.Fields(".adb .clj .cr .cs .d .dart .erl .ex .exs .f90 .fs .groovy .jl .kt .lisp .lua .m .nim " +
	".odin .pas .php .pl .r .rb .scala .scm .sh .sml .ss .swift .v .zig")

func matching(pattern string) func(tree) tree {
	re := regexp.MustCompile(pattern)
	return func(t tree) tree { return t.where(func(f File) bool { return re.MatchString(f.Text) }) }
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

var readsArguments = regexp.MustCompile(`\bargv\b|\barg\w*\s*(\[[^\]]|\.length)|os\.Args|flag\.|env::args|\bargs\(\)|getArgs|argparse|command-line|Arg\.parse`)

func isCalledMain(name string) bool {
	return slices.Contains([]string{"main", "__main__", "index"}, strings.ToLower(stem(name)))
}

// likeliest narrows the entry points of one language. A program that reads no
// arguments cannot open a case's file, so it gives way to one that does.
func likeliest(entries tree) tree {
	entries = prefer(entries, func(f File) bool { return !inSideFolder(f.Name) })
	entries = prefer(entries, func(f File) bool { return !isAside(f.Name) })
	entries = prefer(entries, func(f File) bool { return isCalledMain(f.Name) || readsArguments.MatchString(f.Text) })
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
		return nil, nil, t.noEntry()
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

func (t tree) noEntry() error {
	if foreign := t.withExtension(otherSources...); len(foreign) > 0 {
		return unknownLanguage(foreign[0])
	}
	for _, l := range languages {
		if len(t.withExtension(l.extensions...)) > 0 {
			return fmt.Errorf("no entry point was found in the %s sources", l.name)
		}
	}
	return ErrNoSource
}

func unknownLanguage(f File) error {
	return fmt.Errorf("%s is in a language whose commands cannot be inferred", f.Name)
}

// loose plans a project that has no build file.
func loose(t tree, o Options) (Plan, error) {
	l, entries, err := t.mainLanguage()
	if scripts := t.scripts(); err != nil && len(t.entries()) == 0 && len(scripts) == 1 {
		return Plan{What: "the script " + scripts[0].Name, Run: runProgram(scripts[0].Name)}, nil
	}
	if len(t.entries()) == 0 && len(t.scripts()) > 1 {
		if o.BuildOnly {
			return Plan{}, nil
		}
		err = ambiguous("script", t.scripts(), func(f File) string { return f.Name })
	}
	if err != nil {
		return Plan{}, err
	}
	if o.BuildOnly {
		return buildEach(t, l, entries, o), nil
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
func buildEach(t tree, l *language, entries tree, o Options) Plan {
	all := Plan{What: languageName(l, entries[0]) + " sources"}
	for _, main := range entries {
		p := l.plan(t, main, o)
		for _, words := range p.Build {
			if !slices.ContainsFunc(all.Build, func(done []string) bool { return slices.Equal(done, words) }) {
				all.Build = append(all.Build, words)
			}
		}
		all.Extra, all.Discard, all.Env = append(all.Extra, p.Extra...), p.Discard, p.Env
	}
	return all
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
