package project

import (
	"maps"
	"slices"
	"strings"
	"testing"
)

func files(pairs ...string) (all []File) {
	for pair := range slices.Chunk(pairs, 2) {
		all = append(all, File{Name: pair[0], Text: pair[1], Executable: IsNative(pair[1])})
	}
	return all
}

// describe gives a plan's commands on one line, or the error.
func describe(p Plan, err error, products ...string) string {
	if err == nil && p.Pick != nil {
		p.Run, err = p.Pick(files(products...))
	}
	if err != nil {
		return "error: " + err.Error()
	}
	var lines []string
	for _, words := range append(p.Build, p.Run) {
		lines = append(lines, strings.Join(words, " "))
	}
	return strings.Join(lines, "; ") + " " + p.Env["PYTHONPATH"] + p.Bypassed
}

const (
	inC    = "int main(int argc, char **argv) { return 0; }"
	inJava = "class A { public static void main(String[] args) { open(args[0]); } }"
	inPy   = "import sys\nprint(sys.argv[1])\n"
	native = "\x7fELF"
)

func TestInfer(t *testing.T) {
	for name, tc := range map[string]struct {
		files, products []string
		want            string
	}{
		"one C file":            {files: []string{"main.c", inC}, want: "main.c -lm -pthread; ./main FILE"},
		"an included C file":    {files: []string{"a.c", "#include \"b.c\"\n" + inC, "b.c", ""}, want: " . a.c -lm"},
		"a name like an option": {files: []string{"-a.cpp", inC}, want: "c++ -O2 -std=gnu++20 -o a -idirafter . ./-a.cpp"},
		"a folder of that name": {files: []string{"lox.c", inC, "lox/x.h", ""}, want: "./lox_ FILE"},
		"two entry points":      {files: []string{"a.c", inC, "b.c", inC}, want: "error: there is more than one entry point: a.c, b.c"},
		"two languages":         {files: []string{"lox.c", inC, "main.py", inPy}, want: "more than one entry point: lox.c, main.py"},
		"a helper script":       {files: []string{"lox.c", inC, "run_tests.py", inPy}, want: "./lox FILE"},
		"a small script":        {files: []string{"lox.c", inC + strings.Repeat(" ", 500), "pack.py", inPy}, want: "./lox FILE"},
		"no entry point":        {files: []string{"a.c", "int f;", "b.c", ""}, want: "no entry point was found in the C or C++ sources"},
		"a sole source":         {files: []string{"a.py", "x = 1"}, want: "python a.py FILE"},
		"another language":      {files: []string{"a.zig", "x"}, want: "a.zig is in a language whose commands cannot be inferred"},
		"a script":              {files: []string{"lox", "#!/bin/sh\n"}, want: "./lox FILE"},
		"nothing":               {files: []string{"README", ""}, want: ErrNoSource.Error()},

		"a main that reads no arguments": {
			files: []string{"Lox.java", "package a.b;\n" + inJava, "Printer.java", "class P { public static void main(String[] args) {} }"},
			want:  "java -cp . a.b.A FILE",
		},
		"Gradle": {files: []string{"build.gradle", "", "A.java", inJava}, want: "A FILE build.gradle"},
		"Maven's main class": {
			files: []string{"pom.xml", "<mainClass>b.A</mainClass>", "a/A.java", "package a;" + inJava, "b/A.java", "package b;" + inJava},
			want:  " b.A FILE",
		},

		"an imported Python file":  {files: []string{"lox.py", "import util\n" + inPy, "util.py", "setup()\n"}, want: "python lox.py FILE"},
		"siblings in a package":    {files: []string{"p/__init__.py", "", "p/a.py", "import b\n" + inPy, "p/b.py", ""}, want: "python p/a.py FILE"},
		"absolute imports":         {files: []string{"src/p/__init__.py", "", "src/p/a.py", "from p.b import x\n" + inPy, "src/p/b.py", ""}, want: "python -m p.a FILE src"},
		"a library and its driver": {files: []string{"src/index.js", "", "test.js", "require('./src').run(process.argv)"}, want: "node test.js FILE"},
		"a package's program":      {files: []string{"package.json", `{"bin": {"x": "b.js"}}`, "a.js", "argv", "b.js", ""}, want: "node b.js FILE"},
		"a package's dependency":   {files: []string{"package.json", `{"dependencies": {"@x/y": "1"}}`, "a.js", "require('@x/y/z')"}, want: "npm install --omit=dev; node a.js"},

		"two build files":          {files: []string{"go.mod", "", "a.go", "", "Cargo.toml", "", "a.rs", ""}, want: "more than one build file: Cargo.toml, go.mod"},
		"two projects":             {files: []string{"a/Makefile", "", "b/Makefile", ""}, want: "more than one build file: a/Makefile, b/Makefile"},
		"a language's own tool":    {files: []string{"Makefile", "x:", "go.mod", "", "a.go", "func main() {}"}, want: "go build -o a .; ./a FILE"},
		"a module in a folder":     {files: []string{"x/go.mod", "", "x/cmd/a.go", "func main() {}"}, want: "go -C x build -o a ./cmd; ./x/a FILE"},
		"loose Go":                 {files: []string{"a.go", "func main() {}", "b.go", "", "a_test.go", ""}, want: "go build -o a a.go b.go;"},
		"the Makefile of the docs": {files: []string{"docs/Makefile", "html:", "a.py", inPy}, want: "python a.py FILE"},
		"a Makefile of chores":     {files: []string{"Makefile", "test:\n\tpytest\nwheel:\n", "a.py", inPy}, want: "python a.py FILE"},
		"a chore comes first":      {files: []string{"Makefile", "clean:\nlox: a.c\n", "a.c", inC}, products: []string{"lox", native}, want: "make lox; ./lox FILE"},
		"a copied program":         {files: []string{"Makefile", "all:"}, products: []string{"b/lox", native, "lox", native, "l.so", native, "unit_tests", native}, want: "; ./lox FILE"},
		"two programs":             {files: []string{"Makefile", "all:"}, products: []string{"a", native, "b", native}, want: "more than one program that the build made: a, b"},
		"a generated script":       {files: []string{"Makefile", "a.py:"}, products: []string{"a.py", inPy}, want: "make; python a.py FILE"},
		"no program":               {files: []string{"Makefile", "all:", "a.c", inC}, want: "the build made no program"},
		"Stack": {
			files: []string{"package.yaml", "name: x\ndependencies:\n- base >= 4\n- mtl\n- x\ntests:\n  t:\n    dependencies:\n    - hspec\n", "Main.hs", "main = x"},
			want:  "ghc -package=base -package=mtl -v0",
		},
	} {
		p, err := Infer(files(tc.files...), Options{})
		if got := describe(p, err, tc.products...); !strings.Contains(got, tc.want) {
			t.Errorf("%s: got %q, want %q", name, got, tc.want)
		}
	}
}

func TestEachStageIsBuilt(t *testing.T) {
	got := describe(Infer(files("lexer.c", inC, "parser.c", inC, "util.c", ""), Options{BuildOnly: true}))
	for _, want := range []string{"-o lexer -idirafter . lexer.c util.c", "-o parser -idirafter . parser.c util.c"} {
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestStagesThatAreScriptsNeedNoBuild(t *testing.T) {
	if p, err := Infer(files("a.sh", "", "b.rb", "", "c.py", inPy, "d.py", inPy), Options{BuildOnly: true}); err != nil || p.Build != nil {
		t.Errorf("got %q, %v", p.Build, err)
	}
}

func TestMakeTargets(t *testing.T) {
	found := MakeTargets(files("Makefile", "A := x\nOUT = $(A).py\n$(OUT) b: in\n\tcp: in\n%.gen: %.in\n",
		"x.py", "", "b", "", "in", "", "cp", "", "y.gen", "", "p.y", "", "p.c", ""))
	maps.DeleteFunc(found, func(_ string, is bool) bool { return !is })
	if got := slices.Sorted(maps.Keys(found)); !slices.Equal(got, []string{"b", "p.c", "x.py", "y.gen"}) {
		t.Errorf("got %q", got)
	}
}
