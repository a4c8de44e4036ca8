package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// median runs the grader five times, and returns the run with the middle time.
func (b *bench) median(args ...string) (usage, error) {
	runs := make([]usage, 5)
	for i := range runs {
		var err error
		if runs[i], err = measure(exec.Command(b.grader, args...)); err != nil {
			return usage{}, err
		}
	}
	slices.SortFunc(runs, func(a, b usage) int { return cmp.Compare(a.wall, b.wall) })
	return runs[len(runs)/2], nil
}

func (b *bench) explore() error {
	cold, err := b.median(sample, "--no-cache")
	built, builtErr := b.median("explore", sample)
	unbuilt, unbuiltErr := b.median("explore", sample, "--no-cache")
	if err := errors.Join(err, builtErr, unbuiltErr); err != nil {
		return err
	}
	show("cold grade: %v", cold)
	show("explore, once the submission is built: %v", built)
	show("explore with --no-cache, which compiles too: %v, or %.3g of a cold grade", unbuilt, unbuilt.wall.Seconds()/cold.wall.Seconds())
	b.target("explore, against a cold grade", built.wall.Seconds()/cold.wall.Seconds(), "<=", 1)
	return nil
}

// watch times edits from the write of the file to the end of the new result.
func (b *bench) watch() error {
	dir := b.path("watched")
	if err := writeSubmission(dir, 0, 1); err != nil {
		return err
	}
	cold, err := b.median(dir, "--no-cache")
	if err != nil {
		return err
	}
	// The watch starts on a cached grade, so its first round needs no compiler.
	if _, err := b.grade(true, dir); err != nil {
		return err
	}
	cmd := exec.Command(b.grader, dir, "--watch", "--format=json")
	pipe, err := cmd.StdoutPipe()
	if err = errors.Join(err, cmd.Start()); err != nil {
		return err
	}
	defer stop(cmd)
	rounds := json.NewDecoder(bufio.NewReader(pipe))
	var result json.RawMessage
	if err := rounds.Decode(&result); err != nil {
		return err
	}
	var times []float64
	for edit := range 9 {
		time.Sleep(5 * time.Second) // the time that an edit takes
		file := stageFiles[edit%len(stageFiles)]
		text, err := sourceOf(file, 1000+edit, 1)
		start := time.Now()
		if err := errors.Join(err, os.WriteFile(filepath.Join(dir, file), []byte(text), 0o644), rounds.Decode(&result)); err != nil {
			return err
		}
		times = append(times, time.Since(start).Seconds())
		if !strings.Contains(string(result), `"score": 100`) {
			return fmt.Errorf("after an edit of %s, the score is not 100", file)
		}
	}
	show("cold run: %v", cold)
	show("seconds after each edit, of the lexer, parser and interpreter in turn: %.2f", times)
	show("slowest edit, against a cold run: %.3g", slices.Max(times)/cold.wall.Seconds())
	slices.Sort(times)
	b.target("median edit, against a cold run", times[len(times)/2]/cold.wall.Seconds(), "<=", 0.2)
	return nil
}
