package explore

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// A script is one case in the form that suites take.
type script struct {
	name    string // of the case; the same program always gets the same one
	command string
	files   []txtar.File
}

var marker = regexp.MustCompile(`(?m)^-- (.* )?--[ \t]*$`)

// fitsScript reports whether text can be a file in a txtar archive.
func fitsScript(text string) bool {
	return !strings.Contains(text, "-- ") || !marker.MatchString(text)
}

func newScript(op adapter.Op, c lang.Case, want expectation, trim bool) script {
	words := []string{string(op)}
	flag := func(text string, set bool) {
		if set {
			words = append(words, text)
		}
	}
	flag("-chomp", !strings.HasSuffix(c.Source, "\n"))
	if want.rejects() {
		words = slices.Insert(words, 0, "!")
	} else {
		flag("-first", op == adapter.Lex && c.First)
		flag("-trim", trim)
		flag("-match spacing", op == adapter.Run && c.Spacing)
	}
	s := script{name: string(op) + "-" + cache.Key(string(op), c.Source, c.Input)[:8]}
	s.command = strings.Join(append(words, s.name+c.Extension), " ")
	s.add(c.Extension, strings.TrimSuffix(c.Source, "\n"))
	if c.Input != "" {
		s.add(".in", strings.TrimSuffix(c.Input, "\n"))
	}
	switch {
	case want.rejects():
	case op == adapter.Run:
		s.add(".want", want.reply.Output)
	default:
		if trim { // the flag trims every label
			c.Trim, want.reply.Lexemes = "", trimmed(want.reply.Lexemes)
		}
		s.add(".want", strings.Join(judged(c, op, want.reply)[:len(want.lines)], "\n"))
	}
	return s
}

func trimmed(lexemes []stage.Lexeme) []stage.Lexeme {
	lexemes = slices.Clone(lexemes)
	for i := range lexemes {
		lexemes[i].Label = strings.TrimSpace(lexemes[i].Label)
	}
	return lexemes
}

func (s *script) add(extension, text string) {
	s.files = append(s.files, txtar.File{Name: s.name + extension, Data: []byte(text + "\n")})
}

func load(name string, text []byte, dir string) (*suite.Suite, error) {
	return suite.Load(adapter.ThreeStages, suite.Source{FS: fstest.MapFS{name: {Data: text}}, Path: dir})
}

// confirm makes c a case of a suite and runs it as grading would, under the
// rubric's limits. It returns nil if the submission passes.
func (p *prober) confirm(c lang.Case) (*Finding, error) {
	want, err := p.expect(c)
	if err != nil {
		return nil, err
	}
	trim := p.op == adapter.Lex && slices.ContainsFunc(want.reply.Lexemes, func(l stage.Lexeme) bool { return l.Token == c.Trim })
	finding, err := p.runScript(c, newScript(p.op, c, want, trim))
	if finding != nil || err != nil || !trim {
		return finding, err
	}
	// The flag also forgives white space around other labels, which may be the very fault.
	if d, err := p.compare(c); d == nil || d.stopped() {
		return nil, err
	}
	c.Trim = ""
	return p.runScript(c, newScript(p.op, c, want, false))
}

func (p *prober) runScript(c lang.Case, s script) (*Finding, error) {
	cases, err := load("explore.txtar", txtar.Format(&txtar.Archive{Comment: []byte(s.command), Files: s.files}), "")
	if err != nil {
		return nil, err
	}
	var results [2][]suite.Result
	for i, student := range []adapter.Runner{p.Reference, p.Student} {
		if results[i], err = cases.Run(p.ctx, suite.Every, suite.Subject{Student: student, Reference: p.Reference, Limits: p.Limits}); err != nil {
			return nil, err
		}
	}
	if results[0][0].Failure != nil {
		return nil, fmt.Errorf("the reference fails the case made from %q", c.Source)
	}
	proof := results[1][0].Failure
	if proof == nil {
		return nil, nil
	}
	if at := strings.LastIndexByte(proof.Actual, '\n'); p.op == adapter.Lex && c.First && at >= 0 &&
		strings.HasSuffix(proof.Actual, ", "+string(stage.EOF)+")") {
		proof.Actual = proof.Actual[:at] // it is not judged, and would show as a difference
	}
	return &Finding{Case: c, Proof: proof, script: s}, nil
}
