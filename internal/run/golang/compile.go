package golang

import (
	"context"
	"fmt"
	"maps"
	"os"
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

// compile builds u against the given archives, by import path.
func (l *library) compile(ctx context.Context, u unit, archives map[string]string, cpu time.Duration) (product, error) {
	dir, remove, err := sandbox.Scratch()
	if err != nil {
		return product{}, err
	}
	defer remove()
	if err := u.write(dir, archives); err != nil {
		return product{}, err
	}
	output := "package.a"
	steps := [][]string{{"compile", "-p", u.path, "-complete", "-dwarf=false", "-pack", "-importcfg", "importcfg", "-trimpath", dir, "-o", output}}
	for _, name := range slices.Sorted(maps.Keys(u.files)) {
		steps[0] = append(steps[0], "./"+name)
	}
	if u.path == "main" {
		steps = append(steps, []string{"link", "-s", "-w", "-linkmode=internal", "-importcfg", "importcfg", "-o", "main.exe", output})
		output = "main.exe"
	}
	for _, step := range steps {
		if message, err := l.runTool(ctx, dir, step, cpu); message != "" || err != nil {
			return product{Message: message}, err
		}
	}
	data, err := sandbox.ReadFile(dir, output, maxProduct)
	return product{Data: data}, err
}

func (u unit) write(dir string, archives map[string]string) error {
	var config strings.Builder
	for path, archive := range archives {
		fmt.Fprintf(&config, "packagefile %s=%s\n", path, archive)
	}
	for name, text := range u.files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			return err
		}
	}
	return os.WriteFile(filepath.Join(dir, "importcfg"), []byte(config.String()), 0o644)
}

// runTool gives the tool's message if it rejects the source.
func (l *library) runTool(ctx context.Context, dir string, words []string, cpu time.Duration) (string, error) {
	var log worker.Log
	exit, err := sandbox.Run(ctx, sandbox.Command{
		Path: l.tool(words[0]), Args: words[1:], Dir: dir,
		// Both tools are short-lived, and would spend a third of their time collecting.
		Env:    []string{"GOROOT=" + l.root, "GOMAXPROCS=1", "GOGC=off", "GOMEMLIMIT=256MiB"},
		Read:   []string{l.tool(words[0]), l.dir},
		Stdout: &log, Stderr: &log,
		Limits: sandbox.Limits{CPU: cpu},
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
