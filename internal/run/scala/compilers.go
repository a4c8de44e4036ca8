package scala

import (
	"archive/zip"
	"cmp"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/run/jvm"
)

// A dialect is a major version of Scala.
type dialect int

const (
	scala2 dialect = 2
	scala3 dialect = 3
)

var dialects = []dialect{scala2, scala3}

func (d dialect) String() string {
	if d == scala2 {
		return "Scala 2.13"
	}
	return "Scala 3"
}

// An artifact is a jar in a Maven repository. Templates read its fields.
type artifact struct {
	Group, Name, Version string
	digest               string
}

func (a artifact) base() string { return a.Name + "-" + a.Version }

func (a artifact) folder() string { return path.Join(strings.ReplaceAll(a.Group, ".", "/"), a.Name) }

func (a artifact) isLibrary() bool { return strings.Contains(a.Name, "-library") }

var scalaLibrary = artifact{"org.scala-lang", "scala-library", "2.13.18", "4e85d96ff7bc7dc627985523c3541b9917aaa08e956391380c42db21a2c4e5a0"}

// pinned lists the jars of each compiler, the compiler's own first.
var pinned = map[dialect][]artifact{
	scala2: {
		{"org.scala-lang", "scala-compiler", "2.13.18", "2f15891fcae7aad30a3892194fb2abb6224cf7ce5d2bd90fba7f1c48682fca21"},
		{"org.scala-lang", "scala-reflect", "2.13.18", "6935ff1982b2ac93d695f15aa66921be2f602921277afe002f018fd8c7d6e29b"},
		scalaLibrary,
	},
	scala3: {
		{"org.scala-lang", "scala3-compiler_3", "3.3.9", "fac81110874ffbb3b5c487069eeaf0f586a8395244b79bd425cb13dec1914c09"},
		{"org.scala-lang", "scala3-interfaces", "3.3.9", "206bed6205fe60c554f2c04b119b183ca00b1e19ff80148d4bf642674034dffe"},
		{"org.scala-lang", "tasty-core_3", "3.3.9", "9422e779f6ee58226423aaf2eabf2587f0043c51802ae42714f507028bf0c547"},
		{"org.scala-lang.modules", "scala-asm", "9.9.0-scala-1", "75ac366e8ecb691e06a7e85041eed0f67919a646e5262fa0901225698c104375"},
		{"org.scala-sbt", "compiler-interface", "1.12.0", "92f487a505eafdd0a033e4ff4f38a81509a655c76257c64e6808dd873cc145c3"},
		{"org.scala-lang", "scala3-library_3", "3.3.9", "b98930830a1b32eea10a21a2deb2f7d723265e3016e95c58147646d03e3cb4de"},
		scalaLibrary,
	},
}

// A compiler is the one that a dialect would be compiled with.
type compiler struct {
	version   string
	place     string            // empty if it has to be fetched
	installed map[string]string // the jars of an installed Scala by artifact name; nil for the pinned version
}

// findCompiler prefers the pinned version, so that machines agree, and an
// installed one to the network. It reads no more than names and versions.
func findCompiler(d dialect, pinnedOnly bool) compiler {
	found := compiler{version: pinned[d][0].Version}
	if !slices.ContainsFunc(pinned[d], func(a artifact) bool { return copies(a) == nil }) {
		found.place = filepath.Dir(copies(pinned[d][0])[0])
		return found
	}
	for _, home := range scalaHomes() {
		if installed, ok := readInstallation(home, d); ok && !pinnedOnly {
			return installed
		}
	}
	return found
}

// copies lists the files that should be a pinned jar: ours, Maven's and Coursier's.
func copies(a artifact) (found []string) {
	if s, err := jvm.OpenStore(storeFolder, jarsFolder); err == nil {
		found = s.Candidates(a.base(), ".jar")
	}
	home, _ := os.UserHomeDir()
	caches, _ := os.UserCacheDir()
	pattern := path.Join(a.folder(), a.Version, a.base()+".jar")
	found = append(found, jvm.Glob(filepath.Join(home, ".m2", "repository"), pattern)...)
	for _, root := range []string{
		cmp.Or(os.Getenv("COURSIER_CACHE"), filepath.Join(caches, "coursier", "v1")),
		filepath.Join(caches, "Coursier", "v1"),
		filepath.Join(caches, "Coursier", "Cache", "v1"),
	} {
		// Coursier files a jar under its scheme, its host and the repository's path there.
		found = append(found, jvm.Glob(root, "*/*/"+pattern, "*/*/*/"+pattern, "*/*/*/*/"+pattern)...)
	}
	return found
}

func scalaHomes() []string {
	homes := []string{os.Getenv("SCALA_HOME")}
	for _, name := range []string{"scalac", "scala", "scalac3", "scala3"} {
		if _, home := jvm.Installation(name); home != "" {
			homes = append(homes, home, filepath.Join(home, "libexec"))
		}
	}
	return homes
}

// readInstallation knows the layouts of Scala 2, of Scala 3 up to 3.4, and of later ones.
func readInstallation(home string, d dialect) (found compiler, ok bool) {
	found = compiler{place: home, installed: map[string]string{}}
	for _, a := range pinned[d] {
		versioned := a.Name + "-[0-9]*.jar"
		jars := jvm.Glob(home, "lib/"+a.Name+".jar", "lib/"+versioned, "lib/*."+versioned, "maven2/"+a.folder()+"/*/"+versioned)
		if jars == nil {
			return found, false
		}
		found.installed[a.Name] = jars[0]
	}
	found.version = compilerVersion(found.installed[pinned[d][0].Name])
	return found, strings.HasPrefix(found.version, strings.TrimPrefix(d.String(), "Scala ")+".")
}

var versionProperty = regexp.MustCompile(`(?m)^version\.number=([\w.-]+)`)

func compilerVersion(jar string) string {
	archive, err := zip.OpenReader(jar)
	if err != nil {
		return ""
	}
	defer archive.Close()
	properties, _ := fs.ReadFile(archive, "compiler.properties")
	if match := versionProperty.FindSubmatch(properties); match != nil {
		return string(match[1])
	}
	return ""
}
