package golang

import (
	"context"
	"maps"
	"runtime"
	"slices"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

// sourceDir is the folder of the student's files in tracebacks, where the
// supervisor looks for it.
const sourceDir = "submission"

// A unit is one package to compile.
//
// The compiler and the linker are called directly. The go command never sees
// student code, so go.mod, cgo, assembly and downloads have no way in.
type unit struct {
	path  string
	files map[string]string
}

// A product is an archive or a program, or the message with which the compiler refused the source.
type product struct {
	Data    []byte
	Message string
}

func (u unit) digest() string {
	parts := []string{u.path}
	for _, name := range slices.Sorted(maps.Keys(u.files)) {
		parts = append(parts, name, u.files[name])
	}
	return cache.Key(parts...)
}

// A workshop is the confinement in which the compiler and the linker work on one
// submission. It is set up when it is first needed, and is not safe for concurrent use.
type workshop struct {
	*library
	cpu   time.Duration // the limit for each run of a tool
	cores int           // how many a tool may use
	box   *sandbox.Box

	waiting map[string]*waitingTool // by tool; each takes the first task for it
}

// startTools starts the compiler and the linker ahead of the first unit.
func (w *workshop) startTools(ctx context.Context) error {
	if runtime.GOOS == "windows" {
		return nil // its standard input has no path
	}
	w.waiting = map[string]*waitingTool{}
	for _, tool := range []string{compiler, linker} {
		t, err := w.startWaiting(ctx, tool)
		if err != nil {
			return err
		}
		w.waiting[tool] = t
	}
	return nil
}

func (w *workshop) close() {
	for _, t := range w.waiting {
		t.close()
	}
	if w.box != nil {
		w.box.Close()
	}
	w.waiting, w.box = nil, nil
}

// compile builds u against the given archives, by import path. A linker that is waiting goes on with the result at once.
func (w *workshop) compile(ctx context.Context, u unit, archives map[string]string) (product, error) {
	t := newTask(compiler, u.files, archives)
	t.path = u.path
	p, err := w.do(ctx, t)
	if err == nil && p.Message == "" {
		w.waiting[linker].begin(linkTask(p.Data, archives), w.cpu)
	}
	return p, err
}

// link makes a program of a compiled package main.
func (w *workshop) link(ctx context.Context, main []byte, archives map[string]string) (product, error) {
	return w.do(ctx, linkTask(main, archives))
}

func (w *workshop) do(ctx context.Context, t task) (p product, err error) {
	if p, ok := w.waiting[t.tool].do(ctx, t, w.cpu); ok {
		return p, nil
	}
	if w.box == nil {
		w.box, err = sandbox.NewBox("")
	} else {
		err = w.box.Reset()
	}
	if err != nil {
		return p, err
	}
	for name, text := range t.files {
		if err := w.box.WriteFile(name, []byte(text), 0o644); err != nil {
			return p, err
		}
	}
	var log worker.Log
	c := w.command(t, w.box.Dir(), &log)
	c.Limits.CPU = w.cpu
	exit, err := w.box.Run(ctx, c)
	if err != nil {
		return p, err
	}
	return t.result(c.Dir, exit, &log)
}
