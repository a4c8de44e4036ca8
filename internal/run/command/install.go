package command

import (
	"cmp"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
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

var defaultToolchain = regexp.MustCompile(`(?m)^default_toolchain\s*=\s*"([^"]+)"`)

// isRustupProxy reports whether path is rustup under another name.
func isRustupProxy(path string) bool {
	return sameFile(path, filepath.Join(filepath.Dir(path), "rustup"+filepath.Ext(path)))
}

// behindRustup finds name in rustup's default toolchain. As with a shim, a
// selection made for one folder does not count.
func behindRustup(name string) string {
	root := userFolder("RUSTUP_HOME", ".rustup")
	want := os.Getenv("RUSTUP_TOOLCHAIN")
	if match := defaultToolchain.FindStringSubmatch(readText(root, "settings.toml")); match != nil {
		want = cmp.Or(want, match[1])
	}
	for _, dir := range children(root, "toolchains/*") {
		if path, err := exec.LookPath(filepath.Join(dir, "bin", name)); err == nil && strings.HasPrefix(filepath.Base(dir)+"-", want+"-") {
			return path
		}
	}
	return ""
}

// userFolder gives the folder that a variable names, or else the one at below in the home folder.
func userFolder(variable, below string) string {
	if dir := os.Getenv(variable); filepath.IsAbs(dir) {
		return dir
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return filepath.Join(os.DevNull, below) // nothing is found there
	}
	return filepath.Join(home, below)
}

// programParts are the folders in which an installation keeps its programs and their
// data. Its settings, which can hold passwords, are in others, such as etc.
var programParts = []string{"bin", "lib", "lib64", "libexec", "share", "include"}

// furtherParts are what some tools need beyond those.
var furtherParts = map[string][]string{
	"java": jdkParts, "javac": jdkParts, "jar": jdkParts,
	"mvn":    {"boot", "conf/logging"},
	"go":     {"pkg", "src", "go.env", "VERSION"},
	"python": {"Python"},
	"racket": racketParts, "raco": racketParts,
}

var (
	jdkParts    = []string{"conf", "jre", "jmods", "release"}
	racketParts = []string{"collects", "etc/config.rktd", "etc/racket"}
)

// installation lists what the program at real needs to read, beyond the system's
// own software. The rule is that a compiler or interpreter in PREFIX/bin gets the
// programParts of PREFIX, unless PREFIX is a folder that people keep their work in.
func installation(real, family string) []string {
	slashed := filepath.ToSlash(real)
	if before, _, ok := strings.Cut(slashed, "/node_modules/"); ok && family != "" {
		return children(filepath.FromSlash(before), "node_modules")
	}
	if before, _, ok := strings.Cut(slashed, "/Cellar/"); ok { // Homebrew's packages use each other
		return children(before, "Cellar", "opt", "lib")
	}
	prefix := filepath.Dir(filepath.Dir(real))
	switch home := userFolder("HOME", ""); {
	case filepath.Base(filepath.Dir(real)) != "bin" || family == "" && !isManaged(prefix):
		return nil
	case slices.Contains([]string{"/", "/usr", "/usr/local"}, prefix) || len(children(prefix, "pyvenv.cfg")) > 0:
		return nil
	case sameFile(prefix, home) || sameFile(prefix, filepath.Join(home, ".local")):
		// Only what bears the tool's name is taken from a shared folder.
		return children(prefix, "lib/"+family+"*", "lib/lib"+family+"*", "libexec/"+family+"*", "share/"+family+"*")
	}
	return children(prefix, slices.Concat(programParts, furtherParts[family])...)
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	if err != nil {
		return false
	}
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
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
	data, _ := os.ReadFile(filepath.Join(dir, name)) // a missing file reads as empty
	return string(data)
}
