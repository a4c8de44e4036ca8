package golang

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

// stateless lists the packages that a stage can use and still share a process
// between its cases. Through these names it cannot change a package's state,
// reach a file, or start anything that runs later. Nil allows every name.
var stateless = map[string][]string{
	stagePath: nil, "bufio": nil, "bytes": nil, "cmp": nil, "container/heap": nil, "container/list": nil,
	"container/ring": nil, "errors": nil, "fmt": nil, "io": nil, "iter": nil, "maps": nil, "math": nil,
	"math/big": nil, "math/bits": nil, "regexp": nil, "slices": nil, "sort": nil, "strconv": nil,
	"strings": nil, "text/scanner": nil, "unicode/utf16": nil, "unicode/utf8": nil,

	"context": strings.Fields("Background Canceled Cause Context DeadlineExceeded TODO"),
	"log":     strings.Fields("Fatal Fatalf Fatalln Panic Panicf Panicln Print Printf Println"),
	"os":      strings.Fields("Exit Stderr Stdin Stdout"),
	"sync":    strings.Fields("Mutex Once OnceFunc OnceValue OnceValues RWMutex"),
	"unicode": strings.Fields(`IsControl IsDigit IsGraphic IsLetter IsLower IsNumber IsPrint IsPunct IsSpace IsSymbol IsUpper
		MaxASCII MaxLatin1 MaxRune ReplacementChar ToLower ToUpper`),
}

// isReusable reports whether initializing the package variables again gives the
// stage all that a new process would.
func (s *slice) isReusable() bool {
	for _, f := range s.files {
		decls := s.decls(f)
		if len(decls) == 0 {
			continue
		}
		imported := map[string]string{}
		for _, spec := range s.imports(f) {
			if _, ok := stateless[importPath(spec)]; !ok || importName(spec) == "." {
				return false
			}
			imported[importName(spec)] = importPath(spec)
		}
		for _, d := range decls {
			if d.escapes(imported) || !d.canRepeat() {
				return false
			}
		}
	}
	return true
}

// escapes reports whether d may start a goroutine or change the state of an imported package.
func (d *decl) escapes(imported map[string]string) bool {
	isImported := func(expr ast.Expr) bool {
		path, _ := member(expr, imported)
		return path != ""
	}
	for node := range ast.Preorder(d.node) {
		found := false
		switch n := node.(type) {
		case *ast.GoStmt:
			found = true
		case *ast.SelectorExpr:
			path, name := member(n, imported)
			found = stateless[path] != nil && !slices.Contains(stateless[path], name)
		case *ast.AssignStmt:
			found = slices.ContainsFunc(n.Lhs, isImported)
		case *ast.RangeStmt:
			found = isImported(n.Key) || isImported(n.Value)
		case *ast.UnaryExpr:
			found = n.Op == token.AND && isImported(n.X)
		}
		if found {
			return true
		}
	}
	return false
}

// member gives the package and the name that an expression such as io.EOF refers to.
func member(expr ast.Expr, imported map[string]string) (path, name string) {
	if selector, ok := ast.Unparen(expr).(*ast.SelectorExpr); ok {
		if pkg, ok := selector.X.(*ast.Ident); ok {
			return imported[pkg.Name], selector.Sel.Name
		}
	}
	return "", ""
}

// A variable is one name of a package-level var declaration.
type variable struct {
	name  string
	value ast.Expr // nil if it has no initializer of its own
}

func (d *decl) valueSpecs() (specs []*ast.ValueSpec) {
	if d.isVar() {
		for _, spec := range d.node.(*ast.GenDecl).Specs {
			specs = append(specs, spec.(*ast.ValueSpec))
		}
	}
	return specs
}

func (d *decl) variables() (all []variable) {
	for _, spec := range d.valueSpecs() {
		for i, name := range spec.Names {
			v := variable{name: name.Name}
			if len(spec.Values) == len(spec.Names) {
				v.value = spec.Values[i]
			}
			all = append(all, v)
		}
	}
	return all
}

// canRepeat is false of the initializers whose place in the order a reset cannot find:
// one that sets several variables, and one that is run only for its effects.
func (d *decl) canRepeat() bool {
	if slices.ContainsFunc(d.valueSpecs(), func(s *ast.ValueSpec) bool { return len(s.Values) > 0 && len(s.Values) != len(s.Names) }) {
		return false
	}
	return !slices.ContainsFunc(d.variables(), func(v variable) bool { return v.name == "_" && v.value != nil && hasEffects(v.value) })
}

// hasEffects is false of the usual ways to assert an interface: T{}, &T{} and (*T)(nil).
func hasEffects(expr ast.Expr) bool {
	switch e := expr.(type) {
	case *ast.UnaryExpr:
		return e.Op != token.AND || hasEffects(e.X)
	case *ast.CompositeLit:
		return len(e.Elts) > 0
	case *ast.CallExpr:
		_, toPointer := ast.Unparen(e.Fun).(*ast.StarExpr)
		return !toPointer || slices.ContainsFunc(e.Args, hasEffects)
	case *ast.Ident, *ast.SelectorExpr:
		return slices.ContainsFunc(slices.Collect(ast.Preorder(e)), func(n ast.Node) bool {
			_, calls := n.(*ast.CallExpr)
			return calls
		})
	}
	return true
}

// resetFile sorts before any name that a student's file can have.
const resetFile = "+reset.go"

// A reset collects the code that gives a process fresh package variables.
//
// Each initializer is copied into a function. The order in which to call those is
// the compiler's own: a variable in resetFile depends on each function, and
// Go always initializes the earliest variable that is ready. So that variable
// remembers the function right after the student's variable is initialized.
type reset struct {
	Guest        string
	Variables    []string
	Initializers []string
	inits        int
}

// repeat writes the functions that initialize the variables of d again.
func (r *reset) repeat(b *strings.Builder, d *decl) {
	for _, v := range d.variables() {
		if v.name == "_" {
			continue
		}
		r.Variables = append(r.Variables, v.name)
		if v.value != nil {
			name := fmt.Sprint("_mousegradeSet", len(r.Initializers))
			r.Initializers = append(r.Initializers, name)
			fmt.Fprintf(b, "func %s() { %s = ", name, v.name)
			d.file.write(b, v.value, nil)
			b.WriteString(" }\n")
		}
	}
}

// rename gives the probe that makes an init function one that can be called again.
func (r *reset) rename(d *decl) []probe {
	if r == nil || !d.isFunc("init") {
		return nil
	}
	r.inits++
	name := d.node.(*ast.FuncDecl).Name
	text := fmt.Sprintf("init() { _mousegradeRemember(_mousegradeInit%d); _mousegradeInit%[1]d() }; func _mousegradeInit%[1]d", r.inits)
	return []probe{{at: name.Pos(), text: text, replaces: len(name.Name)}}
}
