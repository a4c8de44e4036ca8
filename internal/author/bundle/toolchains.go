package bundle

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/shellword"
)

// jdkPackage has a version because Ubuntu 22.04's default JDK is too old for the Scala adapter.
const jdkPackage = "openjdk-17-jdk-headless"

// packagesOf gives the Ubuntu and Debian packages for a program that a command may name.
var packagesOf = table(map[string]string{
	"java javac jar": jdkPackage, "mvn": jdkPackage + " maven", "jflex": jdkPackage + " jflex", "cup": jdkPackage + " cup",
	"python python3": "python3", "python2": "python2", "python2.7": "python2.7", "pypy3": "pypy3",
	"cc gcc c++ g++ make as ld": "build-essential", "cmake": "build-essential cmake", "flex lex": "flex libfl-dev", "bison yacc": "bison",
	"clang clang++": "clang", "lli llc llvm-as llvm-link opt": "llvm", "nasm": "nasm", "spim": "spim",
	"node": "nodejs", "npm": "nodejs npm", "tsc": "nodejs node-typescript", "cargo rustc": "build-essential cargo",
	"ocaml ocamlc ocamlopt ocamllex ocamlyacc": "build-essential ocaml", "dune": "build-essential ocaml ocaml-dune", "menhir": "menhir",
	"ghc runghc": "ghc", "alex": "alex", "happy": "happy", "racket raco": "racket", "scheme": "chezscheme",
	"ruby": "ruby", "perl": "perl", "sh": "dash", "bash": "bash",
})

// toolsOf gives the programs that a file calls for, by its ending or its name.
var toolsOf = table(map[string]string{
	".c .cc .cpp .cxx Makefile makefile GNUmakefile": "cc", "CMakeLists.txt": "cmake", ".l": "flex", ".y": "bison",
	".java": "java", "pom.xml": "mvn", ".flex .jflex": "jflex", ".cup": "cup", ".py": "python", ".rb": "ruby",
	".js .mjs .cjs": "node", ".ts": "tsc", "package.json": "npm", ".rs": "cargo", ".go": "go",
	".ml": "ocaml", "dune-project": "dune", ".mly": "menhir", ".hs": "ghc", ".rkt": "racket", ".ss": "scheme",
})

// table splits both the keys and the values of a map into words.
func table(rows map[string]string) map[string][]string {
	split := map[string][]string{}
	for keys, values := range rows {
		for key := range strings.FieldsSeq(keys) {
			split[key] = strings.Fields(values)
		}
	}
	return split
}

// usualTools are installed for a form that leaves the language to the student.
var usualTools = []string{"python", "java", "node", "cc"}

var (
	packageName = regexp.MustCompile(`^[a-z0-9][a-z0-9+.-]+$`)
	// commandWord finds the program in a line of a manifest, or in a recipe of a Makefile.
	commandWord = regexp.MustCompile(`(?m)(?:^\t@?|^\s*(?:build:|run:|-)[\s\["']*|\],\s*\[["']?|&&\s*)([a-z][\w.+-]*)`)
)

// toolchains is what has to be installed for an assignment.
type toolchains struct {
	packages      []string
	scala, golang bool
	warnings      []string

	options Options
}

// toolchainsFor goes by the rubric's commands, and by the instructor's own files.
func toolchainsFor(a *assignment.Assignment, own []intake.File, o Options) (*toolchains, error) {
	t := &toolchains{options: o}
	for _, name := range o.Packages {
		if !packageName.MatchString(name) {
			return nil, fmt.Errorf("--package %q is not the name of an Ubuntu package", name)
		}
		t.packages = append(t.packages, name)
	}
	r := a.Rubric
	for _, name := range slices.Sorted(maps.Keys(r.Forms)) {
		switch form := r.Forms[name]; form.Adapter {
		case "scala":
			t.scala = true
			t.add("mvn")
		case "go":
			t.add("go")
		default:
			t.addCommands("the form "+name, append(slices.Clone(form.Build), form.Run))
			if len(form.Run) == 0 {
				t.add(usualTools...)
			}
		}
	}
	for _, stage := range r.Pipeline {
		t.addCommands(stage.Op.Noun(), append(slices.Clone(stage.Then), stage.Run))
	}
	t.addFiles(slices.Concat(own, a.Provided))
	if len(r.Toolchain.Read) > 0 && o.Setup == "" {
		t.warn("the rubric's toolchain names %s, which setup.sh will not put there; do that in a script given by --setup, or move such files to the provided folder.", strings.Join(r.Toolchain.Read, ", "))
	}
	t.packages = slices.Compact(slices.Sorted(slices.Values(t.packages)))
	return t, nil
}

func (t *toolchains) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(t.warnings, warning) {
		t.warnings = append(t.warnings, warning)
	}
}

// add passes over a tool that it does not know.
func (t *toolchains) add(tools ...string) {
	for _, tool := range tools {
		tool = cmp.Or(t.options.Tools[tool], tool)
		t.golang = t.golang || tool == "go"
		t.packages = append(t.packages, packagesOf[tool]...)
	}
}

func (t *toolchains) addCommands(owner string, commands [][]string) {
	for _, command := range commands {
		if len(command) == 0 {
			continue
		}
		t.add(command[0])
		tool := cmp.Or(t.options.Tools[command[0]], command[0])
		isOwn := tool == "PROGRAM" || tool == "FILE" || strings.Contains(tool, "/") && !path.IsAbs(tool)
		if packagesOf[tool] == nil && tool != "go" && !isOwn && len(t.options.Packages) == 0 && t.options.Setup == "" {
			t.warn("%s needs %s, which setup.sh will not install; name its package with --package.", owner, tool)
		}
	}
}

// addFiles adds the tools of the solution, which students are likely to use too.
func (t *toolchains) addFiles(files []intake.File) {
	for _, f := range files {
		if intake.IsTest(f.Name) {
			continue // the tests of a compiler may be programs in another language
		}
		name := path.Base(f.Name)
		t.add(toolsOf[name]...)
		t.add(toolsOf[path.Ext(name)]...)
		if name == intake.ManifestName || strings.HasSuffix(strings.ToLower(name), "makefile") {
			for _, m := range commandWord.FindAllStringSubmatch(f.Text, -1) {
				t.add(m[1])
			}
		}
		if name == "pom.xml" && t.options.Setup == "" {
			t.warn("builds are offline, and setup.sh will not fetch what %s needs; do that in a script given by --setup.", f.Name)
		}
	}
}

// script sets the variables that setup.sh reads.
func (t *toolchains) script() []byte {
	return fmt.Appendf(nil, "packages=(%s)\nneed_scala=%t\nneed_go=%t\n", shellword.Join(t.packages...), t.scala, t.golang)
}

// Packages lists the Debian packages that a CI workflow needs for the assignment
// and its starter. The workflows get Go in their own way.
func Packages(a *assignment.Assignment, starter map[string][]byte) []string {
	var files []intake.File
	for name, data := range starter {
		files = append(files, intake.File{Name: name, Text: string(data)})
	}
	t, _ := toolchainsFor(a, files, Options{}) // only an option can be wrong
	if i := slices.Index(t.packages, jdkPackage); i >= 0 {
		t.packages[i] = "default-jdk-headless" // their images are newer, and may lack version 17
	}
	return t.packages
}
