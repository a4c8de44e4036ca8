package main

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

func TestOnly(t *testing.T) {
	flawed := filepath.Join(fixture.Repository, "submissions", "okapi-eli")
	for only, want := range map[string][3]float64{ // items, score, max
		"lexer":                       {26, 24, 25},
		"parser/if":                   {1, 7, 10},
		"Lexer/literal":               {1, 1, 1},
		"lexer/identifier/underscore": {1, 0, 1},
	} {
		row := gradeOne(t, flawed, "--only", only)
		if got := [3]float64{float64(len(row.Items)), *row.Score, row.Max}; got != want {
			t.Errorf("--only %s: got %v, want %v", only, got, want)
		}
	}
}

func TestWatchGradesAgainAfterAnEdit(t *testing.T) {
	testkit.Long(t)
	fixture.NeedScala(t)
	dir := lmstest.Write(t, fixture.Edited(t, fixture.Scala2, fixture.Habits[0].Edits...))
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	reader, writer := io.Pipe()
	code := make(chan int)
	go func() {
		exit := execute(ctx, []string{dir, "--watch", "--format=json"}, nil, writer, io.Discard)
		writer.Close()
		code <- exit
	}()
	rounds := json.NewDecoder(bufio.NewReader(reader))
	for _, want := range []string{"lexer/LITERAL", ""} {
		var results report.Results
		check(t, rounds.Decode(&results))
		if got := fixture.Losses(results.Submissions[0]); got != want {
			t.Fatalf("lost %q, want %q", got, want)
		}
		if want != "" {
			check(t, os.WriteFile(filepath.Join(dir, fixture.LexerFile), fixture.ReadTree(t, fixture.Scala2)[fixture.LexerFile], 0o644))
		}
	}
	stop()
	_, _ = io.Copy(io.Discard, reader)
	if exit := <-code; exit != 0 {
		t.Errorf("exit code %d", exit)
	}
}

func TestTheReplayCommandRunsOneCase(t *testing.T) {
	fixture.NeedPython(t)
	dir := lmstest.Write(t, fixture.Edited(t, fixture.Python,
		"mouse.py", "operator.le", "operator.lt", "mouse.py", "[1-9][0-9]*", "[1-9]"))
	out := mousegrade(t, dir, "--fail-under", "100").want(t, 1, "lexer/LITERAL", "interpreter/LESS_EQUAL").stdout
	if strings.Contains(out, "\x1b") {
		t.Error("colour, but no terminal")
	}
	_, replay, _ := strings.Cut(out, "replay   mousegrade ")
	replay, _, _ = strings.Cut(replay, "\n")
	if again := mousegrade(t, strings.Fields(replay)...).want(t, 0, "Lexeme(12,·LITERAL)").stdout; strings.Contains(again, "interpreter/") {
		t.Errorf("the replay ran more than its case:\n%s", again)
	}
}

func TestAClassIsBriefUnlessDetailsAreAskedFor(t *testing.T) {
	fixture.NeedPython(t)
	class := quickClass(t, 2).Dir(t, lmstest.Folders)
	if out := mousegrade(t, class, "--no-sandbox").want(t, 0, "Most common failures", "To review", "--details").stdout; strings.Contains(out, "replay") {
		t.Errorf("a student's report is shown:\n%s", out)
	}
	mousegrade(t, class, "--no-sandbox", "--details").want(t, 0, "replay")
}
