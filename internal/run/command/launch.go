package command

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

// buildMemory is what a compiler may use, however little a case may.
const buildMemory = 2 << 30

// A toolset holds the tools of a recipe, by the names that it calls them.
type toolset struct {
	byName map[string]tool
	added  adapter.Toolchain
}

func (tools toolset) names() []string { return slices.Sorted(maps.Keys(tools.byName)) }

func (tools toolset) id() string {
	var ids []string
	for _, name := range tools.names() {
		ids = append(ids, name+"="+tools.byName[name].id)
	}
	return "command: " + strings.Join(ids, "; ")
}

// command prepares words to run in dir, with at most memory bytes.
func (tools toolset) command(words []string, dir string, memory int64) sandbox.Command {
	c := sandbox.Command{Dir: dir, Limits: sandbox.Limits{Memory: memory}}
	t, ok := tools.byName[words[0]]
	if c.Path = t.path; !ok {
		c.Path = filepath.Join(dir, filepath.FromSlash(words[0]))
	}
	c.Args = append(options(t.family, dir, memory), words[1:]...)
	// Fixed hashing keeps the order of a set, and so the grade, the same in every run.
	c.Env = []string{"PYTHONHASHSEED=0", "PYTHONIOENCODING=utf-8", "PYTHONDONTWRITEBYTECODE=1"}
	var path []string
	for _, name := range tools.names() {
		c.Read = append(c.Read, tools.byName[name].read...)
		if !isSystem(tools.byName[name].path) {
			path = append(path, filepath.Dir(tools.byName[name].path))
		}
	}
	if len(path) > 0 && runtime.GOOS != "windows" {
		c.Env = append(c.Env, "PATH="+strings.Join(append(path, "/usr/bin", "/bin"), ":"))
	}
	c.Read = append(c.Read, tools.added.Read...)
	for _, name := range slices.Sorted(maps.Keys(tools.added.Env)) {
		c.Env = append(c.Env, name+"="+tools.added.Env[name])
	}
	return c
}

// options make a runtime start cheaply, and size its heap by the limit and not by the machine.
func options(family, dir string, memory int64) []string {
	heap := max(memory>>21, 16) // half of it, in MiB
	jvm := []string{
		"-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-Xshare:auto", "-Xms8m", fmt.Sprintf("-Xmx%dm", heap),
		"-Djava.io.tmpdir=" + dir, "-Dfile.encoding=UTF-8", "-Dstdout.encoding=UTF-8", "-Dstderr.encoding=UTF-8",
	}
	switch family {
	case "java":
		return jvm
	case "javac":
		for i := range jvm {
			jvm[i] = "-J" + jvm[i]
		}
		return jvm
	case "node":
		return []string{fmt.Sprintf("--max-old-space-size=%d", heap)}
	}
	return nil
}

// try runs a tool in confinement, and gives its version. A tool that cannot
// work there would otherwise look like a student's program that always fails.
func (t tool) try(ctx context.Context, memory int64) (string, error) {
	if t.family == "" {
		return "", nil
	}
	dir, remove, err := sandbox.Scratch()
	if err != nil {
		return "", err
	}
	defer remove()
	var log worker.Log
	c := toolset{byName: map[string]tool{"": t}}.command(append([]string{""}, families[t.family].version...), dir, memory)
	c.Stdout, c.Stderr, c.Limits.CPU = &log, &log, adapter.Limits{}.WithDefaults().BuildCPU
	exit, err := sandbox.Run(ctx, c)
	switch {
	case err != nil:
		return "", err
	case exit.Exceeded != "":
		return "", fmt.Errorf("%s cannot even start within the limit on %s", t.path, exit.Exceeded)
	case exit.Code != 0:
		return "", fmt.Errorf("%s does not work in confinement (exit code %d); install another with `%s`, or choose one with --tool: %s",
			t.path, exit.Code, fix(t.family), log.String())
	}
	version, _, _ := strings.Cut(log.String(), "\n")
	return version, nil
}

// scrub takes the scratch folder, whose name is random, out of text.
func scrub(text, dir string) string {
	return strings.NewReplacer(dir+string(os.PathSeparator), "", dir, ".").Replace(text)
}
