package project

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

var (
	javaMain    = pattern.Lazy(`\bvoid\s+main\s*\(\s*(\)|(final\s+)?String\b)`)
	javaPackage = pattern.Lazy(`(?m)^\s*package\s+([\w.]+)\s*;`)
	javaClass   = pattern.Lazy(`\b(?:class|enum|record|interface)\s+(\w+)|[{}]`)
	jflexClass  = pattern.Lazy(`(?m)^%class\s+(\w+)`)
	cupClass    = pattern.Lazy(`(?m)^\s*class\s+(\w+)\s*;`)
	mainClass   = pattern.Lazy(`[mM]ain(?:Class|\.class|-Class)\W+([\w.]+)`)
)

func javaEntries(sources tree) tree {
	made := javaGenerators(sources).files
	return sources.where(func(f File) bool {
		return strings.Contains(f.Text, "main") && !made.has(f.Name) && javaMain().MatchString(withoutComments(f.Text))
	})
}

// JavaPackage gives the package that a Java source declares, if any.
func JavaPackage(source string) string { return capture(javaPackage, withoutComments(source)) }

// className gives the full name of the top-level class that holds main.
func className(f File) string {
	name := stem(f.Name)
	switch text := withoutComments(f.Text); path.Ext(f.Name) {
	case ".cup":
		name = cmp.Or(capture(cupClass, f.Text), "parser")
	case ".flex", ".jflex":
		name = cmp.Or(capture(jflexClass, f.Text), "Yylex")
	default:
		if at := javaMain().FindStringIndex(text); at != nil {
			text = text[:at[0]]
		}
		nesting := 0
		for _, match := range javaClass().FindAllStringSubmatch(strings.NewReplacer("'{'", "", "'}'", "").Replace(text), -1) {
			nesting += strings.Count(match[0], "{") - strings.Count(match[0], "}")
			if nesting == 0 && match[1] != "" {
				name = match[1]
			}
		}
	}
	return strings.TrimPrefix(JavaPackage(f.Text)+"."+name, ".")
}

type generators struct {
	commands [][]string
	files    tree
}

// javaGenerators plans the runs of JFlex and CUP.
func javaGenerators(t tree) (g generators) {
	for _, f := range t.withExtension(".flex", ".jflex") {
		dir := path.Dir(f.Name)
		g.commands = append(g.commands, []string{"jflex", "-q", "--nobak", "-d", argument(dir), argument(f.Name)})
		g.files = append(g.files, File{Name: path.Join(dir, cmp.Or(capture(jflexClass, f.Text), "Yylex")+".java")})
	}
	for _, f := range t.withExtension(".cup") {
		dir, words := path.Dir(f.Name), []string{"cup"}
		parser := capture(cupClass, f.Text)
		symbols := parser + "Sym"
		if parser == "" {
			parser, symbols = "parser", "sym"
			if t.mentions("new Parser(") {
				parser = "Parser"
			}
			words = append(words, "-parser", parser)
		}
		g.commands = append(g.commands, append(words, "-destdir", argument(dir), argument(f.Name)))
		g.files = append(g.files, File{Name: path.Join(dir, parser+".java")}, File{Name: path.Join(dir, symbols+".java")})
	}
	return g
}

// javaPlan compiles all sources but the tests into the top folder, where java looks by default.
func javaPlan(t tree, main File, o Options) Plan {
	own := t.where(func(f File) bool {
		return f.Name == main.Name || !isTest(f.Name) && !strings.Contains(f.Text, "import org.junit") && path.Base(f.Name) != "module-info.java"
	})
	g := javaGenerators(own)
	sources := slices.Concat(own.withExtension(".java").where(func(f File) bool { return !g.files.has(f.Name) }), g.files)
	classPath := classPath(t, o, append([]string{"."}, t.resourceFolders()...)...)
	return Plan{
		Build: append(g.commands, append([]string{"javac", "-encoding", "UTF-8", "-nowarn", "-cp", classPath, "-d", "."}, sources.arguments()...)),
		Run:   []string{"java", "-cp", classPath, className(main), "FILE"},
	}
}

func (t tree) resourceFolders() []string {
	if dir := "src/main/resources"; len(t.under(dir)) > 0 {
		return []string{dir}
	}
	return nil
}

func classPath(t tree, o Options, first ...string) string {
	parts := append(first, t.withExtension(".jar").arguments()...)
	if o.CupRuntime != "" && t.mentions("java_cup") {
		parts = append(parts, o.CupRuntime)
	}
	return strings.Join(parts, string(os.PathListSeparator))
}

// mainOf chooses among the Java entry points. A build file's word on it comes first.
func mainOf(t tree, buildFile string) (string, error) {
	entries := javaEntries(t.withExtension(".java", ".cup", ".flex", ".jflex"))
	declared := tree{{Text: buildFile}}.captures(mainClass)
	main, err := only(prefer(entries, func(f File) bool { return slices.Contains(declared, className(f)) }), "Java class with a main method")
	if err != nil {
		return "", err
	}
	return className(main), nil
}

// pickClass runs the main class from wherever a build has put it.
func pickClass(t, made tree, o Options) ([]string, error) {
	class, err := mainOf(t, "")
	if err != nil {
		return nil, err
	}
	file := "/" + strings.ReplaceAll(class, ".", "/") + ".class"
	var roots []string
	for _, f := range made {
		if root, ok := strings.CutSuffix("./"+f.Name, file); ok {
			roots = append(roots, argument(path.Clean(root)))
		}
	}
	if roots = append(roots, made.withExtension(".jar").arguments()...); len(roots) == 0 {
		return nil, errors.New("the build did not compile " + class)
	}
	return []string{"java", "-cp", classPath(t, o, roots...), class, "FILE"}, nil
}

type pom struct {
	Modules      []string `xml:"modules>module"`
	Dependencies []struct {
		Scope string `xml:"scope"`
	} `xml:"dependencies>dependency"`
}

func (p pom) needsLibraries() bool {
	for _, d := range p.Dependencies {
		if d.Scope != "test" && d.Scope != "provided" {
			return true
		}
	}
	return false
}

// maven stops at compile, which needs the fewest plug-ins and runs no tests.
func maven(t tree, file File, o Options) (Plan, error) {
	words := []string{"mvn", "-q", "-f", argument(file.Name), "compile"}
	var folders []string
	libraries, modules := false, false
	for _, f := range t.named("pom.xml") {
		var p pom
		decoder := xml.NewDecoder(strings.NewReader(f.Text))
		decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
		_ = decoder.Decode(&p) // Maven says what is wrong with it
		libraries, modules = libraries || p.needsLibraries(), modules || len(p.Modules) > 0
		target := argument(path.Join(path.Dir(f.Name), "target"))
		folders = append(folders, target+"/classes", target+"/dependency/*")
	}
	if modules { // one module can use another only as a jar
		words = append(words[:len(words)-1], "package", "-Dmaven.test.skip=true")
	}
	if libraries {
		words = append(words, "dependency:copy-dependencies", "-DincludeScope=runtime")
	}
	p := Plan{What: "a Maven project", Build: [][]string{words}}
	if o.BuildOnly {
		p.Env = map[string]string{"CLASSPATH": classPath(t, Options{}, append(folders, ".")...)}
		return p, nil
	}
	class, err := mainOf(t, file.Text)
	p.Run = []string{"java", "-cp", classPath(t, Options{}, folders...), class, "FILE"}
	return p, err
}
