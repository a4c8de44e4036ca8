package intake

import (
	"path"
	"slices"
	"strings"
)

// This file tells what a build made from what a student wrote, so that
// an old product never runs in place of the source that was handed in.

var (
	toolFolders = words(`__pycache__ .pytest_cache .mypy_cache .gradle .stack-work dist-newstyle cmakefiles .mousegrade`)
	// outputMarks are files that a tool leaves in a folder that is all its own.
	outputMarks = words("cachedir.tag pyvenv.cfg cmakecache.txt")
	// outputBeside has, for a folder's name, the build files whose tool writes to it.
	outputBeside = map[string]wordSet{
		"target": words("cargo.toml pom.xml build.sbt"),
		"_build": words("dune-project"),
		"build":  words("build.gradle build.gradle.kts"),
	}
	objectExts = words(".class .tasty .o .obj .pyc .hi .cmi .cmo .cmx .zo .gch")
)

func hasFile(nodes []*node, names wordSet) bool {
	return slices.ContainsFunc(nodes, func(n *node) bool { return n.kind == regular && names.has(n.name) })
}

// isOutput reports whether a folder, with the given entries and neighbours, was written by a tool.
func (e Expect) isOutput(n *node, kids, neighbours []*node) bool {
	own := wordSet{strings.ToLower(n.name): true}
	for _, form := range e.Forms {
		if slices.ContainsFunc(form.Files, func(name string) bool { return own.inPath(path.Dir(name)) }) {
			return false // the rubric asks for a file in it
		}
	}
	marked := hasFile(kids, outputMarks) && !hasFile(kids, words("cmakelists.txt"))
	return marked || toolFolders.has(n.name) || hasFile(neighbours, outputBeside[n.name])
}

// A productFinder knows the files of one submission that its build makes again.
type productFinder struct {
	stems     map[string]bool // of the sources
	cmakeDirs map[string]bool // folders in which CMake has been run
}

func newProductFinder(items []*item) productFinder {
	f := productFinder{stems: map[string]bool{}, cmakeDirs: map[string]bool{}}
	for _, it := range items {
		if isSource(it.name) || path.Ext(it.name) == ".scala" {
			f.stems[baseStem(it.name)] = true
		}
		if it.name == "CMakeCache.txt" {
			f.cmakeDirs[it.dir()] = true
		}
	}
	return f
}

// baseStem is "Lexer" for Lexer.java, Lexer$1.class and Lexer.cpython-312.pyc.
func baseStem(name string) string {
	if i := strings.IndexAny(name, ".$"); i > 0 {
		return name[:i]
	}
	return name
}

// isProduct goes by a file's name and place. asked says that the rubric allows files of its kind by name.
func (f productFinder) isProduct(it *item, asked bool) bool {
	if f.cmakeDirs[it.dir()] && slices.Contains([]string{"CMakeCache.txt", "Makefile", "cmake_install.cmake"}, it.name) {
		return true
	}
	return objectExts.has(path.Ext(it.name)) && (!asked || f.stems[baseStem(it.name)])
}

// isProgram reports whether binary data is an executable for Linux, macOS or Windows, and not a library.
func isProgram(name, data string) bool {
	if words(".so .dylib .dll .node").has(path.Ext(name)) || objectExts.has(path.Ext(name)) || strings.Contains(name, ".so.") {
		return false
	}
	return slices.ContainsFunc([]string{"\x7fELF", "\xcf\xfa\xed\xfe", "\xca\xfe\xba\xbe", "MZ"}, func(magic string) bool {
		return strings.HasPrefix(data, magic)
	})
}
