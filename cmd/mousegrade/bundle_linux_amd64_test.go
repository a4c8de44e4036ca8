package main

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

const smallRubric = `format: 1
name: small
title: Small
reference: {language: mouse}
total: 10
parts:
  - name: lexer
    points: 10
    items:
      - {id: lexer/LITERAL, points: 6, cases: [literal]}
      - {id: lexer/IDENTIFIER, points: 4, cases: [name]}
penalties: {names: 1, packaging: 2}
submission:
  archive: mouse.zip
  forms: [{name: go, adapter: go, files: [lexer.go]}]
`

// smallAssignment is quick to grade, and has a hidden case. It returns the path of its suites.
func smallAssignment(t *testing.T, rubricEdits ...string) string {
	script := func(text, token string) []byte {
		return fmt.Appendf(nil, "lex -before '$$' a.mouse\n-- a.mouse --\n%s $$\n-- a.want --\nLexeme(%[1]s, %s)\n", text, token)
	}
	return filepath.Join(lmstest.Write(t, lmstest.Files{
		"rubric.yaml":          []byte(strings.NewReplacer(rubricEdits...).Replace(smallRubric)),
		"suites/literal.txtar": script("12", "LITERAL"),
		"suites/notes.txt":     []byte("not for the bundle"),
		"hidden/name.txtar":    script("secret_word", "IDENTIFIER"),
	}), "suites")
}

// goLexer is the correct Go lexer, with pairs of old and new text applied.
func goLexer(t *testing.T, edits ...string) lmstest.Files {
	var triples []string
	for pair := range slices.Chunk(edits, 2) {
		triples = append(triples, "lexer.go", pair[0], pair[1])
	}
	return lmstest.Files{"lexer.go": fixture.Edited(t, fixture.Go, triples...)["lexer.go"]}
}

// openDir makes a folder that other users can reach, which those of t.TempDir are not.
func openDir(t *testing.T) string {
	dir, err := os.MkdirTemp("", "mousegrade-platform-")
	check(t, errors.Join(err, os.Chmod(dir, 0o755)))
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

func needRoot(t *testing.T, programs ...string) {
	t.Helper()
	if os.Geteuid() != 0 {
		testkit.Need(t, errors.New("the platforms start their jobs as root"))
	}
	for _, name := range programs {
		_, err := exec.LookPath(name)
		testkit.Need(t, err)
	}
}

// An image stands in for a platform's container. Its apt-get only takes notes.
type image struct {
	dir string
	env []string
}

func newImage(t *testing.T) *image {
	im := &image{dir: openDir(t)}
	check(t, errors.Join(os.Mkdir(im.path("bin"), 0o755), os.Mkdir(im.path("tmp"), 0o777), os.Chmod(im.path("tmp"), 0o777|os.ModeSticky)))
	im.program(t, "apt-get", `echo "$@" >>"$0.log"`)
	im.env = append(os.Environ(), "MOUSEGRADE_TEST_AS_COMMAND=1", "PATH="+im.path("bin")+":"+os.Getenv("PATH"),
		"AUTOGRADER_ROOT="+im.path("autograder"), "MOUSEGRADE_TOOLS="+im.path("tools"), "TMPDIR="+im.path("tmp"))
	return im
}

func (im *image) path(name string) string { return filepath.Join(im.dir, name) }

func (im *image) program(t *testing.T, name, script string) {
	check(t, os.WriteFile(im.path("bin/"+name), []byte("#!/bin/sh\n"+script+"\n"), 0o755))
}

func (im *image) command(t *testing.T, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir, cmd.Env = im.dir, slices.Clone(im.env)
	return cmd
}

func (im *image) read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(im.path(name))
	check(t, err)
	return string(data)
}

// replace makes files the whole content of a folder.
func (im *image) replace(t *testing.T, name string, files lmstest.Files) {
	check(t, os.RemoveAll(im.path(name)))
	check(t, os.CopyFS(im.path(name), os.DirFS(lmstest.Write(t, files))))
}

// succeed returns both streams of a command that has to exit with 0.
func succeed(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd.Args, err, out)
	}
	return string(out)
}

func wantTexts(t *testing.T, text string, wanted ...string) {
	t.Helper()
	call{stdout: text}.want(t, 0, wanted...)
}

func TestBundlesAreRepeatable(t *testing.T) {
	testkit.Long(t)
	first, second := t.TempDir(), filepath.Join(t.TempDir(), "new")+"/"
	for _, dir := range []string{first, second} {
		mousegrade(t, "bundle", "gradescope", smallAssignment(t), "--out", dir).want(t, 0, "2 cases, 1 of them hidden", "10 points")
		mousegrade(t, "bundle", "autolab", smallAssignment(t), "--out", dir).want(t, 0, "mouse.zip", "lexer      10\n", "penalties  0\n")
	}
	files, again := fixture.ReadTree(t, first), fixture.ReadTree(t, second)
	for _, name := range []string{"autograder.zip", "autograde.tar", "autograde-Makefile"} {
		if len(files[name]) == 0 || !bytes.Equal(files[name], again[name]) || len(files) != 3 {
			t.Errorf("%s differs between two runs, or is not one of three files", name)
		}
	}
	z, err := zip.NewReader(bytes.NewReader(files["autograder.zip"]), int64(len(files["autograder.zip"])))
	check(t, err)
	modes := map[string]os.FileMode{}
	for _, f := range z.File {
		modes[f.Name] = f.Mode()
	}
	if modes["setup.sh"] != 0o755 || modes["run_autograder"] != 0o755 || modes["suites/literal.txtar"] != 0o644 || modes["suites/notes.txt"] != 0 {
		t.Errorf("the zip holds %v", modes)
	}
}

func TestABadBundleIsRefusedAndTheOldOneKept(t *testing.T) {
	old := fixture.WriteFile(t, "autograder.zip", "old")
	for want, args := range map[string][]string{
		"name the platform":           {"moodle"},
		"unknown assignment":          {"gradescope", "--assignment", "cobol"},
		"cannot read the suites":      {"gradescope", "--hidden", "nowhere"},
		"cannot read the binary":      {"gradescope", "--binary", "nowhere"},
		"not a mousegrade executable": {"gradescope", "--binary", "/bin/sh"},
		"is not a file":               {"gradescope", "--binary", "/dev/zero"},
		"not the name of an Ubuntu":   {"gradescope", "--package", "gcc; true"},
		"the reference solution":      {"gradescope", smallAssignment(t, "language: mouse", "solution: nowhere")},
		"cannot write":                {"autolab"},
	} {
		if len(args) > 1 || args[0] == "autolab" {
			args = append(args, "--out", old)
		}
		mousegrade(t, append([]string{"bundle"}, args...)...).want(t, exitWrongCall, want)
	}
	if files := fixture.ReadTree(t, filepath.Dir(old)); len(files) != 1 || string(files["autograder.zip"]) != "old" {
		t.Errorf("the folder changed: %d files", len(files))
	}
}

// lastScores reads the last line of a job's output, as Autolab does.
func lastScores(out string) map[string]float64 {
	lines := strings.Split(strings.TrimSpace(out), "\n")
	var result struct{ Scores map[string]float64 }
	if json.Unmarshal([]byte(lines[len(lines)-1]), &result) != nil {
		return nil
	}
	return result.Scores
}
