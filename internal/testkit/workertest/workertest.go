// Package workertest holds what the tests of the adapters share.
package workertest

import (
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/reference/mouse"
)

// Files makes files of names and texts in turn.
func Files(pairs ...string) (files []intake.File) {
	for pair := range slices.Chunk(pairs, 2) {
		files = append(files, intake.File{Name: pair[0], Text: pair[1]})
	}
	return files
}

// Folder reads the files in dir, and drops ".tmpl" from their names.
func Folder(t testing.TB, dir string) (files []intake.File) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range entries {
		if text, err := os.ReadFile(filepath.Join(dir, e.Name())); err == nil {
			files = append(files, intake.File{Name: strings.TrimSuffix(e.Name(), ".tmpl"), Text: string(text)})
		}
	}
	return files
}

// Build builds src for the length of the test.
func Build(t testing.TB, a adapter.Adapter, src adapter.Source) *adapter.Build {
	t.Helper()
	b, err := a.Build(t.Context(), src)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { b.Runner.Close() })
	return b
}

// Do asks for something that the build must be able to serve.
func Do(t testing.TB, b *adapter.Build, req adapter.Request) adapter.Reply {
	t.Helper()
	if problem, ok := b.Broken[req.Op]; ok {
		t.Fatalf("%s is broken: %s", req.Op, problem)
	}
	reply, err := b.Runner.Do(t.Context(), req)
	if err != nil {
		t.Fatal(err)
	}
	return reply
}

// Describe gives a fault as "kind file:line message".
func Describe(f *adapter.Fault) string {
	if f == nil {
		return "no fault"
	}
	return fmt.Sprintf("%s %s:%d %s", f.Kind, f.File, f.Line, f.Message)
}

// tour uses every token of Mouse. With the input 17 it prints tourOutput.
const (
	tour = `;  a tour
	top_1 ? = i 0 =
	( i. 3 >= ^ i. 1 != [ "<" i. ! ">" ] i i. 1 + = )
	0 top_1. - 5 / ! 0 top_1. - 5 % ! 20 top_1. * !
	1 2 < ! 2 2 <= ! 1 2 > ! 2 2 == ! $$`
	tourOutput = "<0><2>-3-23401101"
)

// Disagreements lists the stages of b that differ from Mouse's reference on a
// program that uses every token.
func Disagreements(t testing.TB, b *adapter.Build) (ops []adapter.Op) {
	t.Helper()
	var lexemes []stage.Lexeme
	for lexeme, err := range (mouse.Lexer{}).Lex(tour) {
		if err != nil {
			t.Fatal(err)
		}
		lexemes = append(lexemes, lexeme)
	}
	tree, err := mouse.Parser{}.Parse(mouse.Lexer{}.Lex(tour))
	if err != nil {
		t.Fatal(err)
	}
	if r := Do(t, b, adapter.Request{Op: adapter.Lex, Source: tour}); r.Fault != nil || fmt.Sprint(r.Lexemes) != fmt.Sprint(lexemes) {
		ops = append(ops, adapter.Lex)
	}
	if r := Do(t, b, adapter.Request{Op: adapter.Parse, Lexemes: lexemes}); r.Fault != nil || r.Tree.String() != tree.String() {
		ops = append(ops, adapter.Parse)
	}
	if r := Do(t, b, adapter.Request{Op: adapter.Run, Tree: tree, Input: "17\n"}); r.Fault != nil || r.Output != tourOutput {
		ops = append(ops, adapter.Run)
	}
	return ops
}

// WrongChoices runs dir's example9.mouse on the reference for all pairs up to
// 12, and lists the k of each whose output does not end in the answer.
func WrongChoices(t testing.TB, dir string) (ks []int) {
	t.Helper()
	source, err := os.ReadFile(filepath.Join(dir, "example9.mouse"))
	if err != nil {
		t.Fatal(err)
	}
	tree, err := mouse.Parser{}.Parse(mouse.Lexer{}.Lex(string(source)))
	if err != nil {
		t.Fatal(err)
	}
	for n := range int64(13) {
		for k := range n + 1 {
			var out strings.Builder
			err := mouse.Interpreter{}.Run(t.Context(), tree, strings.NewReader(fmt.Sprintf("%d\n%d\n", n, k)), &out)
			if err != nil || !strings.HasSuffix(out.String(), " "+new(big.Int).Binomial(n, k).String()) {
				ks = append(ks, int(k))
			}
		}
	}
	return slices.Compact(ks)
}
