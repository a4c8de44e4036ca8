// Benchmark measures the grader beside the alternatives, in one run, and prints
// ratios. It needs Linux and an idle machine; docs/performance.md has the method.
//
//	go run ./tools/benchmark [class] [load] [scale] [watch] [explore] [check50]
package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/run/cache"
)

const classSize = 60

// A bench is the state that the parts share.
type bench struct {
	dir    string // scratch
	grader string // the binary under test
	cases  int    // that the script runs

	first  usage  // of the first run on the class
	scores string // and its JSON
	missed bool   // some target was not met
}

var parts = []struct {
	name string
	run  func(*bench) error
}{
	{"class", (*bench).againstScript},
	{"load", (*bench).underLoad},
	{"scale", (*bench).tenTimesTheClass},
	{"watch", (*bench).watch},
	{"explore", (*bench).explore},
	{"check50", (*bench).againstCheck50},
}

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "benchmark:", err)
		os.Exit(1)
	}
}

func run(chosen []string) error {
	dir, err := os.MkdirTemp("", "mousegrade-benchmark-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	b := &bench{dir: dir, grader: filepath.Join(dir, "mousegrade")}
	if err := b.prepare(); err != nil {
		return err
	}
	ran := 0
	for _, part := range parts {
		if len(chosen) > 0 && !slices.Contains(chosen, part.name) {
			continue
		}
		fmt.Printf("\n%s\n", part.name)
		if err := part.run(b); err != nil {
			return fmt.Errorf("%s: %w", part.name, err)
		}
		ran++
	}
	switch {
	case ran < len(chosen):
		return fmt.Errorf("not all of %q name a part", chosen)
	case b.missed:
		return errors.New("a target was missed")
	}
	return nil
}

func (b *bench) prepare() error {
	if out, err := exec.Command("go", "build", "-o", b.grader, "./cmd/mousegrade").CombinedOutput(); err != nil {
		return fmt.Errorf("run this from the root of the repository: %w\n%s", err, out)
	}
	// The toolchains are prepared once for a machine, so they are shared. Results are not.
	root, err := cache.Root()
	if err != nil {
		return err
	}
	if _, err := measure(exec.Command(b.grader, "doctor", "--fetch")); err != nil {
		return err
	}
	own := b.path("cache")
	if err := errors.Join(
		os.Mkdir(own, 0o755), os.Symlink(filepath.Join(root, "scala"), filepath.Join(own, "scala")), os.Setenv("MOUSEGRADE_CACHE", own),
	); err != nil {
		return err
	}
	report, err := measure(exec.Command(b.grader, "doctor", "--fetch"))
	if err != nil {
		return err
	}
	fmt.Printf("%d cores\n%s", runtime.NumCPU(), report.stdout)
	if b.cases, err = writeCases(b.path("cases")); err != nil {
		return err
	}
	return writeClass(b.path("class"), classSize)
}

func (b *bench) path(names ...string) string {
	return filepath.Join(append([]string{b.dir}, names...)...)
}

// grade runs the grader. Unless warm is set, it starts with no cached results.
func (b *bench) grade(warm bool, args ...string) (usage, error) {
	if !warm {
		if err := os.RemoveAll(b.path("cache", "results")); err != nil {
			return usage{}, err
		}
	}
	return measure(exec.Command(b.grader, append(args, "--format=json")...))
}

// gradeClass makes the first run on the class, once.
func (b *bench) gradeClass() (err error) {
	if b.scores == "" {
		if b.first, err = b.grade(false, "suites", b.path("class")); err != nil {
			return err
		}
		b.scores = b.first.stdout
		show("mousegrade, %d submissions: %v", classSize, b.first)
		return checkScores(b.scores, classSize)
	}
	return nil
}

func show(format string, args ...any) { fmt.Printf("  "+format+"\n", args...) }

// target prints a figure beside the bound that it should keep, such as ">= 25".
func (b *bench) target(what string, figure float64, relation string, bound float64) {
	verdict := "met"
	if strings.HasPrefix(relation, ">") && figure < bound || strings.HasPrefix(relation, "<") && figure > bound {
		verdict, b.missed = "MISSED", true
	}
	show("=> %s: %.3g (target %s %g: %s)", what, figure, relation, bound, verdict)
}
