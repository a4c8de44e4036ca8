// Package jvm finds a JDK, starts confined JVMs, and runs Java commands warm.
// Package scala builds on the first two, and on the classes in java/common.
//
// Starting a JVM costs far more than a small case does, so a Host keeps one
// running for a submission. For each case it loads the student's classes with a new
// class loader, which gives them fresh static state, and calls main on a new thread
// with new standard streams.
//
// The warm JVM never imitates what it cannot do exactly. As it loads a class, it puts a
// guard before each use of the JDK that java/host/library.txt does not allow. A case
// that reaches a guard, runs out of something, or prints what a new JVM would not is
// given up, and the caller runs it in a JVM of its own. So a warm run can change how
// long a case takes, but not its result. The one exception is asked for by the rubric:
// the limit java-steps. docs/java.md has the rules.
package jvm

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A Case is one run of a java command.
type Case struct {
	// Command gives the command as it would be started in the folder dir.
	Command func(dir string) sandbox.Command
	Files   map[string]string // put in the folder for this case alone
	Input   string
	Collect []string // files that are read back after the run
	Limits  adapter.Limits
}

// A Result is what a new JVM would have given for a Case.
type Result struct {
	Stdout, Stderr string
	Code           int
	Files          map[string]string // those of Case.Collect that the run left
	Fault          *adapter.Fault    // set if the case went over Limits.JavaSteps
	Dir            string            // the folder in which it ran
}

// A Host runs the cases of one submission. It is safe for concurrent use, and
// keeps as many JVMs as were once needed at the same time.
type Host struct {
	unpack Folder

	mu     sync.Mutex
	idle   []*warmJVM
	credit int // what warm runs have saved, in starts of a JVM
	closed bool
}

// A submission whose cases are mostly given up is better off with new JVMs from
// the start. These are rough costs, in starts of a JVM.
const (
	firstCredit = 12
	doubtCost   = 1
	restartCost = 3
)

// NewHost returns a Host, and starts nothing. Each call of unpack makes a scratch folder with the built submission.
func NewHost(unpack Folder) *Host { return &Host{unpack: unpack, credit: firstCredit} }

// Run reports false if the case needs a JVM of its own.
func (h *Host) Run(ctx context.Context, c Case) (Result, bool) {
	result, err := h.run(ctx, c)
	return result, err == nil
}

// run gives an error that says why the case needs a JVM of its own.
func (h *Host) run(ctx context.Context, c Case) (Result, error) {
	if err := checkFiles(slices.Concat(slices.Collect(maps.Keys(c.Files)), c.Collect)); err != nil {
		return Result{}, err
	}
	w, err := h.jvmFor(ctx, c)
	if err != nil {
		return Result{}, err
	}
	result, err := w.run(ctx, c)
	h.release(w, err == nil)
	return result, err
}

func (h *Host) jvmFor(ctx context.Context, c Case) (*warmJVM, error) {
	// The real folder is not known before a JVM is chosen.
	sample := c.Command(filepath.Join(os.TempDir(), "folder"))
	l, err := parseLaunch(sample)
	if err != nil {
		return nil, err
	}
	count := c.Limits.JavaSteps > 0
	kind := fmt.Sprintf("%#v", l.hostCommand(sample, "", count))
	// Where steps are counted a warm run has a verdict of its own, which must not depend on earlier cases.
	if w, err := h.take(kind, count); w != nil || err != nil {
		return w, err
	}
	java, err := readJDK(filepath.Dir(filepath.Dir(resolved(sample.Path))))
	if err != nil {
		return nil, err
	}
	jar, err := java.hostJar()
	if err != nil {
		return nil, err
	}
	w, err := startWarm(ctx, h.unpack, kind, func(dir string) sandbox.Command {
		actual := c.Command(dir)
		l, _ := parseLaunch(actual) // it differs from the sample by its folder only
		return l.hostCommand(actual, jar, count)
	})
	if err != nil {
		h.mu.Lock()
		defer h.mu.Unlock()
		h.credit -= 2 * restartCost
	}
	return w, err
}

// take gives an idle JVM of that kind, or nil if a new one should be started.
func (h *Host) take(kind string, always bool) (*warmJVM, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.closed || h.credit <= 0 && !always {
		return nil, errors.New("belongs to a submission that no longer runs warm")
	}
	if len(h.idle) == 0 {
		return nil, nil
	}
	i := slices.IndexFunc(h.idle, func(w *warmJVM) bool { return w.kind == kind })
	w := h.idle[max(i, 0)]
	h.idle = slices.DeleteFunc(h.idle, func(other *warmJVM) bool { return other == w })
	if i < 0 { // it makes room for the new one
		w.Close()
		h.credit -= restartCost
		return nil, nil
	}
	return w, nil
}

func (h *Host) release(w *warmJVM, served bool) {
	h.mu.Lock()
	if served {
		h.credit++
	} else {
		h.credit -= doubtCost
	}
	if w.spent {
		h.credit -= restartCost
	}
	keep := !w.spent && !h.closed
	if keep {
		h.idle = append(h.idle, w)
	}
	h.mu.Unlock()
	if !keep {
		w.Close()
	}
}

// Close stops the JVMs.
func (h *Host) Close() {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, w := range h.idle {
		w.Close()
	}
	h.idle, h.closed = nil, true
}
