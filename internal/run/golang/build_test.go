package golang

import (
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/testkit"
	wt "github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

// In the starter, the interpreter uses constants that lexer.go declares.
func starter(t testing.TB) []intake.File {
	return wt.Folder(t, "../../../internal/lang/mouse/starter/go")
}

func edit(t testing.TB, files []intake.File, name, from, to string) []intake.File {
	t.Helper()
	files = slices.Clone(files)
	for i, f := range files {
		if f.Name == name && strings.Contains(f.Text, from) {
			files[i].Text = strings.Replace(f.Text, from, to, 1)
			return files
		}
	}
	t.Fatalf("%s does not hold %q", name, from)
	return nil
}

func TestBrokenFileCostsItsOwnStage(t *testing.T) {
	const atEnd, imports = "func (s *scanner) atEnd() bool { return len(s.text) == 0 }", `"unicode"`
	for _, tc := range []struct{ from, to, want string }{
		{atEnd, "func (s *scanner) atEnd() bool { return nope }", "lexer.go:77:41: undefined: nope"},
		{atEnd, "func (s *scanner) atEnd() bool { return true", "lexer.go:80:"},
		{"type Lexer struct{}", "type Lexer struct{}\nfunc outside()", "lexer.go:43:6: missing function body"},
		{"func (Lexer) Lex(", "func (Lexer) Scan(", "missing method Lex"},
		{imports, imports + `; "os"`, `lexer.go:7:13: "os" imported and not used`},
		{imports, imports + `; "C"`, `lexer.go:7:13: cannot import "C"`},
		{imports, imports + `; _ "example.com/x"`, "cannot import"},
		{imports, imports + `; _ "internal/abi"`, "cannot import"},
		{imports, imports + `; _ "../os"`, "cannot import"},
		{imports, imports + `; _ "syscall/js"`, "cannot import"},
		{imports, imports + `; _ "` + guestPath + `"`, "cannot import"},
		{atEnd, atEnd + "\n//go:embed parser.go\nvar secret string", "lexer.go:78:1: //go:embed cannot be used"},
		{atEnd, "//go:linkname x runtime.x\n" + atEnd, "//go:linkname cannot be used"},
		{atEnd, "//line other.go:1\nfunc (s *scanner) atEnd() bool { return nope }", "lexer.go:78:41: undefined: nope"},
	} {
		b := buildFiles(t, edit(t, starter(t), "lexer.go", tc.from, tc.to))
		got := b.Broken[adapter.Lex]
		if !strings.Contains(got, tc.want) || !strings.HasPrefix(got, "lexer.go:") || strings.Contains(got, sourceDir+"/") {
			t.Errorf("%s: got %q, want %q", tc.to, got, tc.want)
		}
		if b.Broken[adapter.Parse]+b.Broken[adapter.Run] != "" {
			t.Errorf("%s: broken: %q", tc.to, b.Broken)
		}
	}
}

func TestMissingFile(t *testing.T) {
	b := buildFiles(t, slices.DeleteFunc(starter(t), func(f intake.File) bool { return f.Name == "lexer.go" }))
	if b.Broken[adapter.Lex] != "lexer.go is missing" || b.Broken[adapter.Parse] != "" || !strings.Contains(b.Broken[adapter.Run], "undefined: Output") {
		t.Errorf("broken: %q", b.Broken)
	}
	b = buildFiles(t, wt.Files("lexer.go", "package p", "parser.go", "", "interpreter.go", "\x00"))
	if !strings.Contains(b.Broken[adapter.Lex], "must declare a type Lexer") || len(b.Broken) != 4 {
		t.Errorf("broken: %q", b.Broken)
	}
}

func TestHelpersAndInitializers(t *testing.T) {
	files := edit(t, starter(t), "parser.go", `"the parser is not written yet"`, "table[1] + shout()")
	files = edit(t, files, "lexer.go", "type Lexer struct{}", "type Lexer struct{}\nvar bad = []int{}[zero()]\nfunc zero() int { return 0 }")
	b := buildFiles(t, append(files, wt.Files(
		"table.go", "package p\nvar table = map[int]string{}",
		"fill.go", "package p\nfunc init() { fill() }\nfunc fill() { table[1] = `filled` }",
		"dot.go", "package p\nimport . \"strings\"\nfunc shout() string { return `!` }\nvar _ = ToUpper",
		"parser copy.go", "package p\ntype Parser int\nfunc (Parser) Parse() {}",
		"unused.go", "package p\nfunc broken( {",
		"gen.go", "//go:build ignore\npackage main\nvar table int",
		"x_test.go", "package p\nvar table int",
		"sub/x.go", "package p\nvar table int",
		"x.s", "TEXT ·x(SB),0,$0",
		"go.mod", "module x\ngo 1.99\ntoolchain go1.99.0",
	)...))
	if got := wt.Describe(wt.Do(t, b, adapter.Request{Op: adapter.Parse}).Fault); got != "error :0 filled!" {
		t.Errorf("parser: %s", got)
	}
	if got := wt.Describe(wt.Do(t, b, adapter.Request{Op: adapter.Lex}).Fault); !strings.HasPrefix(got, "error lexer.go:43 panic") {
		t.Errorf("lexer: %s", got)
	}
}

func TestKeys(t *testing.T) {
	before := buildFiles(t, starter(t)).Keys
	for _, tc := range []struct {
		from, to string
		changed  []adapter.Op
	}{
		{"unrecognized symbol", "unknown symbol", []adapter.Op{adapter.Lex}},
		{`"DOT"`, `"DOTS"`, []adapter.Op{adapter.Lex, adapter.Run}},
	} {
		after := buildFiles(t, edit(t, starter(t), "lexer.go", tc.from, tc.to)).Keys
		maps.DeleteFunc(after, func(op adapter.Op, key string) bool { return key == before[op] })
		if got := slices.Sorted(maps.Keys(after)); !slices.Equal(got, tc.changed) {
			t.Errorf("%s: changed %v, want %v", tc.to, got, tc.changed)
		}
	}
}

func TestANewStandardPackageNeedsNoHomeFolder(t *testing.T) {
	buildFiles(t, starter(t))
	l, err := shared.(*goAdapter).library()
	if err != nil {
		t.Fatal(err)
	}
	delete(l.index, "container/list")
	// Not even root can make a folder below a file.
	home := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(home, nil, 0o444); err != nil {
		t.Fatal(err)
	}
	t.Setenv("HOME", home)
	t.Setenv("XDG_CACHE_HOME", "")
	t.Setenv("GOCACHE", "")
	b := buildFiles(t, edit(t, starter(t), "lexer.go", `"unicode"`, `"unicode"; _ "container/list"`))
	if got := wt.Do(t, b, adapter.Request{Op: adapter.Lex}); got.Fault != nil {
		t.Errorf("got %s", wt.Describe(got.Fault))
	}
}

func TestSizeLimits(t *testing.T) {
	for text, want := range map[string]string{
		strings.Repeat(" ", maxSource):                        "bytes in all",
		"package p" + strings.Repeat("\nvar a int", maxNames): "package-level names",
	} {
		if got := buildFiles(t, append(starter(t), wt.Files("big.go", text)...)).Broken[adapter.Lex]; !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// checkPlan checks that whatever text is, only well-formed files come of it.
// Source is taken apart in the grader's own process, so none may upset that.
func checkPlan(t *testing.T, text string) {
	s := readSubmission(wt.Files("lexer.go", text, "parser.go", "package p\ntype Parser struct{ Lexer; Interpreter; x scanner }"))
	for _, r := range roles {
		u, _ := s.plan(r, true, func(path string) bool {
			return path == stagePath || path == "iter" || path == "unicode" || path == "fmt"
		})
		for name, rendered := range u.files {
			if _, err := parser.ParseFile(token.NewFileSet(), name, rendered, parser.SkipObjectResolution); err != nil {
				t.Fatalf("%v in the instrumented form of\n%s", err, text)
			}
		}
	}
}

func TestDamagedSource(t *testing.T) {
	testkit.Long(t)
	files := starter(t)
	text := files[slices.IndexFunc(files, func(f intake.File) bool { return f.Name == "lexer.go" })].Text
	for i := range len(text) {
		checkPlan(t, text[:i])
		checkPlan(t, text[:i]+text[i+1:])
	}
}

func FuzzPlan(f *testing.F) {
	f.Add("package p\nimport \"fmt\"\ntype Lexer[T any] int\nfunc (l *Lexer[T]) f() { a: for range 1 { goto a }; fmt.Print(func() {}) }")
	f.Add("package p\nimport (\"a\nfunc () (")
	f.Fuzz(checkPlan)
}
