package main

import (
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
)

// programs holds a tiny language's interpreters, its rubric, and the rivals' scripts.
//
//go:embed programs
var programs embed.FS

func program(name string) string {
	text, err := programs.ReadFile("programs/" + name)
	if err != nil {
		panic(err) // the names are constants
	}
	return string(text)
}

// writeFiles takes pairs of a name within dir and a text.
func writeFiles(dir string, pairs ...string) (err error) {
	for i := 0; i < len(pairs) && err == nil; i += 2 {
		path := filepath.Join(dir, pairs[i])
		err = errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(pairs[i+1]), 0o644))
	}
	return err
}

// A calculator is a submission that interprets the tiny language.
type calculator struct {
	dir     string
	command []string // runs a copy that was built outside the grader
}

// calculator writes a submission, and builds it once in the grader's cache and once outside.
func (b *bench) calculator(name, source, build string, run ...string) (calculator, error) {
	c := calculator{b.path("calculators", name), run}
	manifest := fmt.Sprintf("format: 1\nbuild: sh build.sh\nrun: %s FILE\n", strings.Join(run, " "))
	files := []string{source, program(source), "build.sh", build + "\n", "mousegrade.yaml", manifest}
	if err := errors.Join(writeFiles(c.dir, files...), writeFiles(c.bare(), files...)); err != nil {
		return c, err
	}
	cmd := exec.Command("sh", "build.sh")
	cmd.Dir = c.bare()
	if _, err := measure(cmd); err != nil {
		return c, err
	}
	if err := os.Mkdir(c.cache(), 0o700); err != nil {
		return c, err
	}
	if _, err := b.gradeCases(c, 10); err != nil {
		return c, err
	}
	return c, errors.Join(os.Remove(c.cache()), os.Rename(b.path("cache", "results"), c.cache()))
}

func (b *bench) native(name string, megabytes int) (calculator, error) {
	// The ballast is in files of 100 kB, and cannot be compressed.
	ballast := fmt.Sprintf("mkdir obj && head -c %d /dev/urandom | split -a 3 -b 100000 - obj/", megabytes*1_000_000)
	return b.calculator(name, "calc.c", "cc -O2 -o calc calc.c && "+ballast, "./calc")
}

func (c calculator) bare() string { return c.dir + "-bare" }

// cache holds the grader's cache as it was after the build, with no reply to a timed case.
func (c calculator) cache() string { return c.dir + "-cache" }

// A caseSet is the same cases as an assignment, and as files for the rivals.
type caseSet struct {
	dir   string
	count int
}

// calcCases writes a set of cases, unless it is there already. Sets of different sizes share no case.
func (b *bench) calcCases(count int) (caseSet, error) {
	const perScript = 10
	set := caseSet{b.path("sets", fmt.Sprint(count)), count}
	if _, err := os.Stat(set.dir); err == nil {
		return set, nil
	}
	random := rand.New(rand.NewPCG(uint64(count), 0))
	files := []string{
		"rubric.yaml", program("rubric.yaml"), "plain/lit.cfg", program("lit.cfg"),
		"solution/calc.c", program("calc.c"), "solution/mousegrade.yaml", "format: 1\nbuild: cc -o calc calc.c\nrun: ./calc FILE\n",
	}
	for script := range count / perScript {
		var lines, texts strings.Builder
		for i := range perScript {
			x, y, z := random.Int64N(1e6), random.Int64N(1e6), random.Int64N(1e6)
			name, source, want := fmt.Sprintf("c%d-%d", script, i), fmt.Sprintf("%d %d * %d - .\n", x, y, z), fmt.Sprintln(x*y-z)
			fmt.Fprintf(&lines, "command %s.calc\n", name)
			fmt.Fprintf(&texts, "-- %s.calc --\n%s-- %[1]s.want --\n%[3]s", name, source, want)
			if count <= fewCases { // the rivals run no more
				test := fmt.Sprintf("RUN: %%calc %%S/%s.calc | cmp - %%S/%[1]s.want\n", name)
				files = append(files, "plain/"+name+".calc", source, "plain/"+name+".want", want, "plain/"+name+".test", test)
			}
		}
		files = append(files, fmt.Sprintf("suites/all/s%d.txtar", script), lines.String()+texts.String())
	}
	return set, writeFiles(set.dir, files...)
}

// gradeCases starts from the cache as it was after the build, and makes sure that the run did its job.
func (b *bench) gradeCases(c calculator, count int, args ...string) (usage, error) {
	set, err := b.calcCases(count)
	results := b.path("cache", "results")
	// Hard links will do, since the grader replaces an entry and never writes into one.
	if err = errors.Join(err, os.RemoveAll(results), exec.Command("cp", "-al", c.cache(), results).Run()); err != nil {
		return usage{}, err
	}
	u, err := b.grade(true, append([]string{filepath.Join(set.dir, "suites"), c.dir}, args...)...)
	if err != nil {
		return u, err
	}
	var graded report.Results
	if err := json.Unmarshal([]byte(u.stdout), &graded); err != nil {
		return u, err
	}
	if rows := graded.Submissions; len(rows) != 1 || rows[0].Score == nil || *rows[0].Score != 10 {
		return u, fmt.Errorf("%s does not get full marks: %.1000s", c.dir, u.stdout)
	}
	return u, nil
}

// rival runs a command in the calculator's own build, and makes sure that every case passed.
func (c calculator) rival(set caseSet, name string, args ...string) (usage, error) {
	cmd := exec.Command(name, args...)
	cmd.Dir = c.bare()
	u, err := measure(cmd)
	if err == nil && !strings.Contains(u.stdout, fmt.Sprintf("Passed: %d", set.count)) {
		err = fmt.Errorf("%s did not pass all %d cases: %.1000s", name, set.count, u.stdout)
	}
	return u, err
}

func (c calculator) loop(set caseSet) (usage, error) {
	return c.rival(set, "sh", append([]string{"-c", program("loop.sh"), "loop", filepath.Join(set.dir, "plain")}, c.command...)...)
}

// lit runs on all cores by default.
func (c calculator) lit(set caseSet) (usage, error) {
	return c.rival(set, "lit", "--succinct", "--no-progress-bar", "--param=calc="+filepath.Join(c.bare(), "calc"), filepath.Join(set.dir, "plain"))
}
