//go:build unix

package command

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/testkit"
	wt "github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

// home makes a home folder of executable files, given as names and texts in turn.
func home(t *testing.T, pairs ...string) string {
	dir := folder(t, pairs...)
	t.Setenv("HOME", dir)
	return dir
}

func TestFindTool(t *testing.T) {
	dir := home(t,
		".pyenv/version", "3.9\n", ".pyenv/shims/python3", "", ".pyenv/shims/python2.7", "", ".pyenv/shims/python", "",
		".pyenv/versions/3.9.1/bin/python3", "", ".pyenv/versions/3.9.1/lib/python3.9/os.py", "",
		".pyenv/versions/3.12.0/bin/python3", "",
		".pyenv/versions/2.7.9/bin/python2.7", "", ".pyenv/versions/2.7.18/bin/python2.7", "",
		".tool-versions", "ruby 3.1.0\nnodejs 18.1.0\n", ".asdf/shims/node", "", ".asdf/shims/ruby", "",
		".asdf/installs/nodejs/18.1.0/bin/node", "", ".asdf/installs/nodejs/20.0.0/bin/node", "",
		".asdf/installs/ruby/3.1.0/bin/ruby", "", ".asdf/installs/ruby/3.1.0/lib/x", "",
		"bin/solution", "", "bin/java", "", "lib/secret", "",
		"tools/rustup", "", ".rustup/settings.toml", `default_toolchain = "beta"`, ".rustup/toolchains/alpha-x/bin/cargo", "",
		".rustup/toolchains/beta-x/bin/cargo", "", ".rustup/toolchains/beta-x/lib/x", "",
		".ghcup/ghc/9/bin/ghc", "", ".ghcup/ghc/9/lib/x", "", ".opam/default/bin/dune", "", ".opam/default/lib/x", "",
		".sdkman/maven/3/bin/mvn", "", ".sdkman/maven/3/boot/x", "", ".sdkman/maven/3/conf/logging/x", "", ".sdkman/maven/3/conf/settings.xml", "",
		".nvm/v20/lib/node_modules/typescript/bin/tsc", "", ".nvm/v20/etc/npmrc", "",
		".local/bin/bison", "", ".local/share/bison/x", "", ".local/share/keyrings/x", "",
	)
	for name, target := range map[string]string{
		"cargo": "tools/rustup", "ghc": ".ghcup/ghc/9/bin/ghc", "dune": ".opam/default/bin/dune", "mvn": ".sdkman/maven/3/bin/mvn",
		"tsc": ".nvm/v20/lib/node_modules/typescript/bin/tsc", "bison": ".local/bin/bison",
	} {
		if err := os.Symlink("../"+target, dir+"/tools/"+name); err != nil {
			t.Fatal(err)
		}
	}
	for _, variable := range []string{"PYENV_VERSION", "ASDF_NODEJS_VERSION", "ASDF_RUBY_VERSION", "RUSTUP_HOME", "RUSTUP_TOOLCHAIN"} {
		t.Setenv(variable, "")
	}
	t.Setenv("PATH", strings.ReplaceAll("~/.pyenv/shims:~/.asdf/shims:~/bin:~/tools", "~", dir))
	for _, tc := range []struct {
		name, choice string
		trusted      bool
		want         string // what becomes readable, or the error
	}{
		{"python", "", false, "~/.pyenv/versions/3.9.1/bin/python3 ~/.pyenv/versions/3.9.1/bin ~/.pyenv/versions/3.9.1/lib"},
		{"cargo", "", false, "~/.rustup/toolchains/beta-x/bin/cargo ~/.rustup/toolchains/beta-x/bin ~/.rustup/toolchains/beta-x/lib"},
		{"ghc", "", false, "~/tools/ghc ~/.ghcup/ghc/9/bin ~/.ghcup/ghc/9/lib"},
		{"dune", "", false, "~/tools/dune ~/.opam/default/bin ~/.opam/default/lib"},
		{"mvn", "", false, "~/tools/mvn ~/.sdkman/maven/3/bin ~/.sdkman/maven/3/boot ~/.sdkman/maven/3/conf/logging"},
		{"tsc", "", false, "~/tools/tsc ~/.nvm/v20/lib/node_modules"},
		{"bison", "", false, "~/tools/bison ~/.local/share/bison"},
		{"python", "python2.7", false, "~/.pyenv/versions/2.7.18/bin/python2.7 ~/.pyenv/versions/2.7.18/bin"},
		{"node", "", false, "~/.asdf/installs/nodejs/18.1.0/bin/node ~/.asdf/installs/nodejs/18.1.0/bin"},
		{"ruby", "", true, "~/.asdf/installs/ruby/3.1.0/bin/ruby ~/.asdf/installs/ruby/3.1.0/bin ~/.asdf/installs/ruby/3.1.0/lib"},
		{"java", "", false, "~/bin/java"},
		{"solution", "", true, "~/bin/solution"},
		{"solution", dir + "/bin/solution", false, "~/bin/solution"},
		{"solution", "", false, "the submission calls solution, which is not a known compiler or interpreter; to allow it, add `--tool solution=~/bin/solution`"},
		{"javac", "", true, "javac is not installed; fix it with `" + fix("javac") + "`, or choose another with `--tool javac=PATH`"},
	} {
		found, err := newFinder(map[string]string{tc.name: tc.choice}, "").find(tc.name, tc.trusted)
		got := strings.Join(found.read, " ")
		if err != nil {
			got = err.Error()
		}
		if got = strings.ReplaceAll(got, dir, "~"); got != tc.want {
			t.Errorf("%+v: got %s", tc, got)
		}
	}
}

func needConfinement(t *testing.T) {
	if missing := sandbox.Probe().Missing; len(missing) > 0 {
		testkit.Need(t, errors.New(strings.Join(missing, "; ")))
	}
}

func TestNamingAToolOpensNothingElse(t *testing.T) {
	needConfinement(t)
	dir := home(t, "secret", "hidden", "lib/secret", "hidden", "bin/secret", "hidden")
	script := "#!/bin/sh\ntouch " + dir + "/ran\ncat " + dir + "/secret " + dir + "/*/secret\necho done\n"
	if err := (file{Name: "bin/python3", Data: []byte(script), Executable: true}).write(dir); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+"/bin")
	b := wt.Build(t, New(nil, nil), manifest("build: python3\nrun: python3"))
	got := wt.Do(t, b, adapter.Request{Op: adapter.Command}).Output
	if _, err := os.Stat(dir + "/ran"); err == nil || got != "done\n" {
		t.Errorf("ran unconfined: %t; printed %q", err == nil, got)
	}
}

func TestVirtualenv(t *testing.T) {
	needConfinement(t)
	python, err := newFinder(nil, "").find("python3", true)
	testkit.Need(t, err)
	dir := home(t, "secret", "hidden")
	testkit.Need(t, exec.Command(python.path, "-m", "venv", "--without-pip", dir).Run())
	if err := os.WriteFile(children(dir, "lib/*/site-packages")[0]+"/extra.py", []byte("word = 'found'"), 0o644); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+"/bin")
	b := wt.Build(t, New(nil, nil), manifest("run: python FILE"))
	r := wt.Do(t, b, adapter.Request{Op: adapter.Command, Source: "import extra\nprint(extra.word)\nprint(open('" + dir + "/secret').read())"})
	if r.Output != "found\n" || r.Exit != 1 {
		t.Errorf("got %s", show(r))
	}
}

func TestChosenInterpreter(t *testing.T) {
	need(t, "python2.7", "python3")
	src := manifest("run: python FILE")
	two, three := New(nil, map[string]string{"python": "python2.7"}), New(nil, map[string]string{"python": "python3"})
	if r := wt.Do(t, wt.Build(t, two, src), adapter.Request{Op: adapter.Command, Source: "import math\nprint 7 / 2"}); r.Output != "3\n" {
		t.Errorf("got %s", show(r))
	}
	a, _ := two.Toolchain(t.Context(), src)
	if b, _ := three.Toolchain(t.Context(), src); a == b {
		t.Errorf("both toolchains are %q", a)
	}
}

func TestDoctor(t *testing.T) {
	need(t, "python3")
	report := Doctor(t.Context(), true, "python3", "python0.1")
	if !strings.HasPrefix(report[0].Found, "Python 3.") || report[1].Found != "" || report[1].Fix == "" {
		t.Errorf("got %+v", report)
	}
}
