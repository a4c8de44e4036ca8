package bundle

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/files/shellword"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// jdkPackage has a version because Ubuntu 22.04's default JDK is too old for the Scala adapter.
const jdkPackage = "openjdk-17-jdk-headless"

// packageOf gives the Ubuntu and Debian package for a program that a form may name.
var packageOf = map[string]string{
	"java": jdkPackage, "javac": jdkPackage,
	"python": "python3", "python3": "python3", "python2": "python2", "python2.7": "python2.7", "pypy3": "pypy3",
	"cc": "build-essential", "gcc": "build-essential", "c++": "build-essential", "g++": "build-essential",
	"make": "build-essential", "clang": "clang", "clang++": "clang",
	"node": "nodejs", "scheme": "chezscheme", "perl": "perl", "sh": "dash", "bash": "bash",
}

// usualTools are installed for a form that leaves the commands to the student.
var usualTools = []string{"python", "java", "node", "cc"}

var packageName = regexp.MustCompile(`^[a-z0-9][a-z0-9+.-]+$`)

// toolchains is what setup.sh has to install.
type toolchains struct {
	packages      []string
	scala, golang bool
	warnings      []string
}

func toolchainsFor(r *rubric.Rubric, o Options) (*toolchains, error) {
	t := &toolchains{}
	for _, name := range o.Packages {
		if !packageName.MatchString(name) {
			return nil, fmt.Errorf("--package %q is not the name of an Ubuntu package", name)
		}
		t.packages = append(t.packages, name)
	}
	for _, name := range slices.Sorted(maps.Keys(r.Forms)) {
		switch form := r.Forms[name]; form.Adapter {
		case "scala":
			t.scala, t.packages = true, append(t.packages, jdkPackage, "maven")
		case "go":
			t.golang = true
		default:
			t.addCommands(name, form, o)
		}
	}
	t.packages = slices.Compact(slices.Sorted(slices.Values(t.packages)))
	return t, nil
}

func (t *toolchains) addCommands(name string, form adapter.Form, o Options) {
	tools := slices.Clone(usualTools)
	if len(form.Run) > 0 {
		tools = []string{form.Run[0]}
	}
	for _, command := range form.Build {
		tools = append(tools, command[0])
	}
	for _, tool := range slices.Compact(slices.Sorted(slices.Values(tools))) {
		tool = cmp.Or(o.Tools[tool], tool)
		isStudents := strings.Contains(tool, "/") && !strings.HasPrefix(tool, "/")
		if pkg := packageOf[tool]; pkg != "" {
			t.packages = append(t.packages, pkg)
		} else if !isStudents && len(o.Packages) == 0 {
			t.warnings = append(t.warnings, fmt.Sprintf("the form %s needs %s, which setup.sh will not install; name its package with --package.", name, tool))
		}
	}
}

// script sets the variables that setup.sh reads.
func (t *toolchains) script() []byte {
	return fmt.Appendf(nil, "packages=(%s)\nneed_scala=%t\nneed_go=%t\n", shellword.Join(t.packages...), t.scala, t.golang)
}
