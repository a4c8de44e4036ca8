package command

import (
	"cmp"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// behindShim finds name under the root of pyenv, nodenv, rbenv, asdf or mise:
// in the version that the user has selected globally, and in the newest that
// has it. A selection made for one folder does not count, since that folder
// could be a student's.
func behindShim(root, name string) (selected, newest string) {
	var found []string
	for _, version := range slices.Concat(children(root, "versions/*"), children(root, "installs/*/*")) {
		if _, err := exec.LookPath(filepath.Join(version, "bin", name)); err == nil {
			found = append(found, version)
		}
	}
	if len(found) == 0 {
		return "", ""
	}
	slices.SortStableFunc(found, func(a, b string) int { return compareVersions(filepath.Base(b), filepath.Base(a)) })
	newest = filepath.Join(found[0], "bin", name)
	for _, version := range found {
		if slices.ContainsFunc(selection(root, version), func(want string) bool {
			return strings.HasPrefix(filepath.Base(version)+".", want+".")
		}) {
			return filepath.Join(version, "bin", name), newest
		}
	}
	return "", newest
}

// selection lists the selected versions of the language that version is one of.
func selection(root, version string) []string {
	language := filepath.Base(filepath.Dir(version))
	if language == "versions" {
		variable := strings.ToUpper(strings.TrimPrefix(filepath.Base(root), ".")) + "_VERSION"
		return strings.Fields(cmp.Or(strings.ReplaceAll(os.Getenv(variable), ":", " "), readText(root, "version")))
	}
	if want := os.Getenv("ASDF_" + strings.ToUpper(language) + "_VERSION"); want != "" {
		return strings.Fields(want)
	}
	home, _ := os.UserHomeDir() // without one, nothing is selected
	for row := range strings.Lines(readText(home, ".tool-versions")) {
		if words := strings.Fields(row); home != "" && len(words) > 1 && words[0] == language {
			return words[1:]
		}
	}
	return nil
}

var number = regexp.MustCompile(`\d+`)

func compareVersions(a, b string) int {
	return slices.CompareFunc(number.FindAllString(a, -1), number.FindAllString(b, -1), func(x, y string) int {
		return cmp.Or(len(x)-len(y), strings.Compare(x, y))
	})
}

// installation lists what the program at real needs to read. The folder above
// bin can be the home folder, so it is never given whole: only parts are, and
// only where they have the layout of an installation.
func installation(real, family string) []string {
	prefix := filepath.Dir(filepath.Dir(real))
	has := func(pattern string) bool { return len(children(prefix, pattern)) > 0 }
	switch {
	case (family == "python" || family == "pypy") && has("lib/py*/os.py"):
		if has("conda-meta") { // its modules link to libraries of its own
			return children(prefix, "lib")
		}
		return children(prefix, "lib/python[23]*", "lib/pypy*", "lib/libpy*", "bin/libpypy*", "Python")
	case (family == "java" || family == "javac") && has("release"):
		return children(prefix, "bin", "lib", "conf", "jre", "release")
	case family == "node":
		return children(prefix, "lib/libnode*")
	case isManaged(prefix):
		return children(prefix, "bin", "lib", "libexec", "share", "include")
	}
	return nil
}

// isManaged reports whether prefix is one version in a version manager's store.
func isManaged(prefix string) bool {
	store := filepath.Dir(prefix)
	if filepath.Base(store) != "versions" {
		if store = filepath.Dir(store); filepath.Base(store) != "installs" {
			return false
		}
	}
	return len(children(filepath.Dir(store), "shims")) > 0
}

// virtualenv lists the parts of the environment that path lies in, if any. Its
// root is left out, since people make one in a folder that holds their work.
func virtualenv(path string) []string {
	root := filepath.Dir(filepath.Dir(path))
	if len(children(root, "pyvenv.cfg")) == 0 {
		return nil
	}
	return children(root, "pyvenv.cfg", "lib/python[23]*", "lib/pypy*")
}

// children lists what matches the patterns below dir, which is no pattern itself.
func children(dir string, patterns ...string) (paths []string) {
	for _, pattern := range patterns {
		found, _ := fs.Glob(os.DirFS(dir), pattern) // the patterns are well formed
		for _, name := range found {
			path := filepath.Join(dir, name)
			if _, err := os.Stat(path); err == nil { // not a dangling link
				paths = append(paths, path)
			}
		}
	}
	return paths
}

func readText(dir, name string) string {
	data, _ := os.ReadFile(filepath.Join(dir, name)) // a missing file selects nothing
	return string(data)
}

// fix gives the command that installs a tool on this system.
func fix(name string) string {
	family := familyOf(name)
	pkg := cmp.Or(families[family].pkg, filepath.Base(name))
	if version := strings.TrimPrefix(filepath.Base(name), "python"); family == "python" && version != "" && version != "3" {
		return "pyenv install " + version
	}
	switch runtime.GOOS {
	case "darwin":
		if pkg == "build-essential" || pkg == "clang" {
			return "xcode-select --install"
		}
		return "brew install " + cmp.Or(map[string]string{"default-jdk": "openjdk", "nodejs": "node"}[pkg], pkg)
	case "windows":
		return "winget install " + cmp.Or(map[string]string{
			"default-jdk": "EclipseAdoptium.Temurin.21.JDK", "nodejs": "OpenJS.NodeJS.LTS",
			"python3": "Python.Python.3.13", "build-essential": "MSYS2.MSYS2", "clang": "LLVM.LLVM",
		}[pkg], pkg)
	}
	return "sudo apt-get install " + pkg
}
