package scala

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/testkit"
)

const typo = "object Typo { val n: Int = \"one\" }\n"

func TestABrokenFileCostsItsOwnStage(t *testing.T) {
	testkit.Long(t)
	f := load(t, ada)
	// These reach beyond the course's interface, so the stand-ins alone do not serve them.
	nosy := f.edit(interpreterFile, "    new MouseInterpreter(new", "    println(SyntaxAnalyzer.CLOSERS)\n    new MouseInterpreter(new").
		edit(parserFile, `"Syntax Analyzer Error: "`, "LexicalAnalyzer.DIGITS")
	for name, c := range map[string]struct {
		files   files
		broken  adapter.Op
		message string
	}{
		"missing":       {f.without(lexerFile), adapter.Lex, "LexicalAnalyzer.scala is missing"},
		"type error":    {f.edit(parserFile, "= parseMouse()", "= parseMice()"), adapter.Parse, f.at(parserFile, "= parseMouse()") + ": error: not found: value parseMice\n  def parse(): Node = parseMice()\n                      ^\n(compiled as Scala 2.13)"},
		"used by main":  {nosy.without(parserFile), adapter.Parse, "SyntaxAnalyzer.scala is missing"},
		"shared object": {nosy.edit(lexerFile, "= input(0)", "= input(0) +* )"), adapter.Lex, f.at(lexerFile, "= input(0)") + ": error: "},
		"Scala 3":       {load(t, bo).edit(parserFile, "then leaf()", "then leave()"), adapter.Parse, "Not found: leave"},
	} {
		t.Run(name, func(t *testing.T) {
			b := build(t, c.files)
			checkCorrect(t, b, c.broken)
			if got := b.Broken[c.broken]; !strings.Contains(got, c.message) || strings.Contains(got, "/") {
				t.Errorf("the message is\n%s\nwant no path, and\n%s", got, c.message)
			}
		})
	}
}

func TestParsersThatLeanOnTheirOwnLexer(t *testing.T) {
	testkit.Long(t)
	const iterator = "private val lexemes = new LexicalAnalyzer(source).iterator"
	f := load(t, ada)
	named := func(rest string) files {
		return f.edit(parserFile, iterator, "private val lexer = new LexicalAnalyzer(source); "+rest)
	}
	for name, f := range map[string]files{
		"prints all first": named("println(lexer.mkString); private val lexemes = lexer.iterator"),
		"prints all later": named("private val lexemes = lexer.iterator; lexer.foreach(println)"),
		"shares its place": named("private def lexemes = { lexer.isEmpty; lexer.iterator }"),
		"own iterator type": f.edit(parserFile, `"Syntax Analyzer Error: "`, "LexicalAnalyzer.DIGITS").
			edit(lexerFile, "Iterator[Lexeme] = new Iterator[Lexeme] {", "Scan = new Scan; class Scan extends Iterator[Lexeme] {"),
	} {
		t.Run(name, func(t *testing.T) { checkCorrect(t, build(t, f)) })
	}
	b := build(t, named("private val lexemes = lexer.iterator").edit(parserFile, `" expected!"`, "lexer.line").
		edit(lexerFile, "  private def atEnd", "  var line = 1; private def atEnd"))
	checkCorrect(t, b)
	if got := describe(do(t, b, adapter.Request{Op: adapter.Parse, Lexemes: lexemesOf(t, "[")}).Fault); !strings.HasPrefix(got, "error ") {
		t.Errorf("an error that names the lexer's line is %q", got)
	}
}

func TestATreeCanBePrinted(t *testing.T) {
	testkit.Long(t)
	f := load(t, ada).edit(parserFile, "= parseMouse()", "= { val tree = parseMouse(); println(tree); tree }")
	b := build(t, f.with(interpreterFile, "class MouseInterpreter(tree: Node) { def run(): Unit = print(tree) }"))
	requests, want := requestsFor(t, everyToken, "7\n")
	if got := do(t, b, requests[1]); !reflect.DeepEqual(got, want[1]) {
		t.Errorf("the parser gave %v, fault %q", got.Tree, describe(got.Fault))
	}
	if got := do(t, b, requests[2]); got.Output != want[1].Tree.String() {
		t.Errorf("the tree prints as %q, fault %q", got.Output, describe(got.Fault))
	}
}

func TestTheOtherCompilerIsTried(t *testing.T) {
	testkit.Long(t)
	// Nothing here looks like Scala 3, but only that does without "new".
	f := files{interpreterFile: `class MouseInterpreter(tree: Node) { def run(): Unit = print(Lexeme("made")) }`}
	if got := do(t, build(t, f), runOf("")).Output; got != "Lexeme(made)" {
		t.Errorf("Scala 3 printed %q", got)
	}
	f = files{interpreterFile: `class MouseInterpreter(tree: Node) { val then = 2; def run() { print(then) } }`}
	if got := do(t, build(t, f), runOf("")).Output; got != "2" {
		t.Errorf("Scala 2 printed %q", got)
	}
}

func TestPackagesHelpersAndJunk(t *testing.T) {
	testkit.Long(t)
	f := load(t, ada)
	f = f.with(lexerFile, "package edu.mouse\nimport edu.mouse.util._\n"+f[lexerFile]).
		edit(lexerFile, "LexicalAnalyzer.DIGITS.contains(c)", "Characters.digit(c)").
		with("util/Chars.scala", "package edu.mouse.util {\n  object Characters { private[mouse] def digit(c: Char) = c.isDigit }\n}\n").
		with("old/"+lexerFile, "class LexicalAnalyzer { this does not compile").
		with("Homework1.scala", typo).
		with("Source.scala", "object Source { oops }").
		with("notes.txt", "class Token")
	b := build(t, f)
	checkCorrect(t, b)
	got := describe(do(t, b, adapter.Request{Op: adapter.Lex, Source: "#"}).Fault)
	if want := "error " + f.at(lexerFile, "throw new"); !strings.HasPrefix(got, want) {
		t.Errorf("the fault is %q, want it at %s", got, want)
	}
}

func TestOwnCopiesAreUsedWhereNeeded(t *testing.T) {
	testkit.Long(t)
	f := load(t, ada)
	maps.Copy(f, loadFS(t, Supplied()))
	f = f.edit("Node.scala", "  def add(", "  def first: Node = branches(0)\n  def add(")
	if b := build(t, f); len(b.Notes) > 0 {
		t.Errorf("copies that nothing needs have the notes %q", b.Notes)
	}
	f = f.edit(interpreterFile, "line.getBranches()(0)", "line.first").
		edit("Token.scala", "  val EOF", "  val EXTRA: Value = Value\n  val EOF").
		edit("Token.scala", `Value("DOT")`, `Value(".")`).
		edit("Lexeme.scala", "= null)", "= null, val line: Int = 1)").
		edit(lexerFile, `("?", Token.INPUT),`, `("?", Token.INPUT), ("@", Token.EXTRA),`)
	b := build(t, f)
	checkCorrect(t, b)
	if notes := strings.Join(b.Notes, "\n"); !strings.Contains(notes, "Node.scala") || !strings.Contains(notes, "Token.scala") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestOwnTokensMayBeAnEnum(t *testing.T) {
	testkit.Long(t)
	b := build(t, files{
		"Token.scala":  "enum Token:\n  case EO_PRG, LITERAL, EOF\n",
		"Lexeme.scala": "case class Lexeme(label: String, token: Token = null)\n",
		parserFile: `class SyntaxAnalyzer(source: String):
  def parse = Node(Lexeme(LexicalAnalyzer(source).map(_.token.ordinal).mkString, Token.EO_PRG))`,
		"Node.scala": loadFS(t, Supplied())["Node.scala"],
	})
	for range 2 {
		got := do(t, b, adapter.Request{Op: adapter.Parse, Lexemes: lexemesOf(t, "5 $$")})
		if got.Tree.String() != "Lexeme(10, EO_PRG)\n" {
			t.Errorf("the tree is %q, the fault %q", got.Tree, describe(got.Fault))
		}
	}
}

func TestKeysCoverJustWhatAStageReaches(t *testing.T) {
	testkit.Long(t)
	// The parser needs the lexer's file to compile, and uses its object.
	f := load(t, ada).edit(parserFile, `"Syntax Analyzer Error: "`, "LexicalAnalyzer.DIGITS")
	before := build(t, f).Keys
	for _, c := range []struct {
		files   files
		changed []adapter.Op
	}{
		{f.edit(lexerFile, "is not closed", "is open"), []adapter.Op{adapter.Lex}},
		{f.edit(lexerFile, "0123456789", "9876543210"), []adapter.Op{adapter.Lex, adapter.Parse}},
		{f.edit(interpreterFile, "Ada Quillfeather", "A. Quillfeather").edit(interpreterFile, "Usage", "Use"), nil},
	} {
		var changed []adapter.Op
		for op, key := range build(t, c.files).Keys {
			if key != before[op] {
				changed = append(changed, op)
			}
		}
		if slices.Sort(changed); !reflect.DeepEqual(changed, c.changed) {
			t.Errorf("the keys of %v changed, want those of %v", changed, c.changed)
		}
	}
}

func TestACachedBuildStartsNoCompiler(t *testing.T) {
	testkit.Long(t)
	f := load(t, ada)
	want := build(t, f).Keys
	a := New(warm.cache).(*scalaAdapter)
	defer a.Close()
	if got := buildWith(t, a, f).Keys; !maps.Equal(got, want) || len(a.servers.idle) > 0 {
		t.Errorf("the keys are %v after %d compilers; want %v and none", got, len(a.servers.idle), want)
	}
}

func idleCompiles(d dialect) (count int) {
	for _, s := range warm.servers.idle {
		if s.dialect == d {
			count += s.compiles
		}
	}
	return count
}

func TestOneSubmissionNeverSeesAnother(t *testing.T) {
	testkit.Long(t)
	const user = "class MouseInterpreter(tree: Node) { def run(): Unit = print(Secret.value) }\n"
	first := build(t, files{interpreterFile: user + "object Secret { val value = 1 }"})
	before := idleCompiles(scala2)
	second := build(t, files{interpreterFile: user})
	if got := second.Broken[adapter.Run]; first.Broken[adapter.Run] != "" || !strings.Contains(got, "not found: value Secret") {
		t.Errorf("the messages are %q and %q", first.Broken[adapter.Run], got)
	}
	if before == 0 || idleCompiles(scala2) <= before {
		t.Error("they did not share a compiler")
	}
}

func TestEarlierCompilesDoNotChangeALaterOne(t *testing.T) {
	testkit.Long(t)
	needScala(t)
	k, err := warm.tools.kit(t.Context(), scala2)
	if err != nil {
		t.Fatal(err)
	}
	s, err := startServer(k, k.serverArchive, adapter.Toolchain{})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	compile := func(text string) outcome {
		result, err := s.compile(t.Context(), job{Stage: "MouseInterpreter", Files: []sourceFile{{interpreterFile, text}}}, time.Minute)
		if err != nil {
			t.Fatal(err)
		}
		return result
	}
	const user = "class MouseInterpreter(tree: Node) { def run(): Unit = print(%s) }\n"
	sample := load(t, ada)[interpreterFile]
	want := compile(sample)
	for _, c := range []struct{ earlier, use string }{
		{"object Secret { class Inner }", "new Secret.Inner"},
		{"object Secret { class Inner }", "new Secret$Inner"},
		{"class Node { def extra = 1 }; object Token { val EXTRA = 1 }", "tree.extra + Token.EXTRA"},
		{"class ArrayBuffer; object List; class Option", "new Option"},
		{"package scala { object Secret }", "Secret"},
	} {
		if got := compile(fmt.Sprintf(user, "1") + c.earlier); len(got.Problems) > 0 {
			t.Fatalf("%s gave %v", c.earlier, got.Problems)
		}
		if got := compile(sample); len(want.Bundle) == 0 || !reflect.DeepEqual(got, want) {
			t.Errorf("after %s, the sample compiles differently: %v", c.earlier, got.Problems)
		}
		compile(fmt.Sprintf(user, "1") + c.earlier)
		if got := compile(fmt.Sprintf(user, c.use)); len(got.Problems) == 0 {
			t.Errorf("%s compiled after %s", c.use, c.earlier)
		}
	}
}

func TestAMacroRunsInAProcessOfItsOwn(t *testing.T) {
	testkit.Long(t)
	f := files{
		interpreterFile: "class MouseInterpreter(tree: Node):\n  def run(): Unit = print(twice(21))\n",
		"Twice.scala": `import scala.quoted.*
inline def twice(inline n: Int): Int = ${ expand('n) }
def expand(n: Expr[Int])(using Quotes): Expr[Int] = Expr(2 * n.valueOrAbort)
`}
	before := idleCompiles(scala3)
	if got := do(t, build(t, f), runOf("")).Output; got != "42" {
		t.Errorf("it printed %q", got)
	}
	if idleCompiles(scala3) != before {
		t.Error("a compiler that ran the macro serves others")
	}
}

func TestAFailedCompilerIsReplacedAndNeverCached(t *testing.T) {
	testkit.Long(t)
	needScala(t)
	program := func(text string) files {
		return files{interpreterFile: "class MouseInterpreter(tree: Node) { def run(): Unit = print(" + text + ") }"}
	}
	build(t, program("1"))
	for _, s := range warm.servers.idle {
		if s.dialect == scala2 {
			s.Kill()
		}
	}
	if got := do(t, build(t, program("2")), runOf("")).Output; got != "2" {
		t.Errorf("after a compiler died, the program printed %q", got)
	}

	slow := load(t, ada).edit(lexerFile, "Ada", "Slow").source()
	slow.Limits.BuildCPU = time.Millisecond
	if _, err := warm.Build(context.Background(), slow); err == nil || !strings.Contains(err.Error(), "processor time") {
		t.Errorf("a build over its limit gave the error %v", err)
	}
	slow.Limits.BuildCPU = 0
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := warm.Build(ended, slow); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled build gave the error %v", err)
	}
	if b, err := warm.Build(context.Background(), slow); err != nil || len(b.Broken) > 0 {
		t.Errorf("with time enough, the build gave %v, %v", b, err)
	}
}

func TestAVerdictNeedsBothCompilers(t *testing.T) {
	testkit.Long(t)
	refusal := outcome{Problems: []problem{{File: lexerFile, Line: 1, Message: "refused"}}}
	for _, failure := range []error{errNoFetcher(scala3), errCrashed} {
		_, err := newProject(files{lexerFile: typo}.source().Files).build(courseClasses[0], func(j job) (outcome, error) {
			if j.dialect == scala3 {
				return outcome{}, failure
			}
			return refusal, nil
		})
		if !errors.Is(err, failure) {
			t.Errorf("the error is %v, want %v", err, failure)
		}
	}
}
