package golang

import (
	"go/ast"
	"maps"
	"slices"
	"strings"
)

// A slice is the part of a submission that one stage needs: all of its own
// file, and the declarations in other files that those refer to. Each slice is
// compiled alone, so a fault elsewhere cannot cost the stage anything.
type slice struct {
	own     *file
	files   []*file
	byName  map[string][]*decl
	methods map[string][]string // the "T.m" names of each type T
	kept    map[*decl]bool
}

func newSlice(own *file, files []*file, roots ...string) *slice {
	s := &slice{own: own, files: files, byName: map[string][]*decl{}, methods: map[string][]string{}, kept: map[*decl]bool{}}
	var start, initializers []*decl
	for _, f := range files {
		for _, d := range f.decls {
			if d.isFunc("main") { // ours takes its place
				continue
			}
			s.index(d)
			if f == own {
				start = append(start, d)
			} else if d.isFunc("init") || d.isVar() && d.calls {
				initializers = append(initializers, d)
			}
		}
	}
	for _, name := range roots {
		start = append(start, s.lookUp(name, own)...)
	}
	s.kept = s.reach(start...)
	s.keepInitializers(initializers)
	return s
}

func (s *slice) index(d *decl) {
	for _, name := range d.names {
		if name == "_" || name == "init" {
			continue
		}
		s.byName[name] = append(s.byName[name], d)
		if receiver, _, ok := strings.Cut(name, "."); ok {
			s.methods[receiver] = append(s.methods[receiver], name)
		}
	}
}

// lookUp finds what a name means in a file. If several files declare it, as an
// old copy does, the stage's own file comes first and then the file that uses the name.
func (s *slice) lookUp(name string, from *file) []*decl {
	all := s.byName[name]
	for _, f := range []*file{s.own, from} {
		if i := slices.IndexFunc(all, func(d *decl) bool { return d.file == f }); i >= 0 {
			return all[i : i+1]
		}
	}
	return all
}

// reach gives the declarations that start leads to.
func (s *slice) reach(start ...*decl) map[*decl]bool {
	found, entered := map[*decl]bool{}, map[*file]bool{}
	var todo []*decl
	add := func(decls []*decl) {
		for _, d := range decls {
			if !found[d] && !d.isFunc("main") {
				found[d], todo = true, append(todo, d)
			}
		}
	}
	for add(start); len(todo) > 0; todo = todo[1:] {
		d := todo[0]
		for name := range d.mentions {
			add(s.lookUp(name, d.file))
		}
		for _, name := range d.names {
			for _, method := range s.methods[name] {
				add(s.lookUp(method, d.file))
			}
		}
		// Only the compiler can tell which declarations use a dot import.
		if !entered[d.file] && d.file.hasDotImport() {
			add(d.file.decls)
		}
		entered[d.file] = true
	}
	return found
}

// keepInitializers adds those that may set a variable that is kept. Nothing
// refers to them by name, yet the stage would run differently without them.
func (s *slice) keepInitializers(candidates []*decl) {
	const most = 50 // beyond this, telling them apart is not worth the time
	if len(candidates) > most {
		maps.Copy(s.kept, s.reach(candidates...))
		return
	}
	reached := map[*decl]map[*decl]bool{}
	for _, d := range candidates {
		reached[d] = s.reach(d)
	}
	for grown := true; grown; {
		grown = false
		for _, d := range candidates {
			if !s.kept[d] && s.sharesVariable(reached[d]) {
				maps.Copy(s.kept, reached[d])
				grown = true
			}
		}
	}
}

func (s *slice) sharesVariable(decls map[*decl]bool) bool {
	for d := range decls {
		if s.kept[d] && d.isVar() {
			return true
		}
	}
	return false
}

// decls gives what is kept of f, in order.
func (s *slice) decls(f *file) []*decl {
	return slices.DeleteFunc(slices.Clone(f.decls), func(d *decl) bool { return !s.kept[d] })
}

// imports gives those of f's imports that go with what is kept of it. The
// stage's own file keeps one that nothing uses, since it does not compile.
func (s *slice) imports(f *file) []*ast.ImportSpec {
	kept := s.decls(f)
	return slices.DeleteFunc(slices.Clone(f.imports), func(spec *ast.ImportSpec) bool {
		name := importName(spec)
		uses := func(d *decl) bool { return d.packages[name] }
		if name == "." || slices.ContainsFunc(kept, uses) {
			return false
		}
		return f != s.own || slices.ContainsFunc(f.decls, uses)
	})
}

func (f *file) hasDotImport() bool {
	return slices.ContainsFunc(f.imports, func(spec *ast.ImportSpec) bool { return importName(spec) == "." })
}
