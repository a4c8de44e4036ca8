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
		for _, p := range f.probes(d.node) {
			f.copy(&b, from, p.at)
			b.WriteString(p.text)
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

// A probe is text to insert, which calls a function in main.go.tmpl.
type probe struct {
	at   token.Pos
	text string
}

func (f *file) probes(root ast.Node) (all []probe) {
	count := func(kind string, node ast.Node, at token.Pos) {
		all = append(all, probe{at, fmt.Sprintf(" _mousegrade%s(%q, %d);", kind, f.name, f.lines.Line(node.Pos()))})
	}
	for node := range ast.Preorder(root) {
		switch n := node.(type) {
		case *ast.FuncDecl:
			if n.Body != nil {
				count("Call", n, n.Body.Lbrace+1)
			}
		case *ast.FuncLit:
			count("Call", n, n.Body.Lbrace+1)
		case *ast.ForStmt:
			count("Loop", n, n.Body.Lbrace+1)
		case *ast.RangeStmt:
			count("Loop", n, n.Body.Lbrace+1)
		case *ast.BranchStmt:
			if n.Tok == token.GOTO {
				count("Loop", n, n.Pos())
			}
		case *ast.CallExpr:
			if isDebugPrint(n.Fun) {
				all = append(all, probe{n.Fun.Pos(), " _mousegradeDebug("}, probe{n.Fun.End(), ")"})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b probe) int { return int(a.at - b.at) })
	return all
}

func isDebugPrint(fun ast.Expr) bool {
	selector, ok := fun.(*ast.SelectorExpr)
	if !ok {
		return false
	}
	pkg, ok := selector.X.(*ast.Ident)
	return ok && (pkg.Name == "fmt" || pkg.Name == "log") && strings.HasPrefix(selector.Sel.Name, "Print")
}
