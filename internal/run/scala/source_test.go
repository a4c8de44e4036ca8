package scala

import (
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestMask(t *testing.T) {
	for source, want := range map[string]string{
		`a // "b`:               `a      `,
		`a /* /* b */ c */ d`:   `a                 d`,
		`"a \" //" b`:           `"       " b`,
		`'"' b '\'' '{'`:        `    b         `,
		`"""a "\"""" b`:         `"""     """ b`,
		`s"$a ${f("}")} $$b" c`: `s" a  {f(" ")}    " c`,
		"\"open\nb":             "\"    \nb",
	} {
		if got := mask(source); got != want {
			t.Errorf("mask(%q) = %q, want %q", source, got, want)
		}
	}
}

func squeeze(text string) string { return strings.Join(strings.Fields(text), " ") }

func TestFilesLeaveTheirPackages(t *testing.T) {
	for source, want := range map[string]string{
		"package a.b\nclass C":                                    "class C",
		"package a; class C":                                      "class C",
		"package a\n{ class C { } }":                              "class C { }",
		"package a\npackage b\nimport a.b._\nimport b.{X, Y}":     "",
		"package main.scala\nimport main.scala.Token._":           "import Token._",
		"package main.scala\nimport scala.io._\nimport a.Token":   "import scala.io._ import a.Token",
		"package a\nimport a.Node\nval t = _root_.a.Token.EOF":    "val t = Token.EOF",
		"package lexer\nval it = lexer.iterator // package lexer": "val it = lexer.iterator // package lexer",
		"package a\nprivate[a] class C { private[this] val x }":   "class C { private[this] val x }",
	} {
		if got := squeeze(newProject(files{lexerFile: source}.source().Files).units[0].text); got != want {
			t.Errorf("%q became %q, want %q", source, got, want)
		}
	}
}

func TestMainsAreEmptied(t *testing.T) {
	const empty = "main(args: Array[String]) = ()"
	for source, want := range map[string]string{
		"object A {\ndef main(a: Array[String]): Unit = {\nx\n}\n   val b = 1 }":   "object A { def " + empty + " val b = 1 }",
		"object A {\n  def main(a: Array[String])\n  {\n x }\n}":                   "object A { def " + empty + " }",
		"object A { def main(a: Array[String]) = x }":                              "object A { def " + empty + " }",
		"object A:\n  def main(a: A) =\n    x {\n    }\n\n    y\n  val b = 1":      "object A: def " + empty + " val b = 1",
		"object A {\n  def main(a: A) = {\n    f(x\n  }\n  val b = 1\n}":           "object A { def " + empty + " val b = 1 }",
		"@main def go() =\n  x\nclass B":                                           "def go(args: Array[String]) = () class B",
		"object A extends App {\n  def main() = \"}\"\n}\nclass B // def main() {": "object A class B // def main() {",
	} {
		u := newProject(files{lexerFile: source}.source().Files).units[0]
		if got := squeeze(u.withoutMain().text); got != want {
			t.Errorf("%q became %q, want %q", source, got, want)
		}
	}
}

func TestTheLikelierDialectComesFirst(t *testing.T) {
	for _, c := range []struct {
		files files
		want  dialect
	}{
		{load(t, ada), scala2},
		{load(t, starter), scala2},
		{load(t, habits), scala2},
		{load(t, bo), scala3},
		{files{lexerFile: "// if a then b\nclass A { val s = \"while a do b\" }"}, scala2},
		{files{lexerFile: "class A { def f = if a then b else c }"}, scala3},
		{files{lexerFile: "import Token.*"}, scala3},
		{files{lexerFile: "class A", parserFile: "class B:\n  val b = 1"}, scala3},
		{files{lexerFile: "class A { def f() { } }", parserFile: "class B:\n  val b = 1"}, scala2},
		{files{lexerFile: "class A", "Junk.scala": "class B:\n  val b = 1"}, scala2},
	} {
		p := newProject(c.files.source().Files)
		if got := p.dialects(p.file(courseClasses[0]))[0]; got != c.want {
			t.Errorf("%.80q is taken for %v", c.files, got)
		}
	}
}

func TestTopLevelDefinitions(t *testing.T) {
	for source, want := range map[string][]string{
		"class A {\nclass Inner\n}\n  final case class B(\nval x: Int)": {"A", "B"},
		"object A:\n  def inner = 1\ndef b =\n  val c = 1\n  c":         {"A", "b"},
	} {
		if got := newProject(files{lexerFile: source}.source().Files).units[0].defines; !reflect.DeepEqual(got, want) {
			t.Errorf("%q defines %v, want %v", source, got, want)
		}
	}
}

func TestAnySourceKeepsItsLines(t *testing.T) {
	pieces := strings.Split("package a|package |import a._|a.Token|_root_.|a.|{|}|(|)|\n|\n  |\"|\"\"\"|s\"|${|$|'|\\|/*|*/|//|é|:|;|`|def main|@main def f|class LexicalAnalyzer|object A extends App|private[a]", "|")
	rapid.Check(t, func(t *rapid.T) {
		source := strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 30).Draw(t, "pieces"), "")
		u := newProject(files{lexerFile: source}.source().Files).units[0].withoutMain().withStandIn(courseClasses[0])
		if strings.Count(u.text, "\n") != strings.Count(source, "\n") || len(u.code) != len(u.text) {
			t.Fatalf("%q became %q", source, u.text)
		}
	})
}
