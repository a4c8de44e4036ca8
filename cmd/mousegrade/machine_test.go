package main

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

func TestAMissingToolchainIsAnErrorAndIsNotCached(t *testing.T) {
	testkit.Long(t)
	fixture.NeedScala(t)
	fixture.FreshCache(t)
	t.Run("without", func(t *testing.T) {
		t.Setenv("PATH", t.TempDir())
		t.Setenv("JAVA_HOME", "")
		row := mousegrade(t, fixture.Scala2, "--format=json").want(t, 3).rows(t)["quillfeather-ada"]
		if row.Status != "error" || row.Score != nil || !strings.Contains(row.Error, "install") {
			t.Errorf("got %+v", row)
		}
		mousegrade(t, "doctor").want(t, 0, "missing; to fix it:", "confinement")
	})
	if row := gradeOne(t, fixture.Scala2); *row.Score != 100 {
		t.Errorf("with the toolchain back: %v", *row.Score)
	}
}

func TestLoadDoesNotChangeAGrade(t *testing.T) {
	testkit.Long(t)
	fixture.NeedScala(t)
	args := []string{"--no-cache", "--no-sandbox", "--format=json", lmstest.Write(t, lmstest.Files{
		"hangs/mouse.zip": lmstest.Zip(fixture.Edited(t, fixture.Scala2, fixture.Habits[6].Edits...)),
		"in-go/mouse.zip": lmstest.Zip(fixture.ReadTree(t, fixture.Go)),
	})}
	idle := mousegrade(t, args...).want(t, 0, "did not finish")
	ctx, stop := context.WithTimeout(t.Context(), 5*time.Minute)
	defer stop()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5 * runtime.NumCPU()))
	for range 4 * runtime.NumCPU() {
		go func() {
			for ctx.Err() == nil {
			}
		}()
	}
	if busy := mousegrade(t, append(args, "--jobs=2")...).want(t, 0); busy.stdout != idle.stdout {
		t.Error("the results differ on a busy machine")
	}
}

func TestTheLimitsLeaveAHundredfoldHeadroom(t *testing.T) {
	testkit.Long(t)
	fixture.NeedScala(t)
	suites := fixture.CopyAssignment(t, "steps: 2000000", "steps: 20000", "allocation: 64MiB", "allocation: 655KiB")
	if rubric, _ := os.ReadFile(filepath.Join(suites, "..", "rubric.yaml")); !strings.Contains(string(rubric), "steps: 20000\n  allocation: 655KiB") {
		t.Fatal("the rubric's limits have changed, so this test has to")
	}
	for _, sample := range []string{fixture.Scala2, filepath.Join(fixture.Repository, "submissions", "thistlewick-bo"), fixture.Go} {
		if row := gradeOne(t, suites, sample); *row.Score != 100 || len(row.Review) > 0 {
			t.Errorf("%s lost %q, with the flags %v", row.Name, fixture.Losses(row), row.Review)
		}
	}
}
