package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// scalaClass lets the class and the cold compiles take turns, since a machine's speed can change within seconds.
func (b *bench) scalaClass() error {
	const rounds = 3
	var class, compiles usage
	for round := range rounds {
		before, _, err := b.script("compile", 2*round, false)
		if err != nil {
			return err
		}
		b.scores = ""
		if err := b.gradeClass(); err != nil {
			return err
		}
		after, _, err := b.script("compile", 2*round+1, false)
		if err != nil {
			return err
		}
		show("a cold compile before it: %v; and one after it: %v", before, after)
		class.add(b.first)
		compiles.add(before)
		compiles.add(after)
	}
	each, compile := class.cpu.Seconds()/(rounds*classSize), compiles.cpu.Seconds()/(2*rounds)
	show("on average, %.2f CPU-s for a submission and %.2f CPU-s for a cold compile", each, compile)
	b.target("processor time a submission, against one cold compile", each/compile, "<=", 0.10)
	return b.regrade()
}

func (b *bench) againstScript() error {
	if err := b.gradeClass(); err != nil {
		return err
	}
	const sample = 3 // one of which hangs, as in the class
	var compiles, runs usage
	for i := range sample {
		compile, run, err := b.script("script", i, true)
		if err != nil {
			return err
		}
		show("script, submission %d: compile %v; %d cases %v; %s", i, compile, b.cases, run, strings.TrimSpace(run.stdout))
		compiles.add(compile)
		runs.add(run)
	}
	// With a class, the script could compile on all cores at once. It is given
	// the best case: its compiles take their processor time divided by the cores.
	script := (runs.wall.Seconds() + compiles.cpu.Seconds()/float64(runtime.NumCPU())) / sample
	b.target("throughput, against the script", script/(b.first.wall.Seconds()/classSize), ">=", 25)
	return nil
}

func (b *bench) regrade() error {
	rubric, err := os.ReadFile("rubric.yaml")
	if err != nil {
		return err
	}
	changed := strings.NewReplacer("total: 100", "total: 101", "points: 25", "points: 26", "lexer/EOF, points: 0", "lexer/EOF, points: 1")
	if err := os.WriteFile(b.path("rubric.yaml"), []byte(changed.Replace(string(rubric))), 0o644); err != nil {
		return err
	}
	entries := func() []string {
		names, _ := filepath.Glob(b.path("cache", "results", "*", "*"))
		return names
	}
	before := entries()
	again, err := b.grade(true, "suites", b.path("class"), "--rubric", b.path("rubric.yaml"))
	switch {
	case err != nil:
		return err
	case !strings.Contains(again.stdout, `"score": 101`):
		return errors.New("the change of points had no effect")
	case again.jvms > 0 || !slices.Equal(before, entries()):
		return errors.New("the regrade ran student code")
	}
	show("regrade after a change of points: %v; no JVM was seen, and no result was added to the cache", again)
	b.target("speed of the regrade, against the first run", ratio(b.first, again), ">=", 50)
	return nil
}

func (b *bench) underLoad() error {
	if err := b.gradeClass(); err != nil {
		return err
	}
	c, err := b.native("loaded", 0)
	if err != nil {
		return err
	}
	for range 4 * runtime.NumCPU() {
		busy := exec.Command("timeout", "1800", "sh", "-c", "while :; do :; done")
		if err := busy.Start(); err != nil {
			return err
		}
		defer stop(busy)
	}
	if _, err := b.gradeCases(c, manyCases); err != nil {
		return err
	}
	loaded, err := b.grade(false, "suites", b.path("class"))
	if err != nil {
		return err
	}
	if loaded.stdout != b.scores {
		return errors.New("the results differ from those on the idle machine")
	}
	show("beside %d busy processes: %.1f s, and the same JSON, byte for byte; all %d native cases pass too",
		4*runtime.NumCPU(), loaded.wall.Seconds(), manyCases)
	return nil
}

func stop(cmd *exec.Cmd) {
	_ = cmd.Process.Signal(os.Interrupt)
	_ = cmd.Wait() // it ends by the signal
}

func (b *bench) tenTimesTheClass() error {
	if err := writeClass(b.path("large"), 10*classSize); err != nil {
		return err
	}
	var runs [2]usage
	for i, size := range []int{classSize, 10 * classSize} {
		var err error
		if runs[i], err = b.grade(false, "suites", b.path([]string{"class", "large"}[i]), "--jobs=2"); err != nil {
			return err
		}
		show("%d submissions on two jobs: %v", size, runs[i])
		if err := checkScores(runs[i].stdout, size); err != nil {
			return err
		}
	}
	b.target("time for ten times the class", ratio(runs[1], runs[0]), "<=", 11)
	b.target("GiB of memory in all", float64(runs[1].memory)/(1<<30), "<=", 2)
	return nil
}
