package golang

import (
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

const (
	compiler, linker = "compile", "link"

	// These files lie in a tool's folder, beside its inputs.
	configFile, productFile = "importcfg", "_product"
	maxProduct              = 64 << 20
)

var placed = regexp.MustCompile(`(?m)^[^:\n]+\.go:\d+`)

// A task is one run of the compiler or the linker.
type task struct {
	tool, path string // path is the import path of what is compiled
	files      map[string]string
	inputs     []string // the names on the command line
}

// newTask gives a task whose inputs are files, beside the list of the archives that they may import.
func newTask(tool string, files, archives map[string]string) task {
	t := task{tool: tool, files: maps.Clone(files)}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		t.inputs = append(t.inputs, "./"+name)
	}
	var config strings.Builder
	for _, path := range slices.Sorted(maps.Keys(archives)) {
		fmt.Fprintf(&config, "packagefile %s=%s\n", path, archives[path])
	}
	t.files[configFile] = config.String()
	return t
}

func linkTask(main []byte, archives map[string]string) task {
	return newTask(linker, map[string]string{"main.a": string(main)}, archives)
}

// command gives the task's command for a folder.
func (w *workshop) command(t task, dir string, log io.Writer) sandbox.Command {
	flags := []string{"-s", "-w", "-linkmode=internal"}
	if t.tool == compiler {
		flags = []string{"-p", t.path, "-complete", "-dwarf=false", "-pack", "-c", strconv.Itoa(w.cores), "-trimpath", dir}
	}
	return sandbox.Command{
		Path: w.tool(t.tool), Args: slices.Concat(flags, []string{"-importcfg", configFile, "-o", productFile}, t.inputs), Dir: dir,
		// Both tools are short-lived, and would spend a third of their time collecting.
		Env:    []string{"GOROOT=" + w.root, fmt.Sprint("GOMAXPROCS=", w.cores), "GOGC=off", "GOMEMLIMIT=256MiB"},
		Read:   []string{w.tool(compiler), w.tool(linker), w.dir},
		Stdout: log, Stderr: log,
	}
}

// result gives what a tool that has ended made in dir, or its message if it rejected the source.
func (t task) result(dir string, exit sandbox.Exit, log *worker.Log) (p product, err error) {
	if err := worker.BuildFailure("the Go compiler", exit); err != nil {
		return p, err
	}
	if exit.Code == 0 {
		p.Data, err = sandbox.ReadFile(dir, productFile, maxProduct)
		return p, err
	}
	separator := string(filepath.Separator)
	message := strings.NewReplacer(dir+separator, "", "."+separator+sourceDir+separator, "", sourceDir+separator, "").Replace(log.String())
	// A full disk or a broken tool gives no place in the source.
	if t.tool != compiler || !placed.MatchString(message) || strings.Contains(message, "could not import") {
		return p, fmt.Errorf("go tool %s failed with exit code %d: %s", t.tool, exit.Code, message)
	}
	return product{Message: message}, nil
}
