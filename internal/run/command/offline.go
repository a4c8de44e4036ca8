package command

import (
	"cmp"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/mod/module"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// setUps keep each package manager offline, and let it read the packages that the
// machine has fetched. A manager's own folder, which also holds its credentials, is
// never opened: it gets a new one below supportFolder.
//
// They also fix the number of jobs, so that a build needs the same memory on every machine.
var setUps = map[string]func(*toolset, tool, adapter.Source){
	"cargo": setUpCargo, "go": setUpGo, "mvn": setUpMaven, "npm": setUpNpm, "npx": setUpNpm,
	"python": setUpPython, "racket": setUpRacket, "cup": setUpCup, "java": setUpJava,
	"dune": func(tools *toolset, _ tool, _ adapter.Source) {
		tools.env["DUNE_CACHE"], tools.env["DUNE_JOBS"] = "disabled", "2"
	},
	"cmake": func(tools *toolset, _ tool, _ adapter.Source) {
		tools.env["CMAKE_POLICY_VERSION_MINIMUM"] = "3.5" // without it, CMake 4 refuses older projects
	},
}

// mirror makes a new folder that shares the given parts with theirs, read-only, and gives its path.
func (tools *toolset) mirror(name, theirs string, parts ...string) string {
	if runtime.GOOS == "windows" { // links need a privilege there, and nothing is closed
		return theirs
	}
	for _, part := range parts {
		link := file{Name: path.Join(supportFolder, name, part), Link: filepath.Join(theirs, part)}
		if _, err := os.Stat(link.Link); err == nil && !tools.hasSupport(link.Name) {
			tools.read, tools.support = append(tools.read, link.Link), append(tools.support, link)
		}
	}
	return inSupport(name)
}

func (tools *toolset) hasSupport(name string) bool {
	return slices.ContainsFunc(tools.support, func(f file) bool { return f.Name == name })
}

func setUpCargo(tools *toolset, _ tool, _ adapter.Source) {
	tools.env["CARGO_HOME"] = tools.mirror("cargo", userFolder("CARGO_HOME", ".cargo"), "registry/index", "registry/cache", "git/db")
	tools.env["CARGO_NET_OFFLINE"], tools.env["CARGO_BUILD_JOBS"] = "true", "2"
	tools.env["CARGO_INCREMENTAL"], tools.env["CARGO_TERM_QUIET"] = "0", "true"
}

const npmIndex = "_cacache/index-v5"

func setUpNpm(tools *toolset, _ tool, _ adapter.Source) {
	theirs := userFolder("npm_config_cache", ".npm")
	if runtime.GOOS == "windows" {
		theirs = filepath.Join(os.Getenv("LOCALAPPDATA"), "npm-cache")
	}
	tools.env["npm_config_cache"] = tools.mirror("npm", theirs, "_cacache/content-v2")
	if runtime.GOOS != "windows" {
		tools.npmIndex = filepath.Join(theirs, npmIndex)
	}
	tools.env["npm_config_offline"], tools.env["npm_config_loglevel"], tools.env["npm_config_logs_max"] = "true", "error", "0"
	for _, name := range []string{"audit", "fund", "update_notifier"} {
		tools.env["npm_config_"+name] = "false"
	}
}

var goRequirement = regexp.MustCompile(`(?m)(\S+) v\d`)

const (
	goCache   = supportFolder + "/go-cache"
	ownModule = "github.com/mousegrade/"
)

// setUpGo opens only the modules that the submission names. The grader's own,
// which holds the built-in suites and references, is never one of them.
func setUpGo(tools *toolset, _ tool, src adapter.Source) {
	for name, value := range map[string]string{
		"GOPROXY": "off", "GOSUMDB": "off", "GOTOOLCHAIN": "local", "GOFLAGS": "-buildvcs=false -modcacherw -p=2",
		"GOCACHE": filepath.Join(here, goCache), "GOPATH": inSupport("go"),
	} {
		tools.env[name] = value
	}
	theirs, seen := goModules(), map[string]bool{}
	for _, f := range src.Files {
		if base := path.Base(f.Name); base != "go.mod" && base != "go.sum" {
			continue
		}
		for _, match := range goRequirement.FindAllStringSubmatch(f.Text, -1) {
			name, err := module.EscapePath(match[1])
			if err != nil || seen[name] || strings.HasPrefix(name, ownModule) {
				continue
			}
			seen[name] = true
			if found := children(theirs, name+"@*", "cache/download/"+name+"/@v"); len(found) > 0 {
				tools.read, tools.env["GOMODCACHE"] = append(tools.read, found...), theirs
			}
		}
	}
}

// goModules finds the module cache as `go env GOMODCACHE` does.
func goModules() string {
	config, _ := os.UserConfigDir() // without one, only the variables count
	setting := func(name string) string {
		for line := range strings.Lines(readText(config, "go/env")) {
			if value, ok := strings.CutPrefix(strings.TrimSpace(line), name+"="); ok && config != "" {
				return cmp.Or(os.Getenv(name), value)
			}
		}
		return os.Getenv(name)
	}
	goPath, _, _ := strings.Cut(setting("GOPATH"), string(os.PathListSeparator))
	return cmp.Or(setting("GOMODCACHE"), filepath.Join(cmp.Or(goPath, userFolder("", "go")), "pkg", "mod"))
}

func setUpMaven(tools *toolset, _ tool, _ adapter.Source) {
	repository := inSupport("maven")
	if found := children(userFolder("", ".m2"), "repository"); len(found) > 0 {
		repository, tools.read = found[0], append(tools.read, found[0])
	}
	tools.support = append(tools.support, file{Name: supportFolder + "/settings.xml", Data: []byte("<settings/>\n")})
	tools.env["MAVEN_OPTS"] = strings.Join(jvmOptions, " ") + " -Djava.io.tmpdir=."
	tools.env["MAVEN_SKIP_RC"] = "true"
	tools.options["mvn"] = []string{
		"--batch-mode", "--offline", "-Dstyle.color=never", "-s", inSupport("settings.xml"), "-gs", inSupport("settings.xml"),
		"-Dmaven.repo.local=" + repository,
		// Maven would refuse what came through a mirror that these settings do not name.
		"-Daether.enhancedLocalRepository.trackingFilename=untracked", "-Daether.syncContext.named.factory=rwlock-local",
	}
}

func setUpJava(tools *toolset, java tool, _ adapter.Source) {
	if home := filepath.Dir(filepath.Dir(java.real)); len(children(home, "release")) > 0 {
		tools.env["JAVA_HOME"] = home
	}
}

// cupRuntime finds the jar that the parsers of the system's CUP need.
func cupRuntime() string {
	return cmp.Or(children("/usr/share/java", "cup_runtime.jar", "java_cup-runtime.jar")...)
}

func setUpCup(tools *toolset, _ tool, _ adapter.Source) {
	if jar := cupRuntime(); jar != "" {
		tools.env["CLASSPATH"] = "." + string(os.PathListSeparator) + jar
	}
}

// setUpPython opens the packages of `pip install --user`.
func setUpPython(tools *toolset, _ tool, _ adapter.Source) {
	base := userFolder("PYTHONUSERBASE", ".local")
	if found := children(base, "lib/python*/site-packages"); len(found) > 0 {
		tools.read, tools.env["PYTHONUSERBASE"] = append(tools.read, found...), base
	}
}

// setUpRacket opens the packages of `raco pkg install`.
func setUpRacket(tools *toolset, _ tool, _ adapter.Source) {
	for _, dir := range children(userFolder("", ""), ".local/share/racket", ".racket", "Library/Racket") {
		if found := children(dir, "*/pkgs", "*/links.rktd", "*/collects"); len(found) > 0 {
			tools.read, tools.env["PLTADDONDIR"] = append(tools.read, found...), dir
		}
	}
}
