package golang

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

// render gives a file of package main with the chosen parts of f, which count
// their loop turns, gotos and calls. Line directives keep every position, for
// the compiler's messages and for tracebacks.
func (f *file) render(imports []*ast.ImportSpec, decls []*decl) string {
	var b strings.Builder
	b.WriteString("package main\n")
	for _, spec := range imports {
		b.WriteString("import ")
		f.copy(&b, spec.Pos(), spec.End())
		b.WriteString("\n")
	}
	for _, d := range decls {
		from := d.node.Pos()
		for _, p := range probes(d.node) {
			f.copy(&b, from, p.at)
			fmt.Fprintf(&b, " %s(%q, %d);", p.counter, f.name, f.lines.Line(p.of))
			from = p.at
		}
		f.copy(&b, from, d.node.End())
		b.WriteString("\n")
	}
	return b.String()
}

func (f *file) copy(b *strings.Builder, from, to token.Pos) {
	place := f.lines.Position(from)
	fmt.Fprintf(b, "/*line %s/%s:%d:%d*/%s", sourceDir, f.name, place.Line, place.Column, f.text[place.Offset:f.lines.Offset(to)])
}

// A probe is a call to one of the counters in main.go.tmpl.
type probe struct {
	at, of  token.Pos // where it goes, and what it counts
	counter string
}

func probes(root ast.Node) (all []probe) {
	enter := func(node ast.Node, body *ast.BlockStmt, counter string) {
		if body != nil {
			all = append(all, probe{body.Lbrace + 1, node.Pos(), counter})
		}
	}
	for node := range ast.Preorder(root) {
		switch n := node.(type) {
		case *ast.FuncDecl:
			enter(n, n.Body, "_mousegradeCall")
		case *ast.FuncLit:
			enter(n, n.Body, "_mousegradeCall")
		case *ast.ForStmt:
			enter(n, n.Body, "_mousegradeLoop")
		case *ast.RangeStmt:
			enter(n, n.Body, "_mousegradeLoop")
		case *ast.BranchStmt:
			if n.Tok == token.GOTO {
				all = append(all, probe{n.Pos(), n.Pos(), "_mousegradeLoop"})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b probe) int { return int(a.at - b.at) })
	return all
}
