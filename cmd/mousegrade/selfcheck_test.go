package main

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/lmstest"
)

func TestOnly(t *testing.T) {
	flawed := filepath.Join(repository, "submissions", "okapi-eli")
	for only, want := range map[string][3]float64{ // items, score, max
		"lexer":                       {26, 24, 25},
		"parser/if":                   {1, 0, 10},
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
	needScala(t)
	dir := lmstest.Write(t, edited(t, scala2Sample, habits[0].edits...))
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
		if got := losses(results.Submissions[0]); got != want {
			t.Fatalf("lost %q, want %q", got, want)
		}
		if want != "" {
			check(t, os.WriteFile(filepath.Join(dir, lexerFile), readTree(t, scala2Sample)[lexerFile], 0o644))
		}
	}
	stop()
	_, _ = io.Copy(io.Discard, reader)
	if exit := <-code; exit != 0 {
		t.Errorf("exit code %d", exit)
	}
}
