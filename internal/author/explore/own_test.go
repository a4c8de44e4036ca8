package explore_test

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/author/explore"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/testkit"
)

// A calculator runs lines of the forms "let NAME = VALUE" and "say VALUE", with # for a comment.
type calculator struct {
	operate func(op token.Token, a, b int) (int, bool) // takes over an operation
	edit    func(source string, r *adapter.Reply)
}

func (calculator) Close() error { return nil }

func (c calculator) Do(_ context.Context, req adapter.Request) (r adapter.Reply, _ error) {
	switch req.Op {
	case adapter.Named("strip"):
		r.Output = strings.ReplaceAll(req.Source, "#", "//")
		if strings.Contains(req.Source, "@") {
			r = adapter.Reply{Exit: 1, Stderr: "bad character"}
		}
	case adapter.Named("eval"):
		r = c.run(req.Input)
	default:
		r = c.run(req.Source)
	}
	if c.edit != nil {
		c.edit(req.Source, &r)
	}
	return r, nil
}

func (c calculator) run(source string) (r adapter.Reply) {
	values := map[string]int{}
	for i, line := range strings.Split(source, "\n") {
		line, _, _ = strings.Cut(strings.ReplaceAll(line, "//", "#"), "#")
		verb, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		name, value, isLet := strings.Cut(rest, " = ")
		if !isLet {
			value = rest
		}
		tree, _ := parser.ParseExpr(value)
		n, err := c.eval(tree, values)
		switch {
		case verb == "":
		case err != nil || verb != map[bool]string{true: "let", false: "say"}[isLet]:
			r.Exit, r.Stderr = 1, fmt.Sprintf("wrong line %d\n", i+1)
			return r
		case isLet:
			values[name] = n
		default:
			r.Output += fmt.Sprintln(n)
		}
	}
	return r
}

func (c calculator) eval(e ast.Expr, values map[string]int) (int, error) {
	switch e := e.(type) {
	case *ast.BasicLit:
		return strconv.Atoi(e.Value)
	case *ast.ParenExpr:
		return c.eval(e.X, values)
	case *ast.Ident:
		if n, ok := values[e.Name]; ok {
			return n, nil
		}
	case *ast.BinaryExpr:
		a, errA := c.eval(e.X, values)
		b, errB := c.eval(e.Y, values)
		n, ok := map[token.Token]int{token.ADD: a + b, token.SUB: a - b, token.MUL: a * b}[e.Op]
		if c.operate != nil {
			if own, differs := c.operate(e.Op, a, b); differs {
				n = own
			}
		}
		if ok {
			return n, errors.Join(errA, errB)
		}
	}
	return 0, errors.ErrUnsupported
}

const (
	calculatorRubric = `format: 1
name: calculator
reference: {solution: solution}
total: 1
parts: [{name: all, points: 1, items: [{id: all, points: 1, cases: [sums]}]}]
advisory: [odd]
submission: {forms: [{name: any, adapter: command, files: [mousegrade.yaml]}]}
`
	calculatorStages = "stages: [{name: strip, run: [./strip, FILE]}, {name: eval, run: [./eval]}]\n"
	calculatorFiles  = `-- one.calc --
say 1
-- sum.calc --
# a comment
say 2 + 3
say (9 - 4) * 2
-- names.calc --
let left = 4
let right = left * 3
say right - left
-- long.calc --
` + "let first = 5\nsay first\nlet second = first + 1\nsay second\nlet third = 60 + second\nsay third - 1 # here\nsay first * second\n" + `-- unknown.calc --
say nothing
-- unknown.err --
`
)

// calculatorAssignment has a hidden case with the number 31337, and an advisory one with 4242.
func calculatorAssignment(t *testing.T, command, stages string) (*assignment.Assignment, assignment.Where) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{
		"rubric.yaml":       calculatorRubric + stages,
		"solution/x":        "",
		"suites/sums.txtar": strings.ReplaceAll("C one.calc\nC sum.calc\nC names.calc\nC long.calc\n! C -exit 1 unknown.calc\n", "C", command) + calculatorFiles,
		"suites/odd.txtar":  command + " a.calc\n-- a.calc --\nsay 4242\n",
		"hidden/sums.txtar": command + " a.calc\n-- a.calc --\nsay 31337\n",
	} {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	where := assignment.Where{Suites: filepath.Join(dir, "suites")}
	a, err := assignment.Locate(where)
	if err == nil {
		_, err = a.Update(t.Context(), calculator{})
	}
	if err == nil {
		a, err = assignment.Load(where)
	}
	if err != nil {
		t.Fatal(err)
	}
	return a, where
}

func findings(t *testing.T, e explore.Explorer, op adapter.Op) []explore.Finding {
	t.Helper()
	e.Generation.Random = max(e.Generation.Random, 150)
	if e.Reference == nil {
		e.Reference = calculator{}
	}
	outcome, err := e.Stage(t.Context(), op)
	if err != nil || outcome.Compared < 100 && len(outcome.Findings) == 0 {
		t.Fatalf("got %+v, %v", outcome, err)
	}
	return outcome.Findings
}

// noNegatives is a bug that the suite misses.
var noNegatives = calculator{operate: func(op token.Token, a, b int) (int, bool) { return b - a, op == token.SUB && a < b }}

func TestABugThatTheSuiteMissesIsFoundAndSaved(t *testing.T) {
	for command, stages := range map[string]string{"command": "", "stage eval": calculatorStages} {
		a, where := calculatorAssignment(t, command, stages)
		ops := explore.Stages(a)
		e := explore.Explorer{Assignment: a, Student: noNegatives}
		found := findings(t, e, ops[0])
		if len(ops) != 1 || len(found) != 1 || found[0].Source != "say 0 - 1\n" || found[0].From != "" {
			t.Fatalf("%s: got %+v in %q", command, found, ops)
		}
		if again := findings(t, e, ops[0]); !reflect.DeepEqual(found, again) {
			t.Errorf("%s: a second run gave %+v", command, again)
		}
		script := explore.Script{Path: filepath.Join(where.Suites, "sums.txtar"), Pipeline: a.Rubric.Pipeline}
		for _, want := range []int{1, 0} {
			if added, err := script.Add([]explore.Addition{found[0].Addition()}); added != want || err != nil {
				t.Fatalf("%s: added %d, %v", command, added, err)
			}
		}
		a, err := assignment.Load(where)
		if err != nil {
			t.Fatal(err)
		}
		subject := a.Subject(noNegatives, nil)
		subject.NoReference = true // a saved case holds the input of its stage
		results, err := a.Suite.Run(t.Context(), func(c *suite.Case) bool { return strings.HasSuffix(c.ID, found[0].Addition().Name) }, subject)
		if err != nil || len(results) != 1 || results[0].Failure == nil {
			t.Errorf("%s: the saved case gives %+v, %v", command, results, err)
		}
	}
}

func TestWholePipelinesAreExploredIfTheLastStageHasNoCase(t *testing.T) {
	_, where := calculatorAssignment(t, "stage eval", calculatorStages)
	mixes := "mix a.calc\n-- a.calc --\nsay 7 - 2\n-- a.want --\n5\n"
	for _, name := range []string{"sums.txtar", "odd.txtar"} {
		if err := os.WriteFile(filepath.Join(where.Suites, name), []byte(mixes), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	a, err := assignment.Load(where)
	if err != nil {
		t.Fatal(err)
	}
	found := findings(t, explore.Explorer{Assignment: a, Student: noNegatives}, explore.Stages(a)[0])
	if len(found) != 1 || found[0].Source != "say 0 - 1\n" || found[0].Listing.Command != "mix" {
		t.Errorf("got %+v", found)
	}
}

func TestAFailedCaseIsShrunkAndKeepsItsKindOfFailure(t *testing.T) {
	a, _ := calculatorAssignment(t, "command", "")
	student := calculator{
		operate: func(op token.Token, a, _ int) (int, bool) { return 0, op == token.ADD && a >= 50 },
		edit: func(source string, r *adapter.Reply) { // another bug, in the programs that shrinking would end at
			if strings.Contains(source, "50") {
				r.Fault = &adapter.Fault{Kind: adapter.Crash}
			}
		},
	}
	f := findings(t, explore.Explorer{Assignment: a, Student: student}, adapter.Command)[0]
	if f.From != "sums/long" || f.Source != "say 51 + 0\n" || f.Proof.Message != "" || !f.Minimal {
		t.Errorf("got %+v with %+v", f, f.Proof)
	}
}

func TestHiddenCasesAreNeverDrawnOnAndAdvisoryOnesOnRequest(t *testing.T) {
	a, _ := calculatorAssignment(t, "command", "")
	student := calculator{edit: func(source string, r *adapter.Reply) {
		if strings.Contains(source, "31337") {
			t.Errorf("it was given %q", source)
		}
		if strings.Contains(source, "4242") {
			r.Output = ""
		}
	}}
	e := explore.Explorer{Assignment: a, Student: student, Reference: calculator{}}
	if found := findings(t, e, adapter.Command); found != nil {
		t.Errorf("got %+v", found)
	}
	e.Generation.All = true
	if found := findings(t, e, adapter.Command); len(found) != 1 || !found[0].Advisory || found[0].Source != "say 4242\n" {
		t.Errorf("with all: got %+v", found)
	}
	if _, err := e.One(t.Context(), adapter.Command, lang.Case{Source: "say 1\n", Like: "sums/a~hidden"}); !errors.As(err, new(explore.UnfitError)) {
		t.Errorf("a hidden case served as a model: %v", err)
	}
}

func TestAnUnreliableSolutionRaisesNoAlarm(t *testing.T) {
	a, _ := calculatorAssignment(t, "command", "")
	runs := 0
	for name, spoil := range map[string]func(*adapter.Reply){
		"crashes": func(r *adapter.Reply) { r.Fault = &adapter.Fault{Kind: adapter.Crash} },
		"hangs":   func(r *adapter.Reply) { r.Fault = &adapter.Fault{Kind: adapter.Hang} },
		"throws": func(r *adapter.Reply) {
			*r = adapter.Reply{Exit: 1, Stderr: "Traceback (most recent call last):\nKeyError\n"}
		},
		"varies": func(r *adapter.Reply) { r.Output += strconv.Itoa(runs / 2) }, // so two runs in a row can agree
	} {
		runs = 0
		solution := calculator{edit: func(_ string, r *adapter.Reply) {
			if strings.Contains(r.Output, "-") {
				spoil(r)
				runs++
			}
		}}
		if found := findings(t, explore.Explorer{Assignment: a, Student: calculator{}, Reference: solution}, adapter.Command); found != nil || runs == 0 {
			t.Errorf("a solution that %s, %d times: got %+v", name, runs, found)
		}
	}
}

func TestTheWordingOfANewErrorIsNotJudged(t *testing.T) {
	a, _ := calculatorAssignment(t, "command", "")
	solution := calculator{edit: func(source string, r *adapter.Reply) {
		if r.Exit != 0 && !strings.Contains(source, "nothing") {
			r.Stderr = "another mistake\n"
		}
	}}
	if found := findings(t, explore.Explorer{Assignment: a, Student: calculator{}, Reference: solution}, adapter.Command); found != nil {
		t.Errorf("got %+v", found)
	}
	lenient := calculator{edit: func(source string, r *adapter.Reply) {
		if !strings.Contains(source, "nothing") {
			r.Exit, r.Stderr = 0, ""
		}
	}}
	if found := findings(t, explore.Explorer{Assignment: a, Student: lenient, Reference: solution}, adapter.Command); len(found) == 0 || !found[0].Refused {
		t.Errorf("accepting a bad program gave %+v", found)
	}
}

func TestTheOtherBuiltInLanguages(t *testing.T) {
	testkit.Long(t)
	for _, entry := range builtin.All() {
		if entry.Grammar != nil {
			continue
		}
		a, err := assignment.Load(assignment.Where{Name: entry.Language.Name})
		if err != nil {
			t.Fatal(err)
		}
		right := a.RunConfig().BuiltIn
		scored := 0
		for _, v := range entry.Variants() {
			isFree := v.Item == "" && v.Most == 0
			if v.Item != "" {
				scored++
			}
			if v.Apply == nil || !isFree && (v.Item == "" || scored%20 != 1) {
				continue
			}
			student := lang.Runner{Language: v.Apply(entry.Language), Verb: right.Verb}
			found := findings(t, explore.Explorer{Assignment: a, Student: student, Reference: right}, adapter.Command)
			if (len(found) == 0) != isFree || !isFree && (found[0].From == "" || strings.Count(found[0].Source, "\n") > 8) {
				t.Errorf("%s, %s: got %+v", entry.Language.Name, v.Name, found)
			}
		}
	}
}
