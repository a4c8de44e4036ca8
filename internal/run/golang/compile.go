package golang

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

const (
	// sourceDir is the folder of the student's files in tracebacks, where the
	// supervisor looks for it.
	sourceDir  = "submission"
	maxProduct = 64 << 20
)

var placed = regexp.MustCompile(`(?m)^[^:\n]+\.go:\d+`)

// A unit is one package to compile. Package main is linked too.
//
// The compiler and the linker are called directly. The go command never sees
// student code, so go.mod, cgo, assembly and downloads have no way in.
type unit struct {
	path  string
	files map[string]string
}

// A product is an archive or a program, or the message of the tool that refused it.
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
}

func (w *workshop) open() (err error) {
	if w.box == nil {
		w.box, err = sandbox.NewBox("")
		return err
	}
	return w.box.Reset()
}

// warm sets confinement up ahead of the first unit.
func (w *workshop) warm(ctx context.Context) error {
	err := w.open()
	if err == nil {
		_, err = w.runTool(ctx, []string{"compile", "-V"})
	}
	return err
}

func (w *workshop) close() {
	if w.box != nil {
		w.box.Close()
		w.box = nil
	}
}

// compile builds u against the given archives, by import path.
func (w *workshop) compile(ctx context.Context, u unit, archives map[string]string) (product, error) {
	if err := w.open(); err != nil {
		return product{}, err
	}
	if err := u.write(w.box, archives); err != nil {
		return product{}, err
	}
	output := "package.a"
	steps := [][]string{{"compile", "-p", u.path, "-complete", "-dwarf=false", "-pack", "-importcfg", "importcfg", "-trimpath", w.box.Dir(), "-o", output}}
	for _, name := range slices.Sorted(maps.Keys(u.files)) {
		steps[0] = append(steps[0], "./"+name)
	}
	if u.path == "main" {
		steps = append(steps, []string{"link", "-s", "-w", "-linkmode=internal", "-importcfg", "importcfg", "-o", "main.exe", output})
		output = "main.exe"
	}
	for _, step := range steps {
		if message, err := w.runTool(ctx, step); message != "" || err != nil {
			return product{Message: message}, err
		}
	}
	data, err := sandbox.ReadFile(w.box.Dir(), output, maxProduct)
	return product{Data: data}, err
}

func (u unit) write(box *sandbox.Box, archives map[string]string) error {
	var config strings.Builder
	for path, archive := range archives {
		fmt.Fprintf(&config, "packagefile %s=%s\n", path, archive)
	}
	for name, text := range u.files {
		if err := box.WriteFile(name, []byte(text), 0o644); err != nil {
			return err
		}
	}
	return box.WriteFile("importcfg", []byte(config.String()), 0o644)
}

// runTool gives the tool's message if it rejects the source.
func (w *workshop) runTool(ctx context.Context, words []string) (string, error) {
	var log worker.Log
	dir := w.box.Dir()
	exit, err := w.box.Run(ctx, sandbox.Command{
		Path: w.tool(words[0]), Args: words[1:], Dir: dir,
		// Both tools are short-lived, and would spend a third of their time collecting.
		Env:    []string{"GOROOT=" + w.root, fmt.Sprint("GOMAXPROCS=", max(w.cores, 1)), "GOGC=off", "GOMEMLIMIT=256MiB"},
		Read:   []string{w.tool("compile"), w.tool("link"), w.dir},
		Stdout: &log, Stderr: &log,
		Limits: sandbox.Limits{CPU: w.cpu},
	})
	if err == nil {
		err = worker.BuildFailure("the Go compiler", exit)
	}
	if err != nil || exit.Code == 0 {
		return "", err
	}
	separator := string(filepath.Separator)
	message := strings.NewReplacer(dir+separator, "", "."+separator+sourceDir+separator, "", sourceDir+separator, "").Replace(log.String())
	// A full disk or a broken tool gives no place in the source.
	if words[0] != "compile" || !placed.MatchString(message) || strings.Contains(message, "could not import") {
		return "", fmt.Errorf("go tool %s failed with exit code %d: %s", words[0], exit.Code, message)
	}
	return message, nil
}
