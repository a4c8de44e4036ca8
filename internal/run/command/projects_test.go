package command

import (
	"archive/zip"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/testkit"
	wt "github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

// shared is one adapter for the long tests, so that each tool is checked and warmed up once.
var shared = New(nil, nil)

// sample reads a project in testdata/projects. Its first line says what it is to be recognised as.
func sample(t *testing.T, name string) (src adapter.Source, what string) {
	archive, err := txtar.ParseFile("testdata/projects/" + name + ".txtar")
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range archive.Files {
		src.Files = append(src.Files, intake.File{Name: f.Name, Text: string(f.Data)})
	}
	return src, strings.TrimSpace(string(archive.Comment))
}

// needTools skips a test if a tool of the submission's commands is missing.
func needTools(t *testing.T, src adapter.Source) {
	t.Helper()
	r, err := readRecipe(src)
	if err != nil {
		t.Fatal(err)
	}
	for _, l := range r.lines() {
		if !isOwn(l.name()) {
			need(t, l.name())
		}
	}
}

// echoes builds src, and checks that it prints the program that it is given.
func echoes(t *testing.T, a adapter.Adapter, src adapter.Source) *adapter.Build {
	t.Helper()
	needTools(t, src)
	b := wt.Build(t, a, src)
	if problem := b.Broken[adapter.Command]; problem != "" {
		t.Fatal(problem)
	}
	if got := show(wt.Do(t, b, adapter.Request{Op: adapter.Command, Name: "a.txt", Source: "hi\n"})); got != "hi\n||0|no fault" {
		t.Errorf("got %q", got)
	}
	return b
}

// The crate and the Maven plug-ins that two of these need are fetched by .ci/toolchains.
func TestProjectsWithoutAManifest(t *testing.T) {
	testkit.Long(t)
	for _, path := range children("testdata/projects", "*.txtar") {
		name := strings.TrimSuffix(filepath.Base(path), ".txtar")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			src, what := sample(t, name)
			if notes := echoes(t, shared, src).Notes; len(notes) != 1 || !strings.HasPrefix(notes[0], "recognised as "+what+": ") {
				t.Errorf("notes %q", notes)
			}
		})
	}
}

func TestEveryProofPasses(t *testing.T) {
	testkit.Long(t)
	for _, name := range append([]string{"go", "rustc", "ocaml", "raco", "java"}, Toolchains...) {
		t.Run(name, func(t *testing.T) {
			need(t, name)
			t.Parallel()
			if report := shared.(*commandAdapter).examine(t.Context(), name, true); report.Found == "" {
				t.Error(report.Fix)
			}
		})
	}
}

func TestMissingDependencies(t *testing.T) {
	testkit.Long(t)
	for _, tc := range []struct{ sample, old, new, want string }{
		{"cargo", "cfg-if", "absent-crate", "the crate absent-crate is not in this machine's Cargo cache; fetch it with `cargo fetch"},
		{"maven", "2.16.1", "0.0.0", "commons-io:commons-io:jar:0.0.0 is not in this machine's Maven repository; fetch it with `mvn"},
		{"npm", `{"scripts"`, `{"dependencies": {"absent": "1"}, "scripts"`, "the package absent is not in this machine's npm cache; fetch it with `npm install"},
		{"dune", "(name show)", "(name show) (libraries absent)", "`opam install absent`"},
		{"haskell", "< 5,", "< 5, Absent,", "libghc-absent-dev"},
		{"alex-happy", "import Lexer", "import Data.Absent", "the Haskell module Data.Absent is in no installed package"},
		{"jflex-cup", "class Show", "import org.absent.A;\nclass Show", "the Java package org.absent is not on this machine"},
		{"racket", `(require "copy.rkt")`, "(require absent/lib)", "`raco pkg install absent`"},
		{"cmake", "add_library", "find_package(Absent REQUIRED)\nadd_library", "lacks the library Absent"},
		{"c", "<math.h>", "<absent/lib.h>", "no header absent/lib.h"},
		{"go", "go 1.20", "go 1.999", "another version of a tool"},
	} {
		t.Run(tc.sample, func(t *testing.T) {
			t.Parallel()
			src, _ := sample(t, tc.sample)
			needTools(t, src)
			for i, f := range src.Files {
				src.Files[i].Text = strings.Replace(f.Text, tc.old, tc.new, 1)
			}
			if b, err := shared.Build(t.Context(), src); err == nil || !strings.Contains(err.Error(), tc.want) {
				t.Errorf("got %v and %+v, want %q", err, b, tc.want)
			}
		})
	}
}

func TestRunCommandsThatCompileAreBuiltAhead(t *testing.T) {
	testkit.Long(t)
	for name, run := range map[string]string{"go": "go run ./cmd/show FILE", "cargo": "cargo run -q -- FILE"} {
		t.Run(name, func(t *testing.T) {
			src, _ := sample(t, name)
			src.Files = append(src.Files, manifest("run: "+run).Files...)
			echoes(t, shared, src)
		})
	}
}

func zipOf(t *testing.T, pairs ...string) string {
	var data strings.Builder
	w := zip.NewWriter(&data)
	for _, f := range wt.Files(pairs...) {
		entry, err := w.Create(f.Name)
		if err == nil {
			_, err = entry.Write([]byte(f.Text))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

// folder writes files, given as names and texts in turn, to a new folder that every user can read.
func folder(t *testing.T, pairs ...string) string {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	if err == nil {
		err = os.Chmod(filepath.Dir(dir), 0o755)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range wt.Files(pairs...) {
		if err := (file{Name: f.Name, Data: []byte(f.Text), Executable: true}).write(dir); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// fetch runs a command outside confinement, as an instructor would to fill a cache.
func fetch(t *testing.T, dir string, words ...string) {
	t.Helper()
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", words, err, out)
	}
}

func TestGoModuleCache(t *testing.T) {
	testkit.Long(t)
	need(t, "go")
	const goMod = "module example.test/Word\n"
	proxy := folder(t, "example.test/!word/@v/v1.0.0.mod", goMod, "example.test/!word/@v/v1.0.0.info", `{"Version": "v1.0.0"}`,
		"example.test/!word/@v/v1.0.0.zip", zipOf(t,
			"example.test/Word@v1.0.0/go.mod", goMod, "example.test/Word@v1.0.0/word.go", "package word\nconst Hi = \"hi\\n\"\n"))
	dir := folder(t, "go.mod", "module show\ngo 1.20\nrequire example.test/Word v1.0.0\n",
		"main.go", "package main\nimport (\"os\"; \"example.test/Word\")\nfunc main() { os.Stdout.WriteString(word.Hi) }\n")
	for name, value := range map[string]string{"GOMODCACHE": folder(t), "GOPROXY": "file://" + filepath.ToSlash(proxy), "GOSUMDB": "off", "GOFLAGS": "-modcacherw"} {
		t.Setenv(name, value)
	}
	fetch(t, dir, "go", "mod", "tidy")
	src := adapter.Source{Files: wt.Folder(t, dir)}
	echoes(t, shared, src)
	t.Setenv("GOMODCACHE", folder(t))
	if _, err := shared.Build(t.Context(), src); err == nil || !strings.Contains(err.Error(), "example.test/Word v1.0.0 is not in this machine's Go module cache") {
		t.Errorf("with an empty cache: %v", err)
	}
}

func TestNpmCache(t *testing.T) {
	testkit.Long(t)
	need(t, "npm")
	t.Setenv("npm_config_cache", folder(t))
	lib := folder(t, "package.json", `{"name": "word", "version": "1.0.0"}`, "index.js", `module.exports = "hi"`)
	fetch(t, lib, "npm", "pack", "--offline")
	registry := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/word" {
			http.ServeFile(w, r, filepath.Join(lib, "word-1.0.0.tgz"))
			return
		}
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprintf(w, `{"name": "word", "versions": {"1.0.0": {"name": "word", "version": "1.0.0", "dist": {"tarball": "http://%s/word.tgz"}}}}`, r.Host)
	}))
	defer registry.Close()
	files := []string{"package.json", `{"dependencies": {"word": "1"}}`, "show.js", `console.log(require("word"))`}
	dir := folder(t, files...)
	for _, verb := range []string{"install", "ci"} {
		fetch(t, dir, "npm", verb, "--no-audit", "--no-update-notifier", "--noproxy=127.0.0.1", "--registry", registry.URL)
	}
	registry.Close()
	for _, files := range [][]string{files, append(files, "package-lock.json", readText(dir, "package-lock.json"))} {
		echoes(t, shared, adapter.Source{Files: wt.Files(files...), Toolchain: adapter.Toolchain{Env: map[string]string{"npm_config_registry": registry.URL}}})
	}
}

func TestJars(t *testing.T) {
	testkit.Long(t)
	need(t, "javac")
	dir := folder(t, "Word.java", `public class Word { public static String hi() { return "hi"; } }`)
	fetch(t, dir, "javac", "Word.java")
	src := adapter.Source{Files: append(wt.Files("Show.java", "class Show { public static void main(String[] args) { System.out.println(Word.hi()); } }"),
		intake.File{Name: "lib/word.jar", Raw: zipOf(t, "Word.class", readText(dir, "Word.class"))},
		intake.File{Name: "old.jar", Raw: zipOf(t, "Show.class", "stale")},
	)}
	if note := echoes(t, shared, src).Notes[0]; strings.Contains(note, "old.jar") {
		t.Errorf("the old product is used: %s", note)
	}
}

func TestJavaPackageUnderTheRubricsCommands(t *testing.T) {
	testkit.Long(t)
	b := echoes(t, shared, adapter.Source{
		Build: [][]string{{"javac", "Scanner.java"}}, Run: []string{"java", "Scanner", "FILE"},
		Files: wt.Files("Word.java", `package hw1; class Word { static String hi = "hi"; }`,
			"Scanner.java", "// A comment.\npackage hw1;\nclass Scanner { public static void main(String[] args) { System.out.println(Word.hi); } }"),
	})
	if len(b.Notes) != 1 || !strings.Contains(b.Notes[0], "run as hw1.Scanner") {
		t.Errorf("notes %q", b.Notes)
	}
}

func TestLargeBuild(t *testing.T) {
	testkit.Long(t)
	src := manifest("build: truncate -s 100M big\nrun: sh -c 'test $(wc -c < big) = 104857600 && cat a.txt'")
	echoes(t, New(nil, nil), src)
}
