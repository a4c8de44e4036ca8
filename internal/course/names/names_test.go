package names

import (
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/lang/builtin"
)

const head = "CS1234 - Principles of Underwater Languages - Fall 2022\nInstructor: Octavia Fernwhistle\n"

// styles write the same header as each language would.
var styles = map[string]func(string) string{
	"A.scala":   func(s string) string { return "/*\n * " + strings.ReplaceAll(s, "\n", "\n * ") + "\n */\nclass A" },
	"A.java":    func(s string) string { return "package a;\nimport b.C;\n/**" + s + "*/ class A {}" },
	"a.go":      each("// "),
	"a.c":       each("//"),
	"a.js":      each("  /// "),
	"a.py":      func(s string) string { return "#!/usr/bin/env python\n\"\"\"" + s + "\n\"\"\"\nx = 1" },
	"b.py":      each("# "),
	"a.yaml":    each("## "),
	"a.mouse":   each("; "),
	"a.mou":     each("~ "),
	"a.scm":     each(";;; "),
	"a.unknown": each("-- "),
}

func each(marker string) func(string) string {
	return func(s string) string { return marker + strings.ReplaceAll(s, "\n", "\n"+marker) + "\nx\n" }
}

func check(t *testing.T, comment, want string, unsure bool, known ...string) {
	t.Helper()
	for file, style := range styles {
		got := finder().Find(file, style(comment), known...)
		if strings.Join(got.Names, "|") != want || (got.Unsure != "") != unsure {
			t.Errorf("%q in %s: got %q, unsure %q; want %q, unsure %v", comment, file, got.Names, got.Unsure, want, unsure)
			return
		}
	}
}

func TestLabels(t *testing.T) {
	for _, label := range []string{
		"Student(s) Name(s): ", "Student Name:", "Student: ", "STUDENTS : ", "Author: ", "@author ", "Name: ", "Name(s) - ",
		"Student(s) Name(s):\n", "Authors:\n\n - ", "Written by ", "By: ", "by ", "Student's name: ", "Student(s) Name(s) ",
		"Team members: ", "Student 1: ", "Name:\n",
	} {
		check(t, head+label+"Ada Quill\nDescription: Lexical Analyzer", "Ada Quill", false)
	}
}

func TestPeople(t *testing.T) {
	const pair = "Ada Quill|Bo Thistle"
	for value, want := range map[string]string{
		"Ada Quill and Bo Thistle": pair, "Ada Quill, Bo Thistle": pair, "Ada Quill & Bo Thistle": pair,
		"Ada Quill / Bo Thistle": pair, "Ada Quill,\nBo Thistle": pair, "\n1. Ada Quill\n2. Bo Thistle": pair,
		"Ada Quill\nand Bo Thistle": pair, "Ada Quill (900123), Bo Thistle <bo@example.edu>": pair,
		"Ada Quill\nStudent: Bo Thistle": pair, "Ada Quill Student: Bo Thistle": pair,
		"Ada Quill, Bo Thistle, and Cy Marrow": pair + "|Cy Marrow",
		"Quill, Ada":                           "Quill, Ada",
		"Quill, Ada; Thistle, Bo":              "Quill, Ada|Thistle, Bo",
		"van der Quill, Ada May":               "van der Quill, Ada May",
		"Ada Quill, Jr.":                       "Ada Quill",
		"Ada Quill Date: 9/24/2024":            "Ada Quill",
		"Ada Quill - Fall 2024":                "Ada Quill",
		"Ada Quill\nMouse Interpreter":         "Ada Quill",
		"[Ada Quill]":                          "Ada Quill",
		"___Ada Quill___":                      "Ada Quill",
		"Zoë O'Müller-Ñandú":                   "Zoë O'Müller-Ñandú",
		"Иван Примеров":                        "Иван Примеров",
		"李小样":                                  "李小样",
		"Minh Ta":                              "Minh Ta",
		"Minnie Mouse":                         "Minnie Mouse",
		"Ada Quill and <partner name>":         "Ada Quill",
	} {
		check(t, head+"Student(s) Name(s): "+value, want, false)
	}
	check(t, "Instructor: Octavia Fernwhistle, Student: Ada Quill", "Ada Quill", false)
	check(t, "Instructor: Octavia Fernwhistle, Name: Ada Quill", "Ada Quill", false)
}

func TestNobody(t *testing.T) {
	for _, value := range []string{
		"", "your name here", "<Your Name>", "TODO", "TODO: add your name(s)", "[First Last]", "???", "______", "N/A", "${USER}",
		"(your name here)", "Firstname Lastname", "\nDescription: Prg 01 - Wobbly Gadget", "\nLexical Analyzer", "\nYour Name Here",
		"Description: Wobbly Gadget", "\n\nTODO: read n and k, and print nCk", "\nThis file splits the text into words.",
		"\nInstructor: Ambrose Pell", "Prof. Fernwhistle", "Octavia Fernwhistle",
	} {
		check(t, head+"Student(s) Name(s): "+value, "", false)
	}
	for _, comment := range []string{
		head, "Instructor:\nOctavia Fernwhistle", "Instructor Name: Octavia Fernwhistle", "Mouse Lexical Analyzer", "LexicalAnalyzer.scala",
		"File name: Lexer", "Name: Syntax Analyzer", "Starter code written by Ambrose Pell", "computes nCk", "Programming Assignment 1",
		"Dr. Fernwhistle", "-*- coding: utf-8 -*-",
	} {
		check(t, comment, "", false)
	}
}

func TestDoubtGoesToTheStudent(t *testing.T) {
	for comment, want := range map[string]string{
		"Ada Quill":                         "Ada Quill",
		"Ada Winter":                        "Ada Winter",
		"An Quill, CS1234":                  "An Quill",
		"ada quill":                         "ada quill",
		"Ada Quill & Bo Thistle\nCS1234":    "Ada Quill|Bo Thistle",
		"Ada Quill - CS 1234 - Spring 2024": "Ada Quill",
		"Mouse lexer by Ada Quill":          "Ada Quill",
		"Copyright (c) 2024 Ada Quill":      "Ada Quill",
		"Author: aquill":                    "aquill",
		"Student: Ada":                      "Ada",
		"Student: An Do":                    "An Do",
		"Student: 900123456":                "900123456",
		"Created by aquill on 9/24/24.":     "aquill",
		"Student(s) Name(s):\nada quill":    "ada quill",
		"Ada Quill\n" + head + "Student:":   "Ada Quill",
	} {
		check(t, comment, want, true)
	}
}

func TestKnownNames(t *testing.T) {
	check(t, "this is the work of zoe muller, honestly", "Zoë Müller", false, "Zoë Müller")
	check(t, "Ada Quill", "Ada Quill", false, "quillada")
	check(t, "Ada Quill", "Quill, Ada", false, "Quill, Ada")
	check(t, "Authors: Ada Quill, Bo Thistle", "Ada Quill|Bo Thistle", false, "Ada Quill")
	check(t, head, "", false, "Octavia Fernwhistle", "Ada Quill", "")
}

func TestOnlyCommentsCount(t *testing.T) {
	for _, c := range []struct {
		file, text string
		want       []string
	}{
		{"a.scala", `val s = "// Author: Ada Quill"`, nil},
		{"a.mouse", `"; Author: Ada Quill" $$`, nil},
		{"a.go", "func f() {}\n// name: the variable to look up\n// Handles Wobbly Gadgets too\n", nil},
		{"a.scala", "val q = '\"' // Author: Ada Quill", []string{"Ada Quill"}},
		{"a.mouse", "1 !\n$$\n; Ada Quill", []string{"Ada Quill"}},
		{"a.py", `__author__ = "Ada Quill"`, []string{"Ada Quill"}},
	} {
		if got := finder().Find(c.file, c.text).Names; !slices.Equal(got, c.want) {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}

func BenchmarkFind(b *testing.B) {
	body := strings.Repeat("\n  // read the next character\n  if (c == '$') return new Lexeme(\"$$\", Token.EO_PRG)", 100)
	for name, header := range map[string]string{"named": "Student(s) Name(s): Ada Quill", "nameless": "Student(s) Name(s):"} {
		text := styles["A.scala"](head+header) + body
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Finder{}.Find("A.scala", text, "Ada Quill")
			}
		})
	}
}

func FuzzFind(f *testing.F) {
	f.Add("/* "+head+"Student(s) Name(s): Quill, Ada (1)\n & B */", "quillada")
	f.Fuzz(func(t *testing.T, text, known string) {
		got := finder().Find("a.scala", text, known)
		if slices.Contains(got.Names, "") || got.Unsure != "" && len(got.Names) == 0 {
			t.Errorf("got %+v", got)
		}
	})
}

func finder() (f Finder) {
	for _, entry := range builtin.All() {
		f.Add(entry.Extensions, entry.Comments)
	}
	return f
}
