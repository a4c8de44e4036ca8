package command

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// A tool is an installed program. Finding one runs nothing: it only reads files.
type tool struct {
	family string   // a key of families, or empty
	path   string   // what to start
	real   string   // the file that path leads to
	read   []string // its installation
	id     string   // changes when it does
}

// isOwn reports whether a command's first word is a file of the submission.
func isOwn(name string) bool { return strings.Contains(name, "/") && filepath.IsLocal(name) }

// A finder finds what commands mean by the names of tools.
type finder struct {
	chosen map[string]string // the instructor's choices
	search string            // the folders to look in, as in PATH
	system string            // as in runtime.GOOS
}

func newFinder(chosen map[string]string, firstFolders string) finder {
	return finder{chosen, firstFolders + string(os.PathListSeparator) + os.Getenv("PATH"), runtime.GOOS}
}

// find lets a student name the instructor's choices, the known families and the
// system's own programs. The rest of PATH can hold anything, such as a model solution.
func (f finder) find(name string, trusted bool) (tool, error) {
	candidates := alternatives(name, f.system)
	if choice := f.chosen[name]; choice != "" {
		candidates, trusted = []string{choice}, true
	}
	for _, candidate := range candidates {
		path := f.locate(candidate)
		if path == "" {
			continue
		}
		t, err := describe(path, cmp.Or(familyOf(candidate), familyOf(name)))
		if err == nil && !trusted && t.family == "" && (!isSystem(t.path) || isGrader(t.real)) {
			err = fmt.Errorf("the submission calls %s, which is not a known compiler or interpreter; to allow it, add `--tool %[1]s=%s`", name, path)
		}
		return t, err
	}
	return tool{}, notInstalled(name, candidates[0])
}

func notInstalled(name, program string) error {
	switch meant := likelyMeant(program); {
	case meant != "":
		return fmt.Errorf("there is no tool %s, which is probably a typo for %s; correct it, or add `--tool %s=%[2]s`", program, meant, name)
	case familyOf(program) == "":
		return fmt.Errorf("%s is not installed; install it, or choose another with `--tool %s=PATH`", program, name)
	}
	return fmt.Errorf("%s is not installed; fix it with `%s`, or choose another with `--tool %s=PATH`", program, fix(program), name)
}

// isGrader reports whether path is this program, which holds the built-in suites and references.
func isGrader(path string) bool {
	self, err := os.Executable()
	return err == nil && sameFile(self, path)
}

func isSystem(path string) bool {
	return slices.Contains([]string{"/bin", "/usr/bin"}, filepath.Dir(path))
}

// locate is exec.LookPath, except that it sees through version managers' shims
// and passes over one that leads nowhere.
func (f finder) locate(name string) string {
	dirs := filepath.SplitList(f.search)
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
		switch {
		case err != nil || !filepath.IsAbs(dir): // a relative folder could lead into a submission
		case filepath.Base(dir) == "WindowsApps": // its python only opens the store, so it comes last
			spare = cmp.Or(spare, path)
		case filepath.Base(dir) == "shims":
			selected, newest := behindShim(filepath.Dir(dir), name)
			if selected != "" {
				return selected
			}
			spare = cmp.Or(spare, newest)
		case isRustupProxy(path):
			if real := behindRustup(name); real != "" {
				return real
			}
		default:
			return path
		}
	}
	if filepath.Base(filepath.Dir(spare)) == "WindowsApps" && name == "python3" {
		return "" // python is tried next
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
	t := tool{family: family, path: path, real: real, read: slices.Concat([]string{path}, installation(real, family), virtualenv(path))}
	t.id = fmt.Sprintf("%s %s %d %d", path, real, info.Size(), info.ModTime().Unix())
	return t, nil
}
