package golang

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/testkit"
	wt "github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

const samples = "../../../submissions/"

var (
	stageSource = os.DirFS("../../../harness/stage")
	shared      adapter.Adapter
)

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "golang-test-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	// The library of compiled packages is the user's own, which saves making it for each run.
	c, err := cache.Open(dir)
	if err != nil {
		panic(err)
	}
	shared = New(c, stageSource)
	m.Run()
}

func buildFiles(t testing.TB, files []intake.File) *adapter.Build {
	t.Helper()
	return wt.Build(t, shared, adapter.Source{Files: files})
}

func TestSamples(t *testing.T) {
	for dir, want := range map[string]string{
		samples + "fennimore-dee":                 "[]",
		samples + "okapi-eli":                     "[lex parse]",
		"../../../internal/lang/mouse/starter/go": "[lex parse run]",
	} {
		if got := fmt.Sprint(wt.Disagreements(t, buildFiles(t, wt.Folder(t, dir)))); got != want {
			t.Errorf("%s differs from the reference in %s, want %s", dir, got, want)
		}
	}
	for dir, want := range map[string]string{"fennimore-dee": "[]", "okapi-eli": "[0]"} {
		if got := fmt.Sprint(wt.WrongChoices(t, samples+dir)); got != want {
			t.Errorf("%s has nCk wrong at k = %s, want %s", dir, got, want)
		}
	}
}

func TestRunFaults(t *testing.T) {
	files := wt.Folder(t, "testdata/moods")
	b := buildFiles(t, files)
	lines := strings.Split(files[0].Text, "\n")
	for _, tc := range []struct{ mood, want string }{
		{"debug", "no fault"},
		{"busy", "no fault"},
		{"exit0", "no fault"},
		{"error", "error :0 my own words"},
		{"exit2", "error :0 exited with code 2"},
		{"fatal", "error :0 exited with code 1"},
		{"panic", "error @ panic: runtime error: index out of range [5] with length 0"},
		{"nil", "error @ panic: runtime error: invalid memory address or nil pointer dereference"},
		{"pointer", "error @ panic: (*[]*stage.Node) 0x…"},
		{"goroutine", "error @ panic: elsewhere"},
		{"loop", "hang @ did not finish in 2000000 steps"},
		{"inner", "hang @ did not finish in 2000000 steps"},
		{"goto", "hang @ did not finish in 2000000 steps"},
		{"recover", "hang @ did not finish in 2000000 steps"},
		{"chatter", "hang @ did not finish in 2000000 steps"},
		{"grow", "hang @ did not finish before it had allocated 67108864 bytes"},
		{"string", "hang @ did not finish before it had allocated 67108864 bytes"},
		{"deadlock", "hang @ did not finish: all goroutines were waiting for each other"},
		{"recurse", "stack @ overflowed the stack"},
		{"flood", "output :0 printed more than 65536 bytes"},
	} {
		line := 1 + slices.IndexFunc(lines, func(l string) bool { return strings.HasSuffix(l, "// "+tc.mood) })
		want := strings.Replace(tc.want, "@", fmt.Sprint("interpreter.go:", line), 1)
		reply := wt.Do(t, b, adapter.Request{Op: adapter.Run, Input: tc.mood})
		if got := wt.Describe(reply.Fault); got != want || strings.TrimRight(reply.Output, "x") != "so far" {
			t.Errorf("%s: got %q after %.20q, want %q", tc.mood, got, reply.Output, want)
		}
	}
	for range 2 {
		if got := wt.Do(t, b, adapter.Request{Op: adapter.Run, Input: "fresh"}).Output; got != "so far 1 false <nil>" {
			t.Errorf("state was kept: %q", got)
		}
	}
}

func TestLimits(t *testing.T) {
	b := wt.Build(t, shared, adapter.Source{Files: wt.Folder(t, "testdata/moods"), Limits: adapter.Limits{Memory: 100 << 20}})
	const steps = 1 + 1000*(1+1+20) // of the mood "busy"
	for _, tc := range []struct {
		mood   string
		limits adapter.Limits
		want   string
	}{
		{"sleep", adapter.Limits{CPU: 300 * time.Millisecond}, "hang"},
		{"double", adapter.Limits{}, "memory"},
		{"busy", adapter.Limits{Steps: steps}, "no fault"},
		{"busy", adapter.Limits{Steps: steps - 1}, "hang"},
	} {
		if got := wt.Describe(wt.Do(t, b, adapter.Request{Op: adapter.Run, Input: tc.mood, Limits: tc.limits}).Fault); !strings.HasPrefix(got, tc.want) {
			t.Errorf("%s with %+v: got %q, want %s", tc.mood, tc.limits, got, tc.want)
		}
	}
}

func TestLexerEnds(t *testing.T) {
	b := buildFiles(t, wt.Folder(t, "testdata/moods"))
	for source, want := range map[string]string{
		"":      "[Lexeme(made, T)] no fault",
		"eofs":  "[Lexeme(made, T) Lexeme(eof, EOF)] no fault",
		"error": "[Lexeme(made, T)] error :0 bad symbol",
		"exit":  "[Lexeme(made, T)] crash",
		"stuck": "[Lexeme(made, T) Lexeme()] hang",
	} {
		reply := wt.Do(t, b, adapter.Request{Op: adapter.Lex, Source: source})
		if got := fmt.Sprint(reply.Lexemes[:min(2, len(reply.Lexemes))], " ", wt.Describe(reply.Fault)); !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %q, want %q", source, got, want)
		}
	}
}

func TestParserEnds(t *testing.T) {
	b := buildFiles(t, wt.Folder(t, "testdata/moods"))
	for _, tc := range []struct {
		last           stage.Lexeme
		lexError, want string
	}{
		{stage.Lexeme{Label: "a"}, "", "Lexeme()\n\tLexeme(a)\n\tLexeme(eof, EOF)\nno fault"},
		{stage.Lexeme{Label: "eof", Token: stage.EOF}, "", "Lexeme()\n\tLexeme(eof, EOF)\nno fault"},
		{stage.Lexeme{Label: "a"}, "bad symbol", "error :0 bad symbol"},
		{stage.Lexeme{Label: "nothing"}, "", "crash"},
		{stage.Lexeme{Label: "cycle"}, "", "output"},
	} {
		reply := wt.Do(t, b, adapter.Request{Op: adapter.Parse, Lexemes: []stage.Lexeme{tc.last}, LexError: tc.lexError})
		if got := reply.Tree.String() + wt.Describe(reply.Fault); !strings.HasPrefix(got, tc.want) {
			t.Errorf("%v: got %q, want %q", tc.last, got, tc.want)
		}
	}
}

func TestMissingToolchain(t *testing.T) {
	if found := Doctor(t.Context())[0].Found; !strings.HasPrefix(found, "go1.") {
		t.Errorf("Doctor found %q", found)
	}
	t.Setenv("PATH", t.TempDir())
	a := New(nil, stageSource)
	_, err1 := a.Toolchain(t.Context(), adapter.Source{})
	_, err2 := a.Build(t.Context(), adapter.Source{})
	tool := Doctor(t.Context())[0]
	for _, err := range []error{err1, err2} {
		if err == nil || tool.Found != "" || !strings.Contains(err.Error(), tool.Fix) {
			t.Errorf("got %v and %+v", err, tool)
		}
	}
}

func TestDamagedLibraryIsRebuilt(t *testing.T) {
	testkit.Long(t)
	t.Setenv("MOUSEGRADE_CACHE", t.TempDir())
	src := adapter.Source{Files: wt.Folder(t, "testdata/moods")[:1]}
	wt.Build(t, New(nil, stageSource), src)
	archives, _ := filepath.Glob(filepath.Join(os.Getenv("MOUSEGRADE_CACHE"), "go", "*", "*.exe"))
	for _, archive := range archives {
		if err := os.Truncate(archive, 100); err != nil {
			t.Fatal(err)
		}
	}
	reply := wt.Do(t, wt.Build(t, New(nil, stageSource), src), adapter.Request{Op: adapter.Run})
	if len(archives) == 0 || reply.Fault != nil {
		t.Errorf("%d archives, then %v", len(archives), reply.Fault)
	}
}
