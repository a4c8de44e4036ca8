package golang

import (
	_ "embed" // for mainSource
	"fmt"
	"go/ast"
	"slices"
	"strings"
	"text/template"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A role ties an Op to the student's file and type, and to its function in package guest.
type role struct {
	op                adapter.Op
	file, Type, Entry string
}

var roles = []role{
	{adapter.Lex, "lexer.go", "Lexer", "Lex"},
	{adapter.Parse, "parser.go", "Parser", "Parse"},
	{adapter.Run, "interpreter.go", "Interpreter", "Run"},
}

var (
	//go:embed main.go.tmpl
	mainSource   string
	mainTemplate = template.Must(template.New("main").Parse(mainSource))

	//go:embed reset.go.tmpl
	resetSource   string
	resetTemplate = template.Must(template.New("reset").Parse(resetSource))
)

// A submission is the student's Go files.
type submission struct {
	files   []*file
	problem string // why no stage can be built
}

func readSubmission(all []intake.File) (s submission) {
	size, names := 0, 0
	for _, f := range all {
		if !isSource(f) {
			continue
		}
		if size += len(f.Text); size > maxSource {
			return submission{problem: fmt.Sprintf("the Go files have more than %d bytes in all", maxSource)}
		}
		parsed := parseFile(f.Name, f.Text)
		s.files = append(s.files, parsed)
		names += len(parsed.imports)
		for _, d := range parsed.decls {
			names += max(len(d.names), 1)
		}
	}
	if names > maxNames {
		return submission{problem: fmt.Sprintf("the Go files have more than %d imports and package-level names", maxNames)}
	}
	return s
}

// plan gives the program of one stage, or why there is none. With reuse, the
// program serves many cases if that is safe.
func (s submission) plan(r role, reuse bool, importable func(path string) bool) (u unit, problem string) {
	i := slices.IndexFunc(s.files, func(f *file) bool { return f.name == r.file })
	switch {
	case s.problem != "":
		return u, s.problem
	case i < 0:
		return u, r.file + " is missing"
	case s.files[i].problem != "":
		return u, strings.TrimSpace(s.files[i].problem)
	}
	part := newSlice(s.files[i], s.files, r.Type, "New"+r.Type)
	var again *reset
	entry := "main"
	if reuse && part.isReusable() {
		again, entry = &reset{Guest: guestPath}, "_mousegradeAnswer"
	}
	main, problem := r.mainFile(part, entry)
	if problem != "" {
		return u, problem
	}
	u = unit{"main", map[string]string{"_main.go": main}}
	for _, f := range s.files {
		decls, imports := part.decls(f), part.imports(f)
		for _, spec := range imports {
			if len(decls) > 0 && !importable(importPath(spec)) {
				return u, fmt.Sprintf("%v: cannot import %s: only the standard library and %s can be used",
					f.lines.Position(spec.Pos()), spec.Path.Value, stagePath)
			}
		}
		if len(decls) > 0 {
			u.files[f.name] = f.render(imports, decls, again)
		}
	}
	if again != nil {
		var b strings.Builder
		_ = resetTemplate.Execute(&b, again) // neither the template nor the writer can fail
		u.files[resetFile] = b.String()
	}
	return u, ""
}

// explain adds the likely cause to a message about an undefined name.
func (s submission) explain(message string) string {
	if strings.Contains(message, "undefined") {
		for _, f := range s.files {
			message += "\n" + f.problem
		}
	}
	return strings.Join(strings.FieldsFunc(message, func(r rune) bool { return r == '\n' }), "\n")
}

// mainFile gives the function of that name, which makes the student's stage and hands it to
// package guest. The compiler's complaints about it point at their own file.
func (r role) mainFile(part *slice, name string) (text, problem string) {
	data := struct {
		role
		Name, Guest, Attach, Place     string
		Constructor, Fallible, Address bool
	}{role: r, Name: name, Guest: guestPath, Attach: attachPath, Address: true}

	var origin *decl
	if found := part.lookUp(r.Type, part.own); len(found) > 0 {
		origin = found[0]
	}
	if found := part.lookUp("New"+r.Type, part.own); len(found) > 0 {
		if fn, ok := found[0].node.(*ast.FuncDecl); ok && fn.Type.Params.NumFields() == 0 && fn.Type.Results.NumFields() > 0 {
			origin, data.Constructor = found[0], true
			data.Fallible = fn.Type.Results.NumFields() > 1
			data.Address = part.isConcrete(fn.Type.Results.List[0].Type)
		}
	}
	if origin == nil {
		return "", fmt.Sprintf("%s must declare a type %s that implements stage.%[2]s", r.file, r.Type)
	}
	data.Place = fmt.Sprintf("%s/%s:%d", sourceDir, origin.file.name, origin.file.lines.Line(origin.node.Pos()))
	var b strings.Builder
	_ = mainTemplate.Execute(&b, data) // neither the template nor the writer can fail
	return b.String(), ""
}

// isConcrete reports whether a type is one of the student's that is not an
// interface, so that a pointer to it has all of its methods.
func (s *slice) isConcrete(expr ast.Expr) bool {
	name, ok := expr.(*ast.Ident)
	return ok && len(s.methods[name.Name]) > 0
}
