// Benchmark measures the grader beside the alternatives, in one run, and prints
// ratios. It needs Linux and an idle machine; docs/performance.md has the method.
// It exits with 1 if it misses a target, and -help lists its parts and their times.
//
//	go run ./tools/benchmark [PART...]
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

const classSize = 60

// A bench is the state that the parts share.
type bench struct {
	dir    string // scratch
	grader string // the binary under test
	cases  int    // that the script runs; 0 until the Scala class is prepared

	first  usage  // of the first run on the class
	scores string // and its JSON
	missed bool   // some target was not met
}

// A part is one measurement that can be run by itself.
type part struct {
	name, takes, shows string
	run                func(*bench) error
	needsScala         bool
}

var parts = []part{
	{"native", "10 s", "240 native cases, against a bare loop and lit (pip install lit)", (*bench).nativeCases, false},
	{"java", "20 s", "240 Java cases, against a JVM for each", (*bench).javaCases, false},
	{"growth", "45 s", "2,400 cases against 240, and a built folder of 100 MB against 1 MB", (*bench).growth, false},
	{"scala", "2 min", "processor time for a Scala submission, against a cold compile; a regrade", (*bench).scalaClass, true},
	{"watch-go", "3.5 min", "--watch on Go, against a cold run", (*bench).watchGo, false},
	{"watch", "3 min", "--watch on Scala 2.13 and 3, against a cold run", (*bench).watchScala, true},
	{"explore", "1 min", "explore, against a cold grade", (*bench).explore, true},
	{"load", "2 min", "the same results beside busy processes", (*bench).underLoad, true},
	{"class", "4 min", "a Scala class, against a script", (*bench).againstScript, true},
	{"scale", "6 min", "600 submissions against 60, and their memory", (*bench).tenTimesTheClass, true},
	{"check50", "1 min", "one submission, against check50 (pip install check50)", (*bench).againstCheck50, true},
}

func main() {
	flag.Usage = printUsage
	flag.Parse()
	for _, name := range flag.Args() {
		if !slices.ContainsFunc(parts, func(p part) bool { return p.name == name }) {
			fmt.Fprintf(os.Stderr, "benchmark: there is no part %q\n", name)
			printUsage()
			os.Exit(2)
		}
	}
	if err := run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "benchmark:", err)
		os.Exit(1)
	}
}

func printUsage() {
	fmt.Fprint(os.Stderr, "Usage: go run ./tools/benchmark [PART...]\n\nWith no part, all are run. The times are for two idle cores.\n\n")
	for _, p := range parts {
		fmt.Fprintf(os.Stderr, "  %-9s %7s  %s\n", p.name, p.takes, p.shows)
	}
}

// run goes on after a part has failed, so that one run shows all that it can.
func run(chosen []string) error {
	dir, err := os.MkdirTemp("", "mousegrade-benchmark-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	go removeOnSignal(dir)
	b := &bench{dir: dir, grader: filepath.Join(dir, "mousegrade")}
	if err := b.prepare(); err != nil {
		return err
	}
	var failures []error
	for _, p := range parts {
		if len(chosen) > 0 && !slices.Contains(chosen, p.name) {
			continue
		}
		fmt.Printf("\n%s\n", p.name)
		start := time.Now()
		if err := b.runPart(p); err != nil {
			show("FAILED")
			failures = append(failures, fmt.Errorf("%s: %w", p.name, err))
		}
		show("(this part took %.0f s)", time.Since(start).Seconds())
	}
	if b.missed {
		failures = append(failures, errors.New("a target was missed"))
	}
	return errors.Join(failures...)
}

// removeOnSignal tidies up after Ctrl-C, since the scratch folder can hold hundreds of megabytes.
func removeOnSignal(dir string) {
	stopped := make(chan os.Signal, 1)
	signal.Notify(stopped, os.Interrupt, syscall.SIGTERM)
	<-stopped
	_ = os.RemoveAll(dir)
	os.Exit(1)
}

func (b *bench) runPart(p part) error {
	if p.needsScala && b.cases == 0 {
		if err := b.prepareScala(); err != nil {
			return err
		}
	}
	return p.run(b)
}

func (b *bench) prepare() error {
	if out, err := exec.Command("go", "build", "-o", b.grader, "./cmd/mousegrade").CombinedOutput(); err != nil {
		return fmt.Errorf("run this from the root of the repository: %w\n%s", err, out)
	}
	// The Scala compilers are prepared once for a machine, so they are shared. Results are not.
	root, err := cache.Root()
	if err != nil {
		return err
	}
	own, compilers := b.path("cache"), filepath.Join(root, "scala")
	fmt.Printf("%d cores; confinement by %s\n", runtime.NumCPU(), strings.Join(sandbox.Probe().Means, ", "))
	return errors.Join(
		os.MkdirAll(compilers, 0o755), os.Mkdir(own, 0o755), os.Symlink(compilers, filepath.Join(own, "scala")), os.Setenv("MOUSEGRADE_CACHE", own),
	)
}

func (b *bench) prepareScala() (err error) {
	if _, err := measure(exec.Command(b.grader, "doctor", "--fetch")); err != nil {
		return err
	}
	if err := writeClass(b.path("class"), classSize); err != nil {
		return err
	}
	b.cases, err = writeCases(b.path("cases"))
	return err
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
