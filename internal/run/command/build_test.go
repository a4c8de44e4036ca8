//go:build unix

package command

import (
	"os"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/testkit"
	wt "github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

const (
	showInSh     = "#!/bin/sh\ncat \"$1\"\n"
	showInPython = "import sys\nsys.stdout.write(open(sys.argv[1]).read())\n"
)

func TestMakeRebuildsStaleTargets(t *testing.T) {
	need(t, "make")
	for _, tc := range []struct {
		target, source int // their order in time
		want           string
	}{{0, 1, "new"}, {0, 0, "new"}, {1, 0, "edited"}} {
		src := manifest("build: make\nrun: cat out", "Makefile", "OUT = out\n$(OUT): in\n\tcp in out\n")
		src.Files = append(src.Files, intake.File{Name: "out", Text: "edited", Order: tc.target}, intake.File{Name: "in", Text: "new", Order: tc.source})
		if got := wt.Do(t, wt.Build(t, New(nil, nil), src), adapter.Request{Op: adapter.Command}).Output; got != tc.want {
			t.Errorf("%+v: got %q", tc, got)
		}
	}
}

func TestFilesReachTheBuildAndItsProductsReachTheCases(t *testing.T) {
	src := manifest("build: sh build.sh\nrun: ./start FILE", "show", showInSh, "build.sh", `set -e
		test "$(od -An -tx1 data)" = " ff 00"
		ln show obj/hard
		ln -s "$PWD/obj/hard" soft
		mkdir empty
		printf '#!/bin/sh\ntest -d empty && %s/soft "$1"\n' "$PWD" > start
		chmod +x start`)
	src.Files = append(src.Files, intake.File{Name: "obj", Folder: true}, intake.File{Name: "data", Raw: "\xff\x00"})
	echoes(t, New(nil, nil), src)
}

func TestToolsCanBeCalledIndirectly(t *testing.T) {
	chosen := map[string]string{"python": folder(t, "other", "#!/bin/sh\ncat a.txt\n") + "/other"}
	for _, src := range []adapter.Source{
		manifest("run: sh -c 'python x.py'"),
		manifest("run: make -s", "Makefile", "PY = python\nall:\n\t$(PY) x.py\n"),
		manifest("run: ./x.py", "x.py", "#!/usr/bin/env python\n"),
		manifest("run: ./x.py", "x.py", "#!/on/a/laptop/python\n"),
	} {
		echoes(t, New(nil, chosen), src)
		first, _ := New(nil, chosen).Toolchain(t.Context(), src)
		if second, _ := New(nil, nil).Toolchain(t.Context(), src); first == second {
			t.Errorf("the key %q leaves python out", first)
		}
	}
	need(t, "python")
	echoes(t, New(nil, nil), manifest("run: sh -c 'python x.py a.txt'", "x.py", showInPython))
}

func TestRubricsToolchain(t *testing.T) {
	needConfinement(t)
	dir := folder(t, "bin/show", "#!/bin/sh\ncat \"$WORDS/hi\"\n", "words/hi", "hi\n")
	src := adapter.Source{Run: []string{"show"}, Toolchain: adapter.Toolchain{Env: map[string]string{"PATH": dir + "/bin", "WORDS": dir + "/words"}}}
	if r := wt.Do(t, wt.Build(t, New(nil, nil), src), adapter.Request{Op: adapter.Command}); r.Exit == 0 {
		t.Errorf("the folder can be read without being named: %s", show(r))
	}
	src.Toolchain.Read = []string{dir + "/words"}
	if r := wt.Do(t, wt.Build(t, New(nil, nil), src), adapter.Request{Op: adapter.Command}); r.Output != "hi\n" {
		t.Errorf("got %s", show(r))
	}
}

func TestCachesAreReadOnlyAndCredentialsClosed(t *testing.T) {
	needConfinement(t)
	dir := home(t, "bin/cargo", "#!/bin/sh\n", "bin/mvn", "#!/bin/sh\n", "bin/npm", "#!/bin/sh\n",
		".cargo/registry/cache/x", "crate ", ".m2/repository/x", "jar ", ".npm/_cacache/content-v2/x", "package",
		".cargo/credentials.toml", "made-up", ".m2/settings.xml", "made-up", ".npmrc", "made-up")
	t.Setenv("PATH", dir+"/bin:/usr/bin:/bin")
	t.Setenv("CARGO_HOME", "")
	t.Setenv("npm_config_cache", "")
	script := `: cargo mvn npm
		for f in $CARGO_HOME/registry/cache/x ~/.m2/repository/x $npm_config_cache/_cacache/content-v2/x; do echo changed > $f; cat $f; done
		cat ~/.cargo/credentials.toml ~/.m2/settings.xml ~/.npmrc
		true`
	b := wt.Build(t, New(nil, nil), manifest("build: sh -c 'sh look.sh > seen 2> /dev/null'\nrun: cat seen", "look.sh", strings.ReplaceAll(script, "~", dir)))
	if got := wt.Do(t, b, adapter.Request{Op: adapter.Command}).Output; got != "crate jar package" {
		t.Errorf("the build saw %q", got)
	}
}

func TestGoModulesAreOpenedOneByOne(t *testing.T) {
	dir := folder(t, "a.test/used@v1.0.0/x", "", "a.test/other@v1.0.0/x", "", ownModule+"mousegrade@v1.0.0/x", "")
	t.Setenv("GOMODCACHE", dir)
	tools := toolset{env: map[string]string{}}
	setUpGo(&tools, tool{}, adapter.Source{Files: wt.Files("go.mod", "require (\n\ta.test/used v1.0.0\n\t"+ownModule+"mousegrade v1.0.0\n\t../.. v1\n)")})
	if len(tools.read) != 1 || tools.read[0] != dir+"/a.test/used@v1.0.0" {
		t.Errorf("opened %q", tools.read)
	}
}

// The stand-ins tell their version, and fail at all else.
func TestABrokenToolIsNotTheStudentsFault(t *testing.T) {
	const fails = "#!/bin/sh\ncase $1 in --version|-c) exit 0;; esac\necho cannot open my data >&2\nexit 1\n"
	dir := folder(t, "tool", fails)
	cacheDir := t.TempDir()
	c, err := cache.Open(cacheDir)
	if err != nil {
		t.Fatal(err)
	}
	a := New(c, map[string]string{"bison": dir + "/tool", "python": dir + "/tool"})
	blamesTool := func(err error) bool {
		return err != nil && strings.Contains(err.Error(), "known to be good") && strings.Contains(err.Error(), "cannot open my data")
	}
	for _, keys := range []string{"build: bison a.y\nrun: ./a", "build: sh -c 'bison a.y'\nrun: ./a"} {
		if _, err := a.Build(t.Context(), manifest(keys)); !blamesTool(err) {
			t.Errorf("%s: got %v", keys, err)
		}
	}
	if kept := children(cacheDir, "*/*"); len(kept) > 0 {
		t.Errorf("the failure was cached: %q", kept)
	}
	if err := wt.Build(t, a, manifest("run: python a.py")).Prove(t.Context()); !blamesTool(err) {
		t.Errorf("got %v", err)
	}
}

func TestWhenNoCasePasses(t *testing.T) {
	need(t, "python")
	a := New(nil, nil)
	for _, tc := range []struct {
		files []string
		want  string // nothing, if the student is to blame
	}{
		{[]string{"a.py", showInPython}, ""},
		{[]string{"a.py", "import absent_one\n" + showInPython}, ""},
		{[]string{"a.py", "import absent_one\n" + showInPython, "requirements.txt", "Absent-One==1"}, "`python -m pip install absent_one`"},
		{[]string{"a.py", "import sys\nprint(sys.stdin.read())"}, "does the same whether FILE exists or not"},
	} {
		err := wt.Build(t, a, adapter.Source{Files: wt.Files(tc.files...)}).Prove(t.Context())
		if (err == nil) != (tc.want == "") || err != nil && !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%q: got %v, want %q", tc.files, err, tc.want)
		}
	}
}

func TestOverrides(t *testing.T) {
	need(t, "make")
	src := adapter.Source{Files: wt.Files("Makefile", "all:\n\tmkdir out; cp show out/a; cp show out/b\n", "show", showInSh)}
	if _, err := New(nil, nil).Build(t.Context(), src); err == nil || !strings.Contains(err.Error(), "out/a, out/b; give its commands") {
		t.Errorf("got %v", err)
	}
	for _, keys := range []string{"run: out/b FILE", "run: ./b FILE", "build: cp show only", "build: []\nrun: cat FILE", "run: sh show FILE"} {
		src.Manifest = "format: 1\n" + keys
		echoes(t, New(nil, nil), src)
	}
	src.Manifest = "format: 1\nrun: a | b"
	if _, err := New(nil, nil).Build(t.Context(), src); err == nil {
		t.Error("the instructor's mistake is held against the student")
	}
}

func TestStagesNeedNoCommandOfTheSubmission(t *testing.T) {
	need(t, "make")
	commands := [][]string{{"./lexer", "FILE"}}
	for _, files := range [][]intake.File{
		wt.Files("Makefile", "all:\n\tmkdir out; cp show out/lexer; cp show out/parser\n", "show", showInSh),
		manifest("build: cp show lexer", "show", showInSh).Files,
		wt.Files("lexer", showInSh, "parser", showInSh),
	} {
		b := wt.Build(t, New(nil, nil), adapter.Source{Files: files, Commands: commands})
		if r := wt.Do(t, b, adapter.Request{Op: adapter.Command, Commands: commands, Name: "a", Source: "hi"}); r.Output != "hi" {
			t.Errorf("%s: got %s", files[0].Name, show(r))
		}
	}
	if _, err := New(nil, nil).Toolchain(t.Context(), adapter.Source{Commands: [][]string{{"no-such-assembler"}}}); err == nil {
		t.Error("the missing tool of a stage is not reported")
	}
}

func TestPython2(t *testing.T) {
	need(t, "python3")
	const old = "import sys\nprint open(sys.argv[1]).read(),\n"
	form := func(files ...string) adapter.Source {
		return adapter.Source{Run: []string{"python", "a.py", "FILE"}, Files: wt.Files(files...)}
	}
	three, _ := newFinder(nil, "").find("python3", true)
	t.Run("without it", func(t *testing.T) {
		dir := folder(t)
		if err := os.Symlink(three.real, dir+"/python3"); err != nil {
			t.Fatal(err)
		}
		t.Setenv("PATH", dir)
		if _, err := New(nil, nil).Build(t.Context(), form("a.py", old)); err == nil || !strings.Contains(err.Error(), "`--tool python=PATH`") {
			t.Errorf("got %v", err)
		}
		echoes(t, New(nil, nil), form("a.py", showInPython+"'''\nprint this\n'''", "unused.py", old))
	})
	t.Run("with it", func(t *testing.T) {
		testkit.Long(t)
		need(t, "python2")
		if notes := echoes(t, New(nil, nil), form("a.py", "import b", "b.py", old)).Notes; len(notes) != 1 || !strings.HasPrefix(notes[0], "b.py is written in Python 2") {
			t.Errorf("notes %q", notes)
		}
		if notes := wt.Build(t, New(nil, nil), form("a.py", old+"def (")).Notes; notes != nil {
			t.Errorf("a source that is valid in neither has the notes %q", notes)
		}
	})
}

func TestWindowsHasOtherNames(t *testing.T) {
	dir := folder(t, "WindowsApps/python3", "", "WindowsApps/python", "", "Python/python", "", "Python/gcc", "")
	f := finder{search: dir + "/WindowsApps:" + dir + "/Python", system: "windows"}
	for name, want := range map[string]string{"python3": "/Python/python", "python": "/Python/python", "cc": "/Python/gcc"} {
		if found, err := f.find(name, false); err != nil || found.path != dir+want {
			t.Errorf("%s: got %s, %v", name, found.path, err)
		}
	}
}

func TestLikelyMeant(t *testing.T) {
	for typed, want := range map[string]string{"pyhton": "python", "pyton3": "python3", "Java": "java", "ndoe": "node", "ruby": "", "gc": "", "javac": ""} {
		if got := likelyMeant(typed); got != want {
			t.Errorf("%s: got %q, want %q", typed, got, want)
		}
	}
}

func TestRubricsCommandLinksTheMathLibrary(t *testing.T) {
	echoes(t, New(nil, nil), adapter.Source{
		Build: [][]string{{"cc", "-o", "a", "a.c"}}, Run: []string{"./a", "FILE"},
		Files: wt.Files("a.c", "#include <math.h>\nint puts(const char *);\nint main(int n, char **v) { return puts(\"hi\") < cos(n); }"),
	})
}
