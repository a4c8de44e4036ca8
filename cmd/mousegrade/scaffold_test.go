package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
)

func TestFromInitToPackInScala(t *testing.T) {
	testkit.Long(t)
	fixture.NeedScala(t)
	dir := filepath.Join(t.TempDir(), "my work")
	mousegrade(t, "init", "--lang", "scala", dir).want(t, 0, "my work'")
	fixture.WantNothingEarned(t, gradeOne(t, dir))
	mousegrade(t, "run", filepath.Join(dir, "examples", "greet.mouse")).want(t, 0, "Squeak! 42")
	if c := mousegrade(t, "pack", dir).want(t, 0, "costs 10 points"); strings.Count(c.stderr, "Warning") != 4 {
		t.Errorf("want a warning for each of four files:\n%s", c.stderr)
	}

	for name, data := range fixture.ReadTree(t, fixture.Scala2) {
		check(t, os.WriteFile(filepath.Join(dir, name), data, 0o644))
	}
	mousegrade(t, "init", dir, "--ci", "gitlab").want(t, 0, "Kept as they were", "Wrote 1 file.")
	if c := mousegrade(t, "pack", dir).want(t, 0); c.stderr != "" {
		t.Errorf("warnings: %s", c.stderr)
	}
	if row := gradeOne(t, filepath.Join(dir, "mouse.zip")); *row.Score != 100 || len(row.Notes) > 0 {
		t.Errorf("the archive scored %v, with the notes %q", *row.Score, row.Notes)
	}

	check(t, os.WriteFile(filepath.Join(dir, "Node.scala"), []byte("class Node"), 0o644))
	mousegrade(t, "pack", dir).want(t, 0, "Node.scala is left out")
	check(t, os.Remove(filepath.Join(dir, fixture.ParserFile)))
	mousegrade(t, "pack", dir).want(t, 2, "must hold "+fixture.ParserFile)
}

func TestTheGoStarterHasAGoTest(t *testing.T) {
	testkit.Long(t)
	dir := t.TempDir()
	mousegrade(t, "init", "--lang", "go", dir).want(t, 0)
	fixture.WantNothingEarned(t, gradeOne(t, dir))
	goTest := func() call {
		cmd := exec.Command("go", "test", "-v")
		cmd.Dir, cmd.Env = dir, append(process(t).Env, "GOPROXY=off")
		out, _ := cmd.CombinedOutput()
		return call{stdout: string(out), code: cmd.ProcessState.ExitCode()}
	}
	goTest().want(t, 1, "--- FAIL: TestMouse/lexer/LITERAL", "--- PASS: TestMouse/lexer/EOF")

	for name, data := range fixture.ReadTree(t, fixture.Go) {
		check(t, os.WriteFile(filepath.Join(dir, name), data, 0o644))
	}
	goTest().want(t, 0, "--- PASS: TestMouse/nck/edges")
	if c := mousegrade(t, "pack", dir).want(t, 0, "with example9.mouse, interpreter.go, lexer.go, parser.go."); c.stderr != "" {
		t.Errorf("warnings: %s", c.stderr)
	}
}

// The workflow's own grading step is run, with the command in place of the one that it installs.
func TestTheWorkflowPublishesJUnit(t *testing.T) {
	dir, temp := t.TempDir(), t.TempDir()
	mousegrade(t, "init", "--lang", "go", "--ci", "github", dir).want(t, 0)
	var workflow struct {
		Jobs map[string]struct{ Steps []struct{ Name, Run string } }
	}
	check(t, yaml.Unmarshal(fixture.ReadTree(t, dir)[".github/workflows/mousegrade.yml"], &workflow))
	self := process(t)
	wantNoRepository(t, dir)
	check(t, os.Symlink(self.Path, filepath.Join(temp, "mousegrade")))
	for _, step := range workflow.Jobs["self-check"].Steps {
		if step.Name == "Grade" {
			cmd := exec.Command("sh", "-e", "-c", step.Run)
			cmd.Dir, cmd.Env = dir, append(self.Env, "RUNNER_TEMP="+temp)
			if out, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 1 {
				t.Errorf("the starter should fail the check:\n%s", out)
			}
		}
	}
	if got := string(fixture.ReadTree(t, dir)["junit.xml"]); !strings.Contains(got, "<failure") {
		t.Errorf("junit.xml is %q", got)
	}
}
