package command

import (
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

// A phase is when a command failed.
type phase int

const (
	building phase = 1 << iota
	running
)

// A symptom is a message by which a tool says that the machine lacks something.
// Tools have no other way to say so: their exit codes are those of any failure.
type symptom struct {
	phases  phase
	pattern string // its first group that matches is the name in advice
	advice  string // NAME stands for that name
	applies func(files []intake.File, name string) bool
}

const inFolder = " in the submission's folder, after a look at its build files"

var symptoms = []symptom{
	{building, `(?:no matching package named|failed to download|failed to select a version for the requirement|failed to load source for dependency) ` + "`([\\w-]+)" +
		`(?s:.*)offline|no matching package found\s+searched package name: ` + "`([\\w-]+)",
		"the crate NAME is not in this machine's Cargo cache; fetch it with `cargo fetch --manifest-path SUBMISSION/Cargo.toml`", nil},
	{building, `go: downloading (\S+ v\S+)(?s:.*)(?:GOPROXY=off|read-only file system|permission denied)|(\S+): module lookup disabled by GOPROXY=off`,
		"the module NAME is not in this machine's Go module cache; fetch it with `go -C SUBMISSION mod download`", nil},
	{building, `in offline mode and the artifact ([\w.:-]+) has not been downloaded|No plugin found for prefix '([\w-]+)'|Error resolving version for plugin '([\w.:-]+)'`,
		"NAME is not in this machine's Maven repository; fetch it with `mvn compile dependency:go-offline`" + inFolder, nil},
	{building, `ENOTCACHED(?s:.*?)request to \S+?//[^/\s]+/(\S+?)(?:/-/\S+)? failed`,
		"the package NAME is not in this machine's npm cache; fetch it with `npm VERB --ignore-scripts --no-save`" + inFolder, nil},
	{building, `Library "([\w.-]+)" not found|ocamlfind: Package .([\w.-]+)' not found`,
		"the OCaml library NAME is not installed; fetch it with `opam install NAME`", nil},
	{building, `cannot satisfy -package[ =]([\w-]+)`,
		"the Haskell package NAME is not in GHC's package database; fetch it with `sudo apt-get install libghc-name-dev`", nil},
	{building | running, `collection not found(?s:.*?)collection: "([\w.+-]+)`,
		"the Racket collection NAME is not installed; fetch it with `raco pkg install NAME`", notAmongFiles},
	{building | running, `No module named '?(\w+)`,
		"the Python package NAME is not installed; fetch it with `python -m pip install NAME`, or under the name that the submission's requirements give it",
		isPythonPackage},
	{building | running, `Cannot find (?:module|package) '([@\w][\w@/.-]*)'`,
		"the package NAME is not installed; the build must run `npm install`, after `npm install --ignore-scripts`" + inFolder, notAmongFiles},
	{building, `Could not (?:find|load) module .((?:Data|Control|Text|System|Options|Numeric|Prettyprinter)\.[\w.]+)`,
		"the Haskell module NAME is in no installed package; install the one that has it, with `sudo apt-get install libghc-PACKAGE-dev`", notOwnModule},
	{building, `error: package ((?:org|com|net|io|java_cup)\.[\w.]+) does not exist`,
		"the Java package NAME is not on this machine; put its jar in the submission", notOwnModule},
	{building, `fatal error: (\S+): No such file or directory\n.*#\s*include\s*<|fatal error: '(\S+)' file not found\n.*#\s*include\s*<`,
		"this machine has no header NAME; install the library that it belongs to", notAmongFiles},
	{building, `cannot find -l([\w+.-]+)|library '?([\w+.-]+)'? not found|Could NOT find (\S+).*\(missing|package configuration file provided by\s+"(\S+)"`,
		"this machine lacks the library NAME; install it", nil},
	{building | running, `(?m)^.*(?:` + strings.Join([]string{
		`requires go >= `, `requires rustc \d`, `feature .edition\d+. is required`, `lock file version .*(requires|was found)`,
		`CMake [\d.]+ or higher is required`, `Version [\d.]+ of (the )?dune.* is not supported`, `Unsupported extension: GHC20`, `unrecognised flag: -XGHC20`,
		`invalid (target|source) release`, `release version \d+ not supported`, `(Source|Target) option \d+ is no longer supported`,
		`UnsupportedClassVersionError`, `a preview feature and (is|are) disabled`,
		`require bison \d`, `unrecognized command.line option .-std=`, `Unknown compiler option 'noCheck'`,
	}, "|") + `).*$`, "the submission needs another version of a tool than this machine has; install it, or choose it with --tool: LINE", nil},
	{building, `(?mi)^.*(?:could not resolve host|failure in name resolution|network is unreachable|UnknownHostException|EAI_AGAIN|unable to resolve host).*$`,
		"the build needs the network, and builds are offline; put what it downloads in the submission: LINE", nil},
	{building, `(?m)^.*[\s'‘"]/[\w.].*Permission denied.*$`,
		"the build reaches outside its folder, which confinement refuses; if it only reads there, add the path to the rubric's `toolchain`: LINE", nil},
}

const notFound = `(?m)^(?:\S*(?:make|sh|env)(?:\[\d+\])?|\S+: (?:line )?\d+): (?:(?:line )?\d+: )?(?:exec: )?['‘]?(/[\w./+-]+|\w[\w.+-]*)['’]?: (?:No such file or directory|(?:[Cc]ommand )?not found)$`

// diagnose gives an error if the log of a failed command blames the machine.
func (j *job) diagnose(f *failure, when phase) error {
	if err := j.missingTool(f); err != nil {
		return err
	}
	for _, s := range symptoms {
		if s.phases&when == 0 {
			continue
		}
		match := regexp.MustCompile(s.pattern).FindStringSubmatch(f.log)
		if match == nil {
			continue
		}
		name := ""
		if i := slices.IndexFunc(match[1:], func(group string) bool { return group != "" }); i >= 0 {
			name = strings.ReplaceAll(match[i+1], "%2f", "/") // as npm writes @types/node
		}
		if s.applies == nil || s.applies(j.src.Files, name) {
			line := textfile.Clip(strings.TrimSpace(match[0]), 300)
			verb := "install"
			if slices.Contains(f.words, "ci") { // it asks the registry in another way, which is cached apart
				verb = "ci"
			}
			return errors.New(strings.NewReplacer("NAME", name, "VERB", verb, "-name-", "-"+strings.ToLower(name)+"-", "LINE", line).Replace(s.advice))
		}
	}
	if err := worker.Refused(f.log); err != nil || when != building || j.plan.Bypassed == "" {
		return err
	}
	return cannotInfer(fmt.Errorf("%s is not supported, and without it the build fails (%s)",
		j.plan.Bypassed, strings.Join(strings.Fields(textfile.Clip(f.log, 300)), " ")))
}

// missingTool finds a program that make or a script called in vain. An unknown one
// counts only if that is what ended the command.
func (j *job) missingTool(f *failure) error {
	for _, found := range regexp.MustCompile(notFound).FindAllStringSubmatch(f.log, -1) {
		name := found[1]
		fatal := f.code == 127 || strings.Contains(f.log, "] Error 127")
		isOwnFile := slices.ContainsFunc(j.src.Files, func(f intake.File) bool { return path.Base(f.Name) == name })
		if familyOf(name) == "" && (!fatal || isOwnFile) {
			continue
		}
		if path.IsAbs(name) {
			return fmt.Errorf("the submission calls %s, which is not there in confinement; give it other commands in an override", name)
		}
		_, err := j.find(name, false)
		if err == nil {
			err = fmt.Errorf("confinement does not offer it; add `--tool %s=%[1]s`", name)
		}
		return fmt.Errorf("the build or the program calls %s: %w", name, err)
	}
	return nil
}

func notAmongFiles(files []intake.File, name string) bool {
	return !slices.ContainsFunc(files, func(f intake.File) bool {
		return strings.Contains(strings.ToLower("/"+f.Name+"/"), strings.ToLower("/"+path.Base(name)+"/")) ||
			strings.TrimSuffix(path.Base(f.Name), path.Ext(f.Name)) == name
	})
}

// notOwnModule reports whether no source declares a module or package, and no build file should have named it.
func notOwnModule(files []intake.File, name string) bool {
	return !slices.ContainsFunc(files, func(f intake.File) bool {
		return strings.Contains(f.Text, "module "+name) || strings.Contains(f.Text, "package "+name) ||
			path.Base(f.Name) == "pom.xml" || path.Ext(f.Name) == ".cabal"
	})
}

// commonPythonPackages are often imported without being declared.
var commonPythonPackages = strings.Fields("antlr4 attr attrs click colorama lark llvmlite more_itertools numpy parsy ply " +
	"prompt_toolkit pydantic pyparsing rich rply sly tatsu termcolor typer typing_extensions yaml")

// isPythonPackage tells a dependency from a module that the student forgot to hand in.
func isPythonPackage(files []intake.File, name string) bool {
	plain := func(text string) string { return strings.ReplaceAll(strings.ToLower(text), "-", "_") }
	declares := func(f intake.File) bool {
		base := path.Base(f.Name)
		isList := strings.HasPrefix(base, "requirements") || slices.Contains([]string{"pyproject.toml", "setup.py", "setup.cfg", "Pipfile"}, base)
		return isList && strings.Contains(plain(f.Text), plain(name))
	}
	return notAmongFiles(files, name) && (slices.Contains(commonPythonPackages, name) || slices.ContainsFunc(files, declares))
}
