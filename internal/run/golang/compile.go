package golang

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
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
	configFile = "importcfg"
	maxProduct = 64 << 20
)

var placed = regexp.MustCompile(`(?m)^[^:\n]+\.go:\d+`)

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
}

func (w *workshop) open() (err error) {
	if w.box == nil {
		w.box, err = sandbox.NewBox("")
	}
	return err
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
	if w.box != nil {
		if err := w.box.Reset(); err != nil {
			return product{}, err
		}
	}
	if err := w.write(u.files, archives); err != nil {
		return product{}, err
	}
	const output = "package.a"
	words := []string{
		"compile", "-p", u.path, "-complete", "-dwarf=false", "-pack", "-c", strconv.Itoa(w.cores),
		"-importcfg", configFile, "-trimpath", w.box.Dir(), "-o", output,
	}
	for _, name := range slices.Sorted(maps.Keys(u.files)) {
		words = append(words, "./"+name)
	}
	return w.produce(ctx, words, output)
}

// link makes a program of a compiled package main.
func (w *workshop) link(ctx context.Context, main []byte, archives map[string]string) (product, error) {
	const input, output = "main.a", "main.exe"
	if err := w.write(map[string]string{input: string(main)}, archives); err != nil {
		return product{}, err
	}
	return w.produce(ctx, []string{"link", "-s", "-w", "-linkmode=internal", "-importcfg", configFile, "-o", output, input}, output)
}

// write puts files in the box, with the list of the archives.
func (w *workshop) write(files, archives map[string]string) error {
	if err := w.open(); err != nil {
		return err
	}
	var config strings.Builder
	for path, archive := range archives {
		fmt.Fprintf(&config, "packagefile %s=%s\n", path, archive)
	}
	for name, text := range files {
		if err := w.box.WriteFile(name, []byte(text), 0o644); err != nil {
			return err
		}
	}
	return w.box.WriteFile(configFile, []byte(config.String()), 0o644)
}

func (w *workshop) produce(ctx context.Context, words []string, output string) (p product, err error) {
	if p.Message, err = w.runTool(ctx, words); p.Message == "" && err == nil {
		p.Data, err = sandbox.ReadFile(w.box.Dir(), output, maxProduct)
	}
	return p, err
}

// runTool gives the tool's message if it rejects the source.
func (w *workshop) runTool(ctx context.Context, words []string) (string, error) {
	var log worker.Log
	dir := w.box.Dir()
	exit, err := w.box.Run(ctx, sandbox.Command{
		Path: w.tool(words[0]), Args: words[1:], Dir: dir,
		// Both tools are short-lived, and would spend a third of their time collecting.
		Env:    []string{"GOROOT=" + w.root, fmt.Sprint("GOMAXPROCS=", w.cores), "GOGC=off", "GOMEMLIMIT=256MiB"},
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
