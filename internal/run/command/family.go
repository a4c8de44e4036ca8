package command

import (
	"cmp"
	"maps"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// A family is what is known about a kind of tool.
type family struct {
	pkg     string   // the Debian package that has it
	version []string // arguments that make it print its version and succeed; none if it has none
	calls   []string // the tools that it may start
	proof   string   // the project in proofs/ that shows that it works
}

var (
	dashVersion = []string{"--version"}
	ocamlTools  = []string{"ocamlopt", "ocamlc", "ocamlfind", "cc"}
)

var families = map[string]family{
	"cc":      {"build-essential", dashVersion, nil, "c"},
	"gcc":     {"build-essential", dashVersion, nil, "c"},
	"clang":   {"clang", dashVersion, nil, "c"},
	"c++":     {"build-essential", dashVersion, nil, "cpp"},
	"g++":     {"build-essential", dashVersion, nil, "cpp"},
	"clang++": {"clang", dashVersion, nil, "cpp"},
	"make":    {"build-essential", dashVersion, []string{"cc", "c++"}, "make"},
	"cmake":   {"cmake", dashVersion, []string{"make", "ninja", "cc", "c++", "flex", "bison"}, "cmake"},
	"ninja":   {"ninja-build", dashVersion, nil, ""},
	"flex":    {"flex", dashVersion, nil, "flex"},
	"lex":     {"flex", dashVersion, nil, "flex"},
	"bison":   {"bison", dashVersion, nil, "bison"},
	"yacc":    {"bison", nil, []string{"bison"}, "bison"},

	"java":  {"default-jdk", []string{"-version"}, nil, "java"},
	"javac": {"default-jdk", []string{"-version"}, []string{"java"}, "javac"},
	"jar":   {"default-jdk", nil, nil, ""},
	"mvn":   {"maven", dashVersion, []string{"java", "javac"}, "mvn"},
	"jflex": {"jflex", dashVersion, []string{"java"}, "jflex"},
	"cup":   {"cup", nil, []string{"java"}, "cup"},

	"cargo": {"cargo", dashVersion, []string{"rustc", "cc"}, "cargo"},
	"rustc": {"rustc", dashVersion, []string{"cc"}, "rustc"},
	"go":    {"golang", []string{"version"}, []string{"cc"}, "go"},

	"python": {"python3", []string{"-c", "import os, sys; print('Python ' + sys.version.split()[0])"}, nil, "python"},
	"pypy":   {"pypy3", dashVersion, nil, "python"},
	"node":   {"nodejs", dashVersion, nil, "node"},
	"npm":    {"npm", dashVersion, []string{"node", "tsc"}, "npm"},
	"npx":    {"npm", dashVersion, []string{"node", "tsc"}, ""},
	"tsc":    {"typescript", dashVersion, []string{"node"}, "tsc"},

	"ocaml":      {"ocaml-nox", []string{"-version"}, ocamlTools, "ocaml"},
	"ocamlc":     {"ocaml-nox", []string{"-version"}, []string{"cc"}, "ocamlc"},
	"ocamlopt":   {"ocaml-nox", []string{"-version"}, []string{"cc"}, "ocamlc"},
	"ocamldep":   {"ocaml-nox", []string{"-version"}, nil, ""},
	"ocamllex":   {"ocaml-nox", []string{"-version"}, nil, ""},
	"ocamlyacc":  {"ocaml-nox", []string{"-version"}, nil, ""},
	"ocamlfind":  {"ocaml-findlib", nil, ocamlTools, ""},
	"ocamlbuild": {"ocamlbuild", []string{"-version"}, ocamlTools, ""},
	"dune":       {"ocaml-dune", dashVersion, append([]string{"menhir"}, ocamlTools...), "dune"},
	"menhir":     {"menhir", dashVersion, nil, "menhir"},

	"ghc":    {"ghc", dashVersion, []string{"cc"}, "ghc"},
	"runghc": {"ghc", dashVersion, []string{"ghc"}, ""},
	"alex":   {"alex", dashVersion, nil, ""},
	"happy":  {"happy", dashVersion, nil, ""},

	"racket": {"racket", dashVersion, nil, "racket"},
	"raco":   {"racket", nil, []string{"racket"}, "raco"},
	"scheme": {"chezscheme", dashVersion, nil, ""},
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

// alternatives lists the programs that can serve for a name on a system, the best first.
func alternatives(name, system string) []string {
	others := map[string][]string{"python": {"python3"}, "python2": {"python2.7"}}
	if system == "windows" { // its installers give other names
		others = map[string][]string{
			"python": {"python3", "py"}, "python3": {"python", "py"}, "python2": {"python2.7"},
			"cc": {"gcc", "clang"}, "c++": {"g++", "clang++"}, "make": {"mingw32-make"},
		}
	}
	return append([]string{name}, others[name]...)
}

// likelyMeant gives the known tool that an unknown name is one slip of the hand away from, if any.
func likelyMeant(name string) string {
	suffix := versionSuffix.FindString(name)
	typed := strings.TrimSuffix(name, suffix)
	if familyOf(name) != "" {
		return ""
	}
	for _, known := range append(slices.Sorted(maps.Keys(families)), "bash") {
		// Short names are too close to each other for a guess.
		if strings.EqualFold(typed, known) || len(known) > 3 && oneSlipApart(strings.ToLower(typed), known) {
			return known + suffix
		}
	}
	return ""
}

// oneSlipApart reports whether a and b differ by a wrong, missing or extra letter, or by two swapped ones.
func oneSlipApart(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) == 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}

var otherPackages = map[string]map[string]string{
	"darwin": {"default-jdk": "openjdk", "nodejs": "node", "npm": "node", "ninja-build": "ninja", "cargo": "rust", "rustc": "rust",
		"golang": "go", "ocaml-nox": "ocaml", "ocaml-dune": "dune", "racket": "minimal-racket"},
	"windows": {"default-jdk": "EclipseAdoptium.Temurin.21.JDK", "nodejs": "OpenJS.NodeJS.LTS", "npm": "OpenJS.NodeJS.LTS",
		"python3": "Python.Python.3.13", "build-essential": "MSYS2.MSYS2", "clang": "LLVM.LLVM", "cmake": "Kitware.CMake",
		"cargo": "Rustlang.Rustup", "rustc": "Rustlang.Rustup", "golang": "GoLang.Go", "racket": "Racket.Racket"},
}

// fix gives the command that installs a tool on this system.
func fix(name string) string {
	family := familyOf(name)
	pkg := cmp.Or(families[family].pkg, filepath.Base(name))
	if version := strings.TrimPrefix(filepath.Base(name), "python"); family == "python" && version != "" && version != "3" {
		return "pyenv install " + version
	}
	switch local := cmp.Or(otherPackages[runtime.GOOS][pkg], pkg); {
	case family == "tsc":
		return "npm install --global typescript"
	case runtime.GOOS == "darwin" && (pkg == "build-essential" || pkg == "clang"):
		return "xcode-select --install"
	case runtime.GOOS == "darwin":
		return "brew install " + local
	case runtime.GOOS == "windows":
		return "winget install " + local
	}
	return "sudo apt-get install " + pkg
}
