package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

const (
	gradescopeResults = "autograder/results/results.json"
	weakSandbox       = "MOUSEGRADE_SANDBOX_OFF=namespaces,landlock,seccomp"
	dueDate           = `"2026-10-02T23:59:00.000000-06:00"`
	deeAlone          = `{"name": "Dee Fennimore", "email": "dee@example.edu", "id": 7}`
)

func metadata(created string, users ...string) string {
	return fmt.Sprintf(`{"id": 1, "created_at": %q, "users": [%s], "previous_submissions": [],
		"assignment": {"due_date": %s, "late_due_date": "2026-10-09T23:59:00.000000-06:00", "total_points": "10.0"}}`,
		created, strings.Join(users, ","), dueDate)
}

var onTime = metadata("2026-10-02T23:59:41.365935-06:00", deeAlone)

// unpackGradescope makes a bundle, and lays it out as Gradescope's documentation describes.
func (im *image) unpackGradescope(t *testing.T, args ...string) {
	zip := im.path("tmp/autograder.zip")
	check(t, os.RemoveAll(zip))
	mousegrade(t, append([]string{"bundle", "gradescope", "--out", zip}, args...)...).want(t, 0)
	im.replace(t, "autograder", lmstest.Files{"results/": nil})
	succeed(t, im.command(t, "unzip", "-q", zip, "-d", "autograder/source"))
	succeed(t, im.command(t, "cp", "autograder/source/run_autograder", "autograder/"))
}

// upload returns the command that grades it.
func (im *image) upload(t *testing.T, files lmstest.Files, metadata string, env ...string) *exec.Cmd {
	im.replace(t, "autograder/submission", files)
	check(t, os.WriteFile(im.path("autograder/submission_metadata.json"), []byte(metadata), 0o644))
	cmd := im.command(t, im.path("autograder/run_autograder"))
	cmd.Dir, cmd.Env = im.path("autograder"), append(cmd.Env, env...)
	return cmd
}

// results returns the score, or "none", and what a student sees before grades are published.
func (im *image) results(t *testing.T) (score, visible string) {
	t.Helper()
	var r struct {
		Score  *float64
		Output string
		Tests  []struct{ Name, Output, Visibility string }
	}
	check(t, json.Unmarshal([]byte(im.read(t, gradescopeResults)), &r))
	if score, visible = "none", r.Output; r.Score != nil {
		score = fmt.Sprint(*r.Score)
	}
	for _, test := range r.Tests {
		if test.Visibility == "visible" {
			visible += "\n" + test.Name + "\n" + test.Output
		}
	}
	return score, visible
}

func (im *image) wantResults(t *testing.T, score string, texts ...string) (visible string) {
	t.Helper()
	got, visible := im.results(t)
	if got != score {
		t.Fatalf("the score is %s, want %s\n%.3000s", got, score, visible)
	}
	wantTexts(t, visible, texts...)
	return visible
}

func TestGradescope(t *testing.T) {
	testkit.Long(t)
	needRoot(t, "unzip", "go")
	im := newImage(t)
	im.unpackGradescope(t, smallAssignment(t), "--package", "cowsay")
	succeed(t, im.command(t, "bash", "autograder/source/setup.sh"))
	wantTexts(t, im.read(t, "bin/apt-get.log"), "update\ninstall --yes --no-install-recommends --no-upgrade cowsay\n")

	right, faulty := goLexer(t), goLexer(t, `digits  = "0123456789"`, `digits  = "0"`)
	drafts := lmstest.Under("draft1/", faulty)
	drafts["attempt2/lexer.go"] = right["lexer.go"]
	const nextDay = "2026-10-03T06:00:00.000001Z" // the first moment after the deadline
	extended := `{"name": "Eli: Okapi\n...", "email": "eli@example.edu", "assignment": {"due_date": "2026-10-04T12:00:00.000000-06:00"}}`
	for _, c := range []struct {
		name     string
		files    lmstest.Files
		metadata string
		score    string
		texts    []string
	}{
		{"correct", right, onTime, "10", nil},
		{"faulty", faulty, onTime, "4", []string{"12 $$", "mousegrade suites work --only literal"}},
		{"packaging is not assessed", lmstest.Files{"other.zip": lmstest.Zip(lmstest.Under("a/b/", right))}, onTime, "10", nil},
		{"late", right, metadata(nextDay, deeAlone), "0", []string{"Handed in late", "due at 2026-10-02 23:59"}},
		{"a partner's extension", right, metadata(nextDay, deeAlone, extended), "10", nil},
		{"no name", goLexer(t, "Student(s) Name(s): Dee Fennimore", ""), onTime, "9", []string{"no student's name"}},
		{"a name that Gradescope knows", goLexer(t, "Student(s) Name(s): Dee Fennimore", "fennimore dee did this"), onTime, "10", nil},
		{"no users or times", right, "{}", "10", []string{"Lateness was not judged"}},
		{"drafts", drafts, onTime, "10", []string{"2 solutions, such as attempt2 and draft1", "attempt2/lexer.go was graded"}},
		{"empty", nil, onTime, "none", []string{"empty"}},
		{"bad metadata", right, "{", "none", []string{"cannot read submission_metadata.json"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			succeed(t, im.upload(t, c.files, c.metadata))
			if visible := im.wantResults(t, c.score, c.texts...); strings.Contains(visible, im.dir) {
				t.Errorf("the student is shown a path of the platform:\n%s", visible)
			}
		})
	}
	t.Run("a file name from Windows", func(t *testing.T) {
		cmd := im.upload(t, right, onTime)
		check(t, os.WriteFile(im.path("autograder/submission/caf\x82.txt"), nil, 0o644))
		succeed(t, cmd)
		im.wantResults(t, "10", "café.txt")
	})
	t.Run("a hidden case", func(t *testing.T) {
		succeed(t, im.upload(t, goLexer(t, `"IDENTIFIER"`, `"STRING"`), onTime))
		visible, all := im.wantResults(t, "6", "once the grades are published"), im.read(t, gradescopeResults)
		if strings.Contains(all, "secret_word") || strings.Contains(visible, "6/10") || !strings.Contains(all, "after_published") {
			t.Errorf("a hidden case shows:\n%s", all)
		}
	})
	t.Run("student code is kept out", func(t *testing.T) { testKeptOut(t, im) })
	t.Run("a solution of one's own, and late work accepted", func(t *testing.T) {
		suites := smallAssignment(t, "language: mouse", "Solution: ../elsewhere")
		check(t, os.CopyFS(filepath.Join(suites, "../../elsewhere"), os.DirFS(fixture.Go)))
		im.unpackGradescope(t, suites, "--accept-late")
		check(t, os.RemoveAll(filepath.Join(suites, "../../elsewhere")))
		succeed(t, im.upload(t, right, metadata(nextDay, deeAlone)))
		im.wantResults(t, "10")
		source := im.path("autograder/source")
		mousegrade(t, source+"/suites", "--hidden", source+"/hidden-1", "--update").want(t, 0, "agrees with the reference")

		linked := im.upload(t, nil, onTime)
		check(t, os.Symlink(source+"/solution/lexer.go", im.path("autograder/submission/lexer.go")))
		succeed(t, linked)
		if score, visible := im.results(t); score == "10" || !strings.Contains(visible, "not followed") {
			t.Errorf("a link to the solution scored %s:\n%s", score, visible)
		}
	})
	t.Run("a killed grader leaves the fallback", func(t *testing.T) {
		im.program(t, "dying", `printf '{"score": 1'; kill -9 $$`)
		check(t, os.Rename(im.path("bin/dying"), im.path("autograder/source/mousegrade")))
		if im.upload(t, right, onTime).Run() == nil {
			t.Error("run_autograder succeeded")
		}
		im.wantResults(t, "none", "This is not a score")
	})
}

func TestGradescopeWithStagesALatePolicyAndPointsByHand(t *testing.T) {
	testkit.Long(t)
	needRoot(t, "unzip")
	im := newImage(t)
	script := fixture.WriteFile(t, "more.sh", "echo our own step\r\n")
	im.unpackGradescope(t, shoutAssignment(t), "--setup", script)
	wantTexts(t, succeed(t, im.command(t, "bash", "autograder/source/setup.sh")), "our own step\n")
	extended := `{"name": "Dee Fennimore", "assignment": {"due_date": "2026-10-03T23:59:00.000000-06:00"}}`
	for _, c := range []struct{ metadata, score string }{
		{onTime, "8"},
		{metadata("2026-10-03T00:10:00-06:00", deeAlone), "8"},
		{metadata("2026-10-04T08:00:00-06:00", deeAlone), "6"},
		{metadata("2026-10-04T08:00:00-06:00", extended), "7"},
		{metadata("2026-10-08T08:00:00-06:00", deeAlone), "0"},
	} {
		succeed(t, im.upload(t, shoutWork(), c.metadata))
		im.wantResults(t, c.score, "by hand, out of 2")
	}
	mousegrade(t, "bundle", "gradescope", shoutAssignment(t), "--out", t.TempDir()).want(t, 0, "autograder 8 points", "2 points for style/names")
}

// testKeptOut uploads a lexer that reports which of the test's own files it can reach.
func testKeptOut(t *testing.T, im *image) {
	attempts := `"os"
		"errors"
		"unicode/utf8"`
	reads := []string{
		"autograder/source/suites/literal.txtar", "autograder/source/hidden-1/name.txtar", "autograder/source/mousegrade",
		"autograder/submission_metadata.json", "tmp/autograder.zip",
	}
	files := goLexer(t, `"unicode/utf8"`, attempts, "l := Lexer{rest: source,", fmt.Sprintf(`reached := "reached:"
		for i, name := range %#v {
			if f, err := os.Open(%q + name); err == nil && f.Close() == nil {
				reached += string(rune('0' + i))
			}
		}
		if os.WriteFile(%q, nil, 0o644) == nil {
			reached += "W"
		}
		if !yield(stage.Lexeme{}, errors.New(reached+";")) || true {
			return
		}
		l := Lexer{rest: source,`, reads, im.dir+"/", im.path(gradescopeResults)))

	for _, env := range []string{"MOUSEGRADE_SANDBOX_OFF=", weakSandbox} {
		im.unpackGradescope(t, smallAssignment(t))
		succeed(t, im.upload(t, files, onTime, env))
		im.wantResults(t, "0", "reached:;")
	}
	succeed(t, im.upload(t, files, onTime, weakSandbox+",user"))
	im.wantResults(t, "none", "nothing was graded", "--no-sandbox")

	// With no guard at all, each attempt has to succeed.
	im.unpackGradescope(t, smallAssignment(t), "--no-sandbox")
	succeed(t, im.upload(t, files, onTime, weakSandbox+",user"))
	im.wantResults(t, "0", "reached:01234W;")
}

func TestSetupWithAnOldGo(t *testing.T) {
	testkit.Long(t)
	needRoot(t, "unzip")
	im := newImage(t)
	im.unpackGradescope(t, smallAssignment(t))
	im.program(t, "go", "echo go1.18.1")
	im.program(t, "apt-cache", `printf 'golang-1.%s-go - Go\n' 9 18 $NEWER`)
	wantTexts(t, succeed(t, im.command(t, "bash", "autograder/source/setup.sh")), "Go submissions will get the status error")
	if log := im.read(t, "bin/apt-get.log"); log != "update\n" {
		t.Errorf("apt-get was asked for %q", log)
	}
	succeed(t, im.upload(t, goLexer(t), onTime))
	im.wantResults(t, "none", "go1.23 or later")

	succeed(t, im.command(t, "env", "NEWER=24 23", "bash", "autograder/source/setup.sh"))
	wantTexts(t, im.read(t, "bin/apt-get.log"), " golang-1.24-go\n")
}
