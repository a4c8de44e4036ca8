package main

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

// shouting writes an assignment whose programs are printed in capitals, and a submission that forgets z.
func shouting(t *testing.T, script string) (suites, work string) {
	dir := lmstest.Write(t, lmstest.Files{
		"rubric.yaml": []byte(`{format: 1, name: shout, reference: {solution: solution}, total: 1,
  submission: {forms: [{name: any, adapter: command, files: [mousegrade.yaml], also: ["*"]}]},
  parts: [{name: all, points: 1, items: [{id: words, points: 1, scoring: proportional, cases: [words]}]}]}`),
		"suites/words.txtar":       []byte(script),
		"extra/words.txtar":        []byte("command b.txt\n-- b.txt --\nb\n-- b.want --\nB\n"),
		"solution/mousegrade.yaml": []byte("format: 1\nrun: sh shout FILE\n"),
		"solution/shout":           []byte(`tr a-z A-Z <"$1"`),
		"work/mousegrade.yaml":     []byte("format: 1\nrun: shell shout FILE\n"),
		"work/shout":               []byte(`tr a-y A-Y <"$1"`),
	})
	return filepath.Join(dir, "suites"), filepath.Join(dir, "work")
}

func TestAWrongExpectedResultIsWarnedOf(t *testing.T) {
	for _, want := range []string{"LOW", "ZOO "} {
		suites, work := shouting(t, "command a.txt\n-- a.txt --\nzoo\n-- a.want --\n"+want+"\n")
		mousegrade(t, suites, work, "--tool=shell=sh").want(t, 0, "fails 1 of the cases")
	}
}

func TestTheReplayCommandKeepsTheFlagsThatItNeeds(t *testing.T) {
	suites, work := shouting(t, "hint work is $WORK\ncommand a.txt\n-- a.txt --\nzoo\n-- a.want --\nZOO\n")
	hidden := filepath.Join(suites, "..", "extra")
	out := mousegrade(t, suites, work, "--tool=shell=sh", "--hidden", hidden).want(t, 0, "work is $WORK").stdout
	_, replay, _ := strings.Cut(out, "replay   mousegrade ")
	replay, _, _ = strings.Cut(replay, "\n")
	mousegrade(t, strings.Fields(replay)...).want(t, 0, "zOO")
	mousegrade(t, suites, work, "--lexer", "reference").want(t, 2, "--lexer: no case of this assignment runs the lexer")
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left on device") }

func TestAMachineThatCannotWorkGivesExitCode3(t *testing.T) {
	suites, _ := shouting(t, "command a.txt\n-- a.txt --\nzoo\n-- a.want --\nZOO\n")
	args := []string{suites, filepath.Join(suites, "..", "solution")}
	var stderr strings.Builder
	if code := execute(t.Context(), args, nil, fullDisk{}, &stderr); code != 3 || !strings.Contains(stderr.String(), "no space left") {
		t.Errorf("with a full standard output: exit code %d, %s", code, &stderr)
	}
	unusable := filepath.Join(fixture.WriteFile(t, "file", ""), "below")
	for variable, cause := range map[string]string{"MOUSEGRADE_CACHE": "cache folder", "TMPDIR": "temporary folder"} {
		t.Run(variable, func(t *testing.T) {
			t.Setenv(variable, unusable)
			mousegrade(t, args...).want(t, 3, cause)
		})
	}
}

func TestTheStagedExample(t *testing.T) {
	testkit.Long(t)
	dir := filepath.Join(t.TempDir(), "pebble")
	mousegrade(t, "new", dir, "--staged").want(t, 0)
	t.Chdir(dir)
	mousegrade(t, "suites", "--update").want(t, 0, "Every expected result is there")
	mousegrade(t, "audit", "suites").want(t, 0)
	rows := grade(t, "suites", "submissions")
	for name, want := range map[string]string{"tumble-jo": "lex/tokens emit/values", "wren-ivy": "parse/expressions"} {
		if got := fixture.Losses(rows[name]); got != want {
			t.Errorf("%s lost %q, want %q", name, got, want)
		}
	}
	fixture.WantNothingEarned(t, gradeOne(t, "suites", "starter"))
	if row := gradeOne(t, "suites", "submissions/wren-ivy", "--use", "parse=reference"); *row.Score != 100 {
		t.Errorf("with the solution's parser: scored %v", *row.Score)
	}
}
