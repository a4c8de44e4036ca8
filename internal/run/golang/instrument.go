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
// the compiler's messages and for tracebacks. If r is not nil, the file also gets
// the functions that initialize its variables again.
func (f *file) render(imports []*ast.ImportSpec, decls []*decl, r *reset) string {
	var b strings.Builder
	b.WriteString("package main\n")
	for _, spec := range imports {
		b.WriteString("import ")
		f.copy(&b, spec.Pos(), spec.End())
		b.WriteString("\n")
	}
	for _, d := range decls {
		f.write(&b, d.node, r.rename(d))
		b.WriteString("\n")
		if r != nil {
			r.repeat(&b, d)
		}
	}
	return b.String()
}

// write copies a node with its probes, after those that are given.
func (f *file) write(b *strings.Builder, node ast.Node, first []probe) {
	from := node.Pos()
	for _, p := range append(first, f.probes(node)...) {
		f.copy(b, from, p.at)
		b.WriteString(p.text)
		from = p.at + token.Pos(p.replaces)
	}
	f.copy(b, from, node.End())
}

func (f *file) copy(b *strings.Builder, from, to token.Pos) {
	place := f.lines.Position(from)
	fmt.Fprintf(b, "/*line %s/%s:%d:%d*/%s", sourceDir, f.name, place.Line, place.Column, f.text[place.Offset:f.lines.Offset(to)])
}

// A probe is text to insert, which calls a function in main.go.tmpl.
type probe struct {
	at       token.Pos
	text     string
	replaces int // bytes of the source that it takes the place of
}

func (f *file) probes(root ast.Node) (all []probe) {
	count := func(kind string, node ast.Node, at token.Pos) {
		all = append(all, probe{at: at, text: fmt.Sprintf(" _mousegrade%s(%q, %d);", kind, f.name, f.lines.Line(node.Pos()))})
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
				all = append(all, probe{at: n.Fun.Pos(), text: " _mousegradeDebug("}, probe{at: n.Fun.End(), text: ")"})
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
