package command

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A tool is an installed program. Finding one runs nothing: it only reads files.
type tool struct {
	family string   // a key of families, or empty
	path   string   // what to start
	read   []string // its installation
	id     string   // changes when it does
}

// A family is what is known about a kind of tool.
type family struct {
	pkg     string   // the Debian package that has it
	version []string // arguments that make it print its version and succeed
}

var families = map[string]family{
	"python":  {"python3", []string{"-c", "import os, sys; print('Python ' + sys.version.split()[0])"}},
	"scheme":  {"chezscheme", []string{"--version"}},
	"pypy":    {"pypy3", []string{"--version"}},
	"java":    {"default-jdk", []string{"-version"}},
	"javac":   {"default-jdk", []string{"-version"}},
	"node":    {"nodejs", []string{"--version"}},
	"cc":      {"build-essential", []string{"--version"}},
	"gcc":     {"build-essential", []string{"--version"}},
	"c++":     {"build-essential", []string{"--version"}},
	"g++":     {"build-essential", []string{"--version"}},
	"make":    {"build-essential", []string{"--version"}},
	"clang":   {"clang", []string{"--version"}},
	"clang++": {"clang", []string{"--version"}},
}

var versionSuffix = regexp.MustCompile(`-?[0-9.]*(\.exe)?$`)

// familyOf gives "python" for python2.7, and nothing for an unknown tool.
func familyOf(name string) string {
	base := versionSuffix.ReplaceAllString(filepath.Base(name), "")
	if _, ok := families[base]; ok {
		return base
	}
	return ""
}

// isOwn reports whether a command's first word is a file of the submission.
func isOwn(name string) bool { return strings.Contains(name, "/") && filepath.IsLocal(name) }

// findTool finds what a command means by name. chosen holds the instructor's
// choices. A student may name those, the known families and the system's own
// programs; the rest of PATH can hold anything, such as a model solution.
func findTool(name string, chosen map[string]string, trusted bool) (tool, error) {
	candidates := []string{name}
	if choice := chosen[name]; choice != "" {
		candidates, trusted = []string{choice}, true
	} else if name == "python" {
		candidates = append(candidates, "python3")
	}
	for _, candidate := range candidates {
		path := locate(candidate)
		if path == "" {
			continue
		}
		t, err := describe(path, cmp.Or(familyOf(candidate), familyOf(name)))
		if err == nil && !trusted && t.family == "" && !isSystem(t.path) {
			err = fmt.Errorf("%s names %s, which is not a known compiler or interpreter; to allow it, add `--tool %[2]s=%s`", manifestName, name, path)
		}
		return t, err
	}
	return tool{}, fmt.Errorf("%s is not installed; fix it with `%s`, or choose another with `--tool %s=PATH`", candidates[0], fix(candidates[0]), name)
}

func isSystem(path string) bool {
	return slices.Contains([]string{"/bin", "/usr/bin"}, filepath.Dir(path))
}

// locate is exec.LookPath, except that it sees through version managers' shims
// and passes over one that leads nowhere.
func locate(name string) string {
	dirs := filepath.SplitList(os.Getenv("PATH"))
	if filepath.Base(name) != name {
		path, err := filepath.Abs(name)
		if err != nil {
			return ""
		}
		dirs, name = []string{filepath.Dir(path)}, filepath.Base(path)
	}
	spare := ""
	for _, dir := range dirs {
		path, err := exec.LookPath(filepath.Join(dir, name))
		if err != nil || !filepath.IsAbs(dir) { // a relative one could lead into a submission
			continue
		}
		if filepath.Base(dir) != "shims" {
			return path
		}
		selected, newest := behindShim(filepath.Dir(dir), name)
		if selected != "" {
			return selected
		}
		spare = cmp.Or(spare, newest)
	}
	return spare
}

func describe(path, family string) (tool, error) {
	real, err := filepath.EvalSymlinks(path)
	if err != nil {
		return tool{}, err
	}
	info, err := os.Stat(real)
	if err != nil {
		return tool{}, err
	}
	// It is started by the name that it was found under, since tools such as
	// clang++ and a virtualenv's python act on that.
	t := tool{family: family, path: path, read: slices.Concat([]string{real}, installation(real, family), virtualenv(path))}
	t.id = fmt.Sprintf("%s %s %d %d", path, real, info.Size(), info.ModTime().Unix())
	return t, nil
}
