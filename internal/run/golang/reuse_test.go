package golang

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	wt "github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

func TestWhichStagesShareAProcess(t *testing.T) {
	for source, want := range map[string]bool{
		`var a, b = 1, f(); var c int; func init() {}`:                        true,
		`var _ I = (*Lexer)(nil); var _, _ I = Lexer{}, &Lexer{}`:             true,
		`import "os"; func f() { os.Exit(1) }`:                                true,
		`import ("fmt"; "io"); func f() { e := io.EOF; fmt.Print(&e) }`:       true,
		`import "strings"; func f() { _ = &strings.Builder{} }`:               true,
		`func f() { go f() }`:                                                 false,
		`var a, b = f()`:                                                      false,
		`var _ = f()`:                                                         false,
		`var _ = f().x`:                                                       false,
		`import "time"; func f() { time.AfterFunc(1, f) }`:                    false,
		`import system "os"; func f() { system.Setenv("a", "b") }`:            false,
		`import . "os"; func f() { Setenv("a", "b") }`:                        false,
		`import "io"; func f() { (io.EOF) = nil }`:                            false,
		`import "io"; func f() { p := &io.EOF; *p = nil }`:                    false,
		`import "io"; func f() { for _, io.EOF = range []error{nil} {} }`:     false,
		`import "unicode"; func f() { m := unicode.Categories; clear(m) }`:    false,
		`import "log"; func f() { log.SetPrefix("x") }`:                       false,
		`import "context"; func f() { context.AfterFunc(context.TODO(), f) }`: false,
	} {
		s := readSubmission(wt.Files("lexer.go", "package p; "+source+"\ntype Lexer struct{}"))
		u, problem := s.plan(roles[0], true, func(string) bool { return true })
		if got := u.files[resetFile] != ""; got != want || problem != "" {
			t.Errorf("%s: got %v %s", source, got, problem)
		}
	}
}

func TestASharedProcessAgreesWithNewOnes(t *testing.T) {
	files := wt.Folder(t, "testdata/globals")
	u, _ := readSubmission(files).plan(roles[2], true, func(string) bool { return true })
	reused := buildFiles(t, files)
	if u.files[resetFile] == "" || reused.Keys[adapter.Run] != u.digest() {
		t.Fatalf("the program that was built does not share a process: %q", reused.Broken)
	}
	single := buildFiles(t, edit(t, files, "interpreter.go", `"os"`, `"os"; _ "time"`))
	var (
		batch []adapter.Request
		wants []adapter.Reply
	)
	for _, mood := range strings.Fields("calm calm error calm flood calm exit calm panic calm deadlock calm loop calm grow calm large calm") {
		req := adapter.Request{Op: adapter.Run, Input: mood}
		got, want := wt.Do(t, reused, req), wt.Do(t, single, req)
		batch, wants = append(batch, req), append(wants, want)
		if !reflect.DeepEqual(got, want) || !strings.HasPrefix(want.Output, "[base total half early init] 12 3 map[a:[1 2]] 7 1 1 <nil>") {
			t.Errorf("%s: got %.80q (%s), and in a new process %.80q (%s)", mood, got.Output, wt.Describe(got.Fault), want.Output, wt.Describe(want.Fault))
		}
	}

	// The requests after these come to more than a pipe holds, and to more cases than one process takes.
	batch = append(batch, slices.Repeat([]adapter.Request{batch[4], {Op: adapter.Run, Input: "calm", Source: strings.Repeat("x", 30000)}}, 6)...)
	wants = append(wants, slices.Repeat([]adapter.Reply{wants[4], wants[0]}, 6)...)
	batch, wants = append(batch, slices.Repeat(batch[:1], 300)...), append(wants, slices.Repeat(wants[:1], 300)...)
	answers := 0
	reused.Runner.(adapter.BatchRunner).DoAll(t.Context(), batch, func(i int, got adapter.Reply) {
		if answers++; !reflect.DeepEqual(got, wants[i]) {
			t.Errorf("request %d of a batch, %s: got %.80q (%s)", i, batch[i].Input, got.Output, wt.Describe(got.Fault))
		}
	})
	if answers != len(batch) {
		t.Errorf("%d requests of %d in a batch were answered", answers, len(batch))
	}
}

func TestTheRubricsToolchainReachesACase(t *testing.T) {
	shown := t.TempDir()
	path := filepath.Join(shown, "data")
	if err := errors.Join(os.WriteFile(path, []byte("found"), 0o644), os.Chmod(shown, 0o755), os.Chmod(filepath.Dir(shown), 0o755)); err != nil {
		t.Fatal(err)
	}
	extra := adapter.Toolchain{Read: []string{shown}, Env: map[string]string{"DATA": path}}
	b := wt.Build(t, shared, adapter.Source{Files: wt.Folder(t, "testdata/moods"), Toolchain: extra})
	if got := wt.Do(t, b, adapter.Request{Op: adapter.Run, Input: "toolchain"}); got.Output != "so far found <nil>" {
		t.Errorf("got %q (%s)", got.Output, wt.Describe(got.Fault))
	}
}
