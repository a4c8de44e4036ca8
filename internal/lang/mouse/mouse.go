// Package mouse holds all that the grader knows of Mouse, the language of the
// main assignment: its entry, its faulty variants, its starters and, in package
// generator, the programs that explore tries.
package mouse

import (
	"embed"

	"github.com/mousegrade/mousegrade"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/mouse/generator"
	"github.com/mousegrade/mousegrade/internal/run/scala"
	"github.com/mousegrade/mousegrade/reference/mouse"
)

// The ending .tmpl keeps Go and git from acting on a starter's files here.
//
//go:embed all:starter
var starter embed.FS

// Entry describes the language to the grader.
func Entry() lang.Entry {
	common := lang.Layer{FS: starter, From: "starter/common"}
	return lang.Entry{
		Language:   lang.Language{Name: "mouse", Lexer: mouse.Lexer{}, Parser: mouse.Parser{}, Interpreter: mouse.Interpreter{}},
		Folder:     ".", // so that "mousegrade suites/ submissions/" works in a checkout
		Extensions: []string{".mouse"},
		Comments:   []string{`[;~](.*)`, `"[^"]*"`, `'.`}, // Mouse-83 programs often have this ending too
		Variants:   variants,
		Grammar:    generator.New,
		Starters: []lang.Starter{
			{Name: "scala", Layers: []lang.Layer{common, {FS: starter, From: "starter/scala"}, {FS: scala.Supplied(), From: "."}}},
			{Name: "go", PathFile: ".mousegrade-path", Layers: []lang.Layer{
				common,
				{FS: starter, From: "starter/go"},
				{FS: mousegrade.Files, From: "harness/stage", To: "supplied/harness/stage"},
			}},
		},
		Supplied:  scala.Supplied(),
		NameLabel: "Student(s) Name(s):",
	}
}
