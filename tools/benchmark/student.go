package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

// median runs the grader five times, and returns the run with the middle time.
func (b *bench) median(args ...string) (usage, error) {
	runs, err := medians(5, func() (usage, error) { return measure(exec.Command(b.grader, args...)) })
	if err != nil {
		return usage{}, err
	}
	return runs[0], nil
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
	show("explore with --no-cache, which compiles too: %v, or %.3g of a cold grade", unbuilt, ratio(unbuilt, cold))
	b.target("explore, against a cold grade", ratio(built, cold), "<=", 1)
	return nil
}

func (b *bench) watchGo() error {
	ratio, err := b.timeEdits("submissions/fennimore-dee", `Errorf(start, "`, slices.Repeat([]string{"lexer.go"}, 25))
	if err == nil {
		b.target("median edit in Go, against a cold run", ratio, "<=", 0.2)
	}
	return err
}

func (b *bench) watchScala() error {
	ratio, err := b.timeEdits(sample, " Error: ", slices.Repeat(stageFiles, 3))
	if err != nil {
		return err
	}
	b.target("median edit in Scala 2.13, against a cold run", ratio, "<=", 0.2)
	_, err = b.timeEdits("submissions/thistlewick-bo", " Error: ", slices.Repeat(stageFiles[:2], 3))
	return err
}

// timeEdits changes an error message in each file in turn, and times each edit
// from the write to the end of the new result. It returns the median's share of a cold run.
// Edits and cold runs take turns, since a machine's speed can change within seconds.
func (b *bench) timeEdits(submission, message string, files []string) (float64, error) {
	dir := b.path("watched", filepath.Base(submission))
	if err := os.CopyFS(dir, os.DirFS(submission)); err != nil {
		return 0, err
	}
	// The watch starts on a cached grade, so its first round needs no compiler.
	if _, err := b.grade(true, dir); err != nil {
		return 0, err
	}
	cmd := exec.Command(b.grader, dir, "--watch", "--format=json")
	pipe, err := cmd.StdoutPipe()
	if err = errors.Join(err, cmd.Start()); err != nil {
		return 0, err
	}
	defer stop(cmd)
	rounds := json.NewDecoder(bufio.NewReader(pipe))
	var result json.RawMessage
	if err := rounds.Decode(&result); err != nil {
		return 0, err
	}
	var times, colds []float64
	for _, file := range files {
		time.Sleep(5 * time.Second) // the time that an edit takes
		path := filepath.Join(dir, file)
		text, err := os.ReadFile(path)
		if !bytes.Contains(text, []byte(message)) {
			return 0, errors.Join(err, fmt.Errorf("%s has no %q", path, message))
		}
		start := time.Now()
		text = bytes.ReplaceAll(text, []byte(message), []byte(message+"x"))
		if err := errors.Join(os.WriteFile(path, text, 0o644), rounds.Decode(&result)); err != nil {
			return 0, err
		}
		times = append(times, time.Since(start).Seconds())
		if !bytes.Contains(result, []byte(`"score": 100`)) {
			return 0, fmt.Errorf("after an edit of %s, the score is not 100", file)
		}
		time.Sleep(2 * time.Second) // the watch gets ready for the next edit, and must not slow the cold run
		cold, err := measure(exec.Command(b.grader, dir, "--no-cache"))
		if err != nil {
			return 0, err
		}
		colds = append(colds, cold.wall.Seconds())
	}
	middle := func(all []float64) float64 { return slices.Sorted(slices.Values(all))[len(all)/2] }
	ratio := middle(times) / middle(colds)
	show("%s: seconds for each cold run %.2f, and after each edit %.3f", submission, colds, times)
	show("the median edit takes %.3f s of %.2f s, or %.3g; the slowest takes %.3g", middle(times), middle(colds), ratio, slices.Max(times)/middle(colds))
	return ratio, nil
}
