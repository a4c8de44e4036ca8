package scala

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/workertest"
	"github.com/mousegrade/mousegrade/reference/mouse"
)

const (
	lexerFile       = "LexicalAnalyzer.scala"
	parserFile      = "SyntaxAnalyzer.scala"
	interpreterFile = "MouseInterpreter.scala"

	ada     = "../../../submissions/quillfeather-ada"
	bo      = "../../../submissions/thistlewick-bo"
	cy      = "../../../submissions/marrowgate-cy"
	starter = "../../../submissions/starter-untouched"
	habits  = "testdata/habits"

	// everyToken prints "2 4 6 end" for the input 7.
	everyToken = `; counts in twos
top_1 ? = i 0 =
( i i. 10 5 / + = i. top_1. > ^ i. ! " " )
3 2 % 1 == 1 2 < * 2 2 <= * 2 2 >= * 1 2 != * 0 - [ "end" ]
$$`
)

// warm serves all tests, and its cache spares them the files that they share.
var warm *scalaAdapter

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "scala-test-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	c, err := cache.Open(dir)
	if err != nil {
		panic(err)
	}
	warm = New(c).(*scalaAdapter)
	defer warm.Close()
	m.Run()
}

func needScala(t testing.TB) {
	t.Helper()
	_, err := warm.Toolchain(context.Background(), adapter.Source{})
	testkit.Need(t, err)
	for _, d := range dialects {
		if _, err := warm.tools.compilers[d].jars(context.Background(), d, os.Stderr); err != nil {
			testkit.Need(t, err)
		}
	}
}

// files is a submission, by file name.
type files map[string]string

func load(t testing.TB, dir string) files {
	t.Helper()
	return loadFS(t, os.DirFS(dir))
}

func loadFS(t testing.TB, folder fs.FS) files {
	t.Helper()
	f := files{}
	names, _ := fs.Glob(folder, "*.scala")
	for _, name := range names {
		text, err := fs.ReadFile(folder, name)
		if err != nil {
			t.Fatal(err)
		}
		f[name] = string(text)
	}
	if len(f) == 0 {
		t.Fatalf("no Scala in %v", folder)
	}
	return f
}

func (f files) with(name, text string) files {
	f = maps.Clone(f)
	f[name] = text
	return f
}

func (f files) without(name string) files {
	f = maps.Clone(f)
	delete(f, name)
	return f
}

func (f files) edit(name, old, replacement string) files {
	if !strings.Contains(f[name], old) {
		panic(name + " does not hold " + old)
	}
	return f.with(name, strings.Replace(f[name], old, replacement, 1))
}

// at gives the place of the first line that holds text.
func (f files) at(name, text string) string {
	before, _, found := strings.Cut(f[name], text)
	if !found {
		panic(name + " does not hold " + text)
	}
	return fmt.Sprintf("%s:%d", name, 1+strings.Count(before, "\n"))
}

func (f files) source() (src adapter.Source) {
	for _, name := range slices.Sorted(maps.Keys(f)) {
		src.Files = append(src.Files, intake.File{Name: filepath.ToSlash(name), Text: f[name]})
	}
	return src
}

func build(t testing.TB, f files) *adapter.Build {
	t.Helper()
	return buildWith(t, warm, f)
}

func buildWith(t testing.TB, a adapter.Adapter, f files) *adapter.Build {
	t.Helper()
	needScala(t)
	return workertest.Build(t, a, f.source())
}

var do = workertest.Do

func describe(f *adapter.Fault) string {
	if f == nil {
		return ""
	}
	return fmt.Sprintf("%s %s:%d %s", f.Kind, f.File, f.Line, f.Message)
}

func lexemesOf(t testing.TB, source string) (all []stage.Lexeme) {
	t.Helper()
	for lexeme, err := range (mouse.Lexer{}).Lex(source) {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, stage.Lexeme{Label: lexeme.Label, Token: lexeme.Token})
	}
	return all
}

// requestsFor gives a request to each stage for a valid program, with the reference's replies.
func requestsFor(t testing.TB, source, input string) (requests []adapter.Request, replies []adapter.Reply) {
	t.Helper()
	tree, err := mouse.Parser{}.Parse(mouse.Lexer{}.Lex(source))
	if err != nil {
		t.Fatal(err)
	}
	var output bytes.Buffer
	if err := (mouse.Interpreter{}).Run(context.Background(), tree, strings.NewReader(input), &output); err != nil {
		t.Fatal(err)
	}
	for _, node := range tree.All() {
		node.Lexeme.Pos = stage.Position{}
	}
	lexemes := lexemesOf(t, source)
	return []adapter.Request{{Op: adapter.Lex, Source: source}, {Op: adapter.Parse, Lexemes: lexemes}, {Op: adapter.Run, Tree: tree, Input: input}},
		[]adapter.Reply{{Lexemes: lexemes}, {Tree: tree}, {Output: output.String()}}
}

// checkCorrect wants just the given stages broken, and the others to agree with the reference.
func checkCorrect(t testing.TB, b *adapter.Build, broken ...adapter.Op) {
	t.Helper()
	requests, want := requestsFor(t, everyToken, "7\n")
	for i, req := range requests {
		if slices.Contains(broken, req.Op) {
			if b.Broken[req.Op] == "" {
				t.Errorf("%s is not broken", req.Op)
			}
		} else if got := do(t, b, req); !reflect.DeepEqual(got, want[i]) {
			t.Errorf("%s gave %v, fault %q; want %v", req.Op, got, describe(got.Fault), want[i])
		}
	}
}

func runOf(label string) adapter.Request {
	return adapter.Request{Op: adapter.Run, Tree: &stage.Node{Lexeme: stage.Lexeme{Label: label}}}
}
