package main

import (
	"context"
	_ "embed" // for the rivals' scripts
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
	"github.com/mousegrade/mousegrade/internal/run/scala"
)

var (
	//go:embed script.sh
	script string
	//go:embed checks.py
	checks []byte
)

// writeCases lays the suites out for the rivals, who run each case through the
// student's main method: N.mouse, N.in, and N.want unless an error is expected.
// The rivals are spared the 91 nCk cases, and run a whole program on one mix.
func writeCases(dir string) (count int, err error) {
	scripts, _ := filepath.Glob("suites/*/*.txtar")
	if err := os.Mkdir(dir, 0o755); err != nil {
		return 0, err
	}
	for _, path := range scripts {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			return 0, err
		}
		files := map[string]string{}
		for _, f := range archive.Files {
			files[f.Name] = string(f.Data)
		}
		for line := range strings.Lines(string(archive.Comment)) {
			words := strings.Fields(strings.TrimPrefix(line, "!"))
			if len(words) < 2 || words[0] == "or" || !strings.HasSuffix(words[len(words)-1], ".mouse") {
				continue
			}
			verb, name := strings.Replace(words[0], "mix", "run", 1), words[len(words)-1]
			stem := filepath.Join(dir, fmt.Sprintf("%03d-%s", count, verb))
			if err := writeCase(stem, verb, files[name], files[strings.TrimSuffix(name, "mouse")+"in"]); err != nil {
				return 0, err
			}
			count++
		}
	}
	return count, nil
}

func writeCase(stem, verb, program, input string) error {
	var want, complaint strings.Builder
	exit, err := builtin.Default().Language.Main(context.Background(), lang.Call{
		Verb: verb, Source: program, Stdin: strings.NewReader(input), Stdout: &want, Stderr: &complaint,
	})
	if exit == 0 {
		text := strings.TrimSuffix(want.String(), "Lexeme(eof, EOF)\n") // a main method stops before it
		err = errors.Join(err, os.WriteFile(stem+".want", []byte(text), 0o644))
	}
	return errors.Join(err, os.WriteFile(stem+".mouse", []byte(program), 0o644), os.WriteFile(stem+".in", []byte(input), 0o644))
}

// rivalCopy copies a student's files, with the supplied classes, and returns
// the environment that the rivals need.
func (b *bench) rivalCopy(name string, student int) (dir string, env []string, err error) {
	dir = b.path(name, studentName(student))
	for _, files := range []fs.FS{os.DirFS(b.path("class", studentName(student))), scala.Supplied()} {
		if err := os.CopyFS(dir, files); err != nil {
			return "", nil, err
		}
	}
	var jars []string
	for _, jar := range []string{"library", "reflect", "compiler"} {
		found, _ := filepath.Glob(b.path("cache", "scala", "*", "scala-"+jar+"-2.13*.jar"))
		if len(found) == 0 {
			return "", nil, fmt.Errorf("the cache has no copy of scala-%s", jar)
		}
		jars = append(jars, found[0])
	}
	return dir, append(os.Environ(),
		"CASES="+b.path("cases"), "LIBRARY="+jars[0], "COMPILER="+strings.Join(jars, ":"), "JOBS="+strconv.Itoa(runtime.NumCPU())), nil
}

// script times the script's compile, and its cases if they are asked for, in the given folder.
func (b *bench) script(folder string, student int, withCases bool) (compile, run usage, err error) {
	dir, env, err := b.rivalCopy(folder, student)
	if err != nil {
		return compile, run, err
	}
	step := func(name string) (usage, error) {
		cmd := exec.Command("sh", "-c", script, "script", name)
		cmd.Dir, cmd.Env = dir, env
		return measure(cmd)
	}
	if compile, err = step("compile"); err == nil && withCases {
		run, err = step("cases")
	}
	return compile, run, err
}

func (b *bench) againstCheck50() error {
	check50, err := exec.LookPath("check50")
	if err != nil {
		return fmt.Errorf("%w; install it with: pip install check50", err)
	}
	const student = 1 // a correct one
	dir, env, err := b.rivalCopy("check50", student)
	if err = errors.Join(err, os.Mkdir(b.path("checks"), 0o755),
		os.WriteFile(b.path("checks", "__init__.py"), checks, 0o644),
		os.WriteFile(b.path("checks", ".cs50.yml"), []byte("check50: true\n"), 0o644),
	); err != nil {
		return err
	}
	cmd := exec.Command(check50, "--dev", b.path("checks"), "--log-level", "error", "-o", "json")
	cmd.Dir, cmd.Env = dir, env
	theirs, err := measure(cmd)
	if err != nil {
		return err
	}
	var verdicts struct{ Results []struct{ Passed bool } }
	if err := json.Unmarshal([]byte(theirs.stdout), &verdicts); err != nil || len(verdicts.Results) != b.cases+1 {
		return fmt.Errorf("check50 did not run its checks: %.500s", theirs.stdout)
	}
	for _, verdict := range verdicts.Results {
		if !verdict.Passed {
			return errors.New("check50 fails a correct submission")
		}
	}
	ours, err := b.grade(false, b.path("class", studentName(student)), "--no-cache")
	show("check50, one compile and %d checks: %v", b.cases, theirs)
	show("mousegrade, cold: %v", ours)
	show("=> speed on one submission, against check50: %.3g", ratio(theirs, ours))
	return err
}
