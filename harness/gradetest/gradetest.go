// Package gradetest runs the Mouse suites as subtests of go test, against a Go
// implementation of one, two or three stages.
//
//	func TestMouse(t *testing.T) {
//		gradetest.Run(t, gradetest.Config{Lexer: Lexer{}, Parser: Parser{}})
//	}
//
// Each case is a subtest named by its id, so -run 'TestMouse/parser/if' picks
// some. The stages run in the test's own process, where debuggers and coverage
// see them.
package gradetest

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Config says what to test. The reference stands in for a stage that is nil,
// and the cases for that stage are left out.
type Config struct {
	// Lexer is tested by the lex cases.
	Lexer stage.Lexer
	// Parser is tested by the parse cases, on the reference's lexemes.
	Parser stage.Parser
	// Interpreter is tested by the run cases, on the reference's trees.
	Interpreter stage.Interpreter

	// Programs maps each program that is handed in, such as "example9.mouse", to
	// its path. Without any, the cases for them are left out.
	Programs map[string]string

	// Suites is a folder of scripts with a rubric.yaml beside it. If it is empty,
	// the built-in Mouse assignment is used.
	Suites string
}

// Run runs a subtest for each case. A case that fails but would cost no points,
// because it is advisory or fails for another case's fault, is skipped with its
// proof. Whole programs that fail do fail the test.
func Run(t *testing.T, c Config) {
	t.Helper()
	a, err := assignment.Load(assignment.Where{Suites: c.Suites})
	if err != nil {
		t.Fatal(err)
	}
	r, err := newTester(a, c)
	if err != nil {
		t.Fatal(err)
	}
	for _, one := range a.Suite.Cases {
		if r.applies(one) {
			t.Run(one.ID, func(t *testing.T) { r.test(t, one) })
		}
	}
}

type tester struct {
	*assignment.Assignment
	student *guard
	subject suite.Subject
	scored  map[*suite.Case]bool
	results map[string]suite.Result
}

func newTester(a *assignment.Assignment, c Config) (*tester, error) {
	if a.Solution != "" {
		return nil, errors.New("gradetest needs an assignment in a built-in language")
	}
	reference := a.RunConfig().BuiltIn
	g := &guard{runner: reference, own: map[adapter.Op]bool{}}
	if g.own[adapter.Lex] = c.Lexer != nil; c.Lexer != nil {
		g.runner.Language.Lexer = c.Lexer
	}
	if g.own[adapter.Parse] = c.Parser != nil; c.Parser != nil {
		g.runner.Language.Parser = c.Parser
	}
	if g.own[adapter.Run] = c.Interpreter != nil; c.Interpreter != nil {
		g.runner.Language.Interpreter = c.Interpreter
	}
	g.own[adapter.Command] = c.Lexer != nil || c.Parser != nil || c.Interpreter != nil
	if !g.own[adapter.Command] && len(c.Programs) == 0 {
		return nil, errors.New("the Config has no stage and no program to test")
	}
	r := &tester{
		Assignment: a, student: g, scored: map[*suite.Case]bool{}, results: map[string]suite.Result{},
		subject: suite.Subject{Student: g, Reference: reference, Files: map[string]string{}, Limits: a.Rubric.Limits},
	}
	for name, path := range c.Programs {
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		r.subject.Files[name] = textfile.Decode(data)
	}
	for _, item := range a.Rubric.Items {
		for _, one := range item.Cases {
			r.scored[one] = item.Max.Sign() > 0
		}
	}
	return r, nil
}

func (r *tester) applies(c *suite.Case) bool {
	switch c.Command {
	case "answers":
		return len(r.subject.Files) > 0
	case "mix":
		return r.student.own[adapter.Command]
	}
	return r.student.own[c.Op]
}

func (r *tester) test(t *testing.T, c *suite.Case) {
	failure := r.failure(t, c)
	if failure == nil {
		return
	}
	var text strings.Builder
	if err := report.Explain(&text, *failure, false); err != nil {
		t.Fatal(err)
	}
	for _, needed := range c.Needs {
		if r.failure(t, needed) != nil {
			t.Skipf("this needs %s, which fails too\n%s", needed.ID, &text)
		}
	}
	if !r.scored[c] && c.Command != "mix" {
		t.Skipf("this fails, but carries no points\n%s", &text)
	}
	t.Errorf("%s\n%s", c.Place, &text)
}

// failure runs a case once. The rows of a table come from one line, and are judged together.
func (r *tester) failure(t *testing.T, c *suite.Case) *report.Failure {
	if _, ran := r.results[c.ID]; !ran {
		results, err := r.Suite.Run(t.Context(), func(other *suite.Case) bool { return other.Place == c.Place }, r.subject)
		if errors.Is(err, errRunaway) {
			t.Skip(err)
		} else if err != nil {
			t.Fatal(err)
		}
		for _, result := range results {
			r.results[result.Case] = result
		}
	}
	return r.results[c.ID].Failure
}
