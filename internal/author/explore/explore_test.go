package explore_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/author/explore"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/testkit"
)

var (
	reference = lang.Runner{Language: builtin.Default().Language}
	mouse     = sync.OnceValues(func() (*assignment.Assignment, error) { return assignment.Load(assignment.Where{}) })
)

// A flawed program is the reference, with a fault on some requests.
type flawed func(adapter.Request) *adapter.Fault

func (f flawed) Close() error { return nil }

func (f flawed) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	if fault := f(req); fault != nil {
		return adapter.Reply{Fault: fault}, nil
	}
	return reference.Do(ctx, req)
}

func faultIf(holds bool, kind adapter.Kind) *adapter.Fault {
	if holds {
		return &adapter.Fault{Kind: kind}
	}
	return nil
}

func mouseExplorer(t *testing.T, student adapter.Runner) explore.Explorer {
	t.Helper()
	loaded, err := mouse()
	if err != nil {
		t.Fatal(err)
	}
	a, r := *loaded, *loaded.Rubric
	a.Rubric, r.Limits = &r, adapter.Limits{Steps: 100_000, Output: 64 << 10}
	return explore.Explorer{Assignment: &a, Student: student, Reference: reference, Generation: lang.Generation{Seed: 1}}
}

func search(t *testing.T, op adapter.Op, student adapter.Runner) (explore.Outcome, []string) {
	t.Helper()
	outcome, err := mouseExplorer(t, student).Stage(t.Context(), op)
	if err != nil {
		t.Fatal(err)
	}
	var sources []string
	for _, f := range outcome.Findings {
		sources = append(sources, strings.TrimSpace(f.Source))
	}
	return outcome, sources
}

func nests(node *stage.Node, path, order string) bool {
	path += map[string]string{"if": "[", "while": "("}[node.Lexeme.Label]
	return path == order || slices.ContainsFunc(node.Children, func(child *stage.Node) bool { return nests(child, path, order) })
}

func TestEveryOrderOfFourLevelsIsReached(t *testing.T) {
	testkit.Long(t)
	for i := range 16 {
		order := string([]byte{"[("[i&1], "[("[i>>1&1], "[("[i>>2&1], "[("[i>>3]})
		for _, op := range []adapter.Op{adapter.Parse, adapter.Run} {
			_, found := search(t, op, flawed(func(req adapter.Request) *adapter.Fault {
				if op == adapter.Parse {
					req.Tree, _ = reference.Language.Parser.Parse(lang.Replay(req.Lexemes, ""))
				}
				return faultIf(req.Tree != nil && nests(req.Tree, "", order), adapter.Raised)
			}))
			if len(found) != 1 || strings.Count(found[0], "[")+strings.Count(found[0], "(") != 4 {
				t.Errorf("%s %s: found %q", op, order, found)
			}
		}
	}
}

func TestASlowSolutionRaisesNoAlarm(t *testing.T) {
	outcome, found := search(t, adapter.Lex, flawed(func(req adapter.Request) *adapter.Fault {
		return faultIf(int64(len(req.Source))*200 > req.Limits.Steps, adapter.Hang)
	}))
	if found != nil || outcome.CutShort || outcome.Avoided > 0 {
		t.Errorf("got %+v", outcome)
	}
}

func TestHangsWithoutAPatternEndTheSearchSoon(t *testing.T) {
	hangs := 0
	outcome, found := search(t, adapter.Lex, flawed(func(req adapter.Request) *adapter.Fault {
		sum := 0
		for _, c := range req.Source {
			sum += int(c)
		}
		if len(req.Source) < 100 || sum%3 != 0 {
			return nil
		}
		hangs++
		return &adapter.Fault{Kind: adapter.Hang}
	}))
	if found == nil || !outcome.CutShort || hangs > 50 {
		t.Errorf("%d hangs, and found %q", hangs, found)
	}
}

type failing struct{ flawed }

func (failing) Do(context.Context, adapter.Request) (adapter.Reply, error) {
	return adapter.Reply{}, errors.New("no worker")
}

func TestAFailureOfTheGraderIsNoFinding(t *testing.T) {
	outcome, err := mouseExplorer(t, failing{}).Stage(t.Context(), adapter.Lex)
	if err == nil || len(outcome.Findings) > 0 {
		t.Errorf("got %+v, %v", outcome, err)
	}
}
