package golang

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/intake"
)

const (
	maxSource = 1 << 20 // bytes in all the Go files of a submission
	maxNames  = 5000    // its imports and package-level names
	maxErrors = 10
)

var (
	// Files in other folders are other packages, which cannot be imported.
	goFile    = regexp.MustCompile(`^[\pL\pN][\pL\pN_.() -]*\.go$`)
	ignored   = regexp.MustCompile(`(?m)^//go:build ignore\s*$`)
	directive = regexp.MustCompile(`^(//|/\*)(go:|line )`)
	refused   = regexp.MustCompile(`^//go:(embed|linkname|cgo_\w+)`)
	version   = regexp.MustCompile(`/v\d+$`)
)

// A file is one of the student's source files.
type file struct {
	name    string
	text    string // with its directives made plain comments
	lines   *token.File
	imports []*ast.ImportSpec
	decls   []*decl
	problem string // why it cannot be compiled as a whole
}

// A decl is a top-level declaration other than an import.
type decl struct {
	file     *file
	node     ast.Decl
	names    []string        // what it declares; "T.m" for a method
	mentions map[string]bool // the names that it may refer to
	packages map[string]bool // the names that it may use as packages
	calls    bool
}

func isSource(f intake.File) bool {
	return goFile.MatchString(f.Name) && !strings.HasSuffix(f.Name, "_test.go") && (f.Expected || !ignored.MatchString(f.Text))
}

// parseFile keeps the well-formed declarations of a file with syntax errors, since
// another stage may need no more than those.
func parseFile(name, text string) *file {
	f := &file{name: name}
	f.disarm(text)
	fset := token.NewFileSet()
	tree, err := parser.ParseFile(fset, name, f.text, parser.SkipObjectResolution)
	f.lines = fset.File(tree.FileStart)
	var list scanner.ErrorList
	if errors.As(err, &list) {
		for _, e := range list[:min(len(list), maxErrors)] {
			f.problem += e.Error() + "\n"
		}
	}
	f.imports = tree.Imports
	for _, node := range tree.Decls {
		if gen, ok := node.(*ast.GenDecl); ok && gen.Tok == token.IMPORT {
			continue
		}
		if err == nil || f.parsesAlone(node) {
			f.decls = append(f.decls, newDecl(f, node))
		}
	}
	return f
}

// disarm turns compiler directives into plain comments of the same length.
func (f *file) disarm(text string) {
	source := []byte(text)
	lines := token.NewFileSet().AddFile(f.name, -1, len(source))
	var s scanner.Scanner
	s.Init(lines, []byte(text), nil, scanner.ScanComments)
	for {
		pos, tok, literal := s.Scan()
		if tok == token.EOF {
			f.text = string(source)
			return
		}
		if tok != token.COMMENT || !directive.MatchString(literal) {
			continue
		}
		if name := refused.FindString(literal); name != "" && f.problem == "" {
			f.problem = fmt.Sprintf("%v: %s cannot be used in a submission\n", lines.PositionFor(pos, false), name)
		}
		source[lines.Offset(pos)+2] = ' '
	}
}

func (f *file) parsesAlone(node ast.Decl) bool {
	from, to := f.lines.Offset(node.Pos()), f.lines.Offset(node.End())
	if from >= to {
		return false
	}
	alone, err := parser.ParseFile(token.NewFileSet(), "", "package p;"+f.text[from:to], parser.SkipObjectResolution)
	return err == nil && len(alone.Decls) == 1
}

func newDecl(f *file, node ast.Decl) *decl {
	d := &decl{file: f, node: node, names: declared(node), mentions: map[string]bool{}, packages: map[string]bool{}}
	ast.Inspect(node, d.visit)
	return d
}

// visit leaves out the names of fields, methods and parameters. A local
// variable counts as a mention, which at worst keeps a declaration too many.
func (d *decl) visit(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.Ident:
		d.mentions[n.Name] = true
	case *ast.CallExpr:
		d.calls = true
	case *ast.SelectorExpr:
		if name, ok := n.X.(*ast.Ident); ok {
			d.packages[name.Name] = true
		}
		ast.Inspect(n.X, d.visit)
		return false
	case *ast.Field:
		ast.Inspect(n.Type, d.visit)
		return false
	case *ast.FuncDecl:
		if n.Recv != nil {
			ast.Inspect(n.Recv, d.visit)
		}
		ast.Inspect(n.Type, d.visit)
		if n.Body != nil {
			ast.Inspect(n.Body, d.visit)
		}
		return false
	}
	return true
}

func declared(node ast.Decl) (names []string) {
	switch n := node.(type) {
	case *ast.FuncDecl:
		if n.Recv == nil || len(n.Recv.List) == 0 {
			return []string{n.Name.Name}
		}
		for part := range ast.Preorder(n.Recv.List[0].Type) {
			if receiver, ok := part.(*ast.Ident); ok {
				return []string{receiver.Name + "." + n.Name.Name}
			}
		}
	case *ast.GenDecl:
		for _, spec := range n.Specs {
			switch s := spec.(type) {
			case *ast.TypeSpec:
				names = append(names, s.Name.Name)
			case *ast.ValueSpec:
				for _, name := range s.Names {
					names = append(names, name.Name)
				}
			}
		}
	}
	return names
}

func (d *decl) isVar() bool {
	gen, ok := d.node.(*ast.GenDecl)
	return ok && gen.Tok == token.VAR
}

func (d *decl) isFunc(name string) bool {
	fn, ok := d.node.(*ast.FuncDecl)
	return ok && fn.Recv == nil && fn.Name.Name == name
}

func importPath(spec *ast.ImportSpec) string {
	p, _ := strconv.Unquote(spec.Path.Value) // a malformed one is refused as empty
	return p
}

// importName gives the name of an import. Every package that can be imported is named after its path.
func importName(spec *ast.ImportSpec) string {
	if spec.Name != nil {
		return spec.Name.Name
	}
	return path.Base(version.ReplaceAllString(importPath(spec), ""))
}

// importsOf lists the imports of a file that is known to be well formed.
func importsOf(text string) (paths []string) {
	tree, _ := parser.ParseFile(token.NewFileSet(), "", text, parser.ImportsOnly)
	for _, spec := range tree.Imports {
		paths = append(paths, importPath(spec))
	}
	return paths
}
