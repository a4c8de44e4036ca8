package mutate

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/author/explore"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// The solution is six constants, each of which makes a mutant of another sort.
const solution = "return 10, 20, 30,\n40, 50, 60\n"

// A world builds mutants of the solution, and notes what is asked of them.
type world struct {
	mu       sync.Mutex
	builds   int
	requests map[string][]adapter.Request // by the changed constant
}

type program struct {
	*world
	changed string
}

func (w *world) build(_ context.Context, work *intake.Submission) (*adapter.Build, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.builds++
	text := work.Files[0].Text
	built := &adapter.Build{Runner: program{w, text[strings.Index(text[8:], "1")+7:][:2]}}
	if strings.Contains(text, "61") {
		built.Broken = map[adapter.Op]string{adapter.Command: "it does not compile"}
	}
	return built, nil
}

func (program) Close() error { return nil }

// Do prints the number of a program "say N".
func (p program) Do(_ context.Context, req adapter.Request) (r adapter.Reply, _ error) {
	if p.world != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.requests[p.changed] = append(p.requests[p.changed], req)
	}
	var n int
	if _, err := fmt.Sscanf(req.Source, "say %d\n", &n); err != nil {
		return adapter.Reply{Exit: 1}, nil
	}
	switch {
	case p.changed == "11", p.changed == "31" && n == 0:
		n++
	case p.changed == "21":
		r.Fault = &adapter.Fault{Kind: adapter.Hang}
	case p.changed == "41" && n == 777: // only an advisory case shows this
		n++
	}
	r.Output = fmt.Sprintln(n)
	return r, nil
}

func newTrial(t *testing.T) (Trial, *world, assignment.Where) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{
		"rubric.yaml": "format: 1\nname: say\nreference: {solution: .}\ntotal: 2\nadvisory: [odd]\n" +
			"parts: [{name: all, points: 2, items: [{id: a, points: 1, cases: [s/a]}, {id: b, points: 1, cases: [s/b]}]}]\n" +
			"submission: {forms: [{name: any, adapter: command, files: [mousegrade.yaml]}]}\n",
		"suites/s.txtar":   "hint old\ncommand a.x\ncommand b.x\n-- a.x --\nsay 5\n-- a.want --\n5\n-- b.x --\nsay 6\n-- b.want --\n6\n",
		"suites/odd.txtar": "command a.x\n-- a.x --\nsay 777\n-- a.want --\n777\n",
	} {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	where := assignment.Where{Suites: filepath.Join(dir, "suites")}
	a, err := assignment.Load(where)
	if err != nil {
		t.Fatal(err)
	}
	w := &world{requests: map[string][]adapter.Request{}}
	work := &intake.Submission{Files: []intake.File{{Name: "main.py", Text: solution}}}
	return Trial{Assignment: a, Solution: work, Reference: program{}, Build: w.build, Count: 10, Seed: 1}, w, where
}

func run(t *testing.T, trial Trial) Result {
	t.Helper()
	r, err := trial.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func changed(mutants []Mutant) string {
	var texts []string
	for _, m := range mutants {
		texts = append(texts, m.With)
	}
	return strings.Join(slices.Sorted(slices.Values(texts)), " ")
}

func TestMutantsAreSortedOutCheaply(t *testing.T) {
	trial, w, _ := newTrial(t)
	r := run(t, trial)
	if got := changed(r.With(Caught)) + "/" + changed(r.With(Survived)) + "/" + changed(r.With(NotBuilt)); got != "11 21/31 41 51/61" {
		t.Errorf("got %s", got)
	}
	if wrong, hung := w.requests["11"], w.requests["21"]; len(wrong) != 1 || len(hung) != 1 || hung[0].Limits.CPU > time.Second {
		t.Errorf("they were asked %+v and %+v", wrong, hung)
	}
}

func TestMutantsThatDoNotBuildAreMadeUpFor(t *testing.T) {
	trial, _, _ := newTrial(t)
	orders := map[string]bool{}
	for trial.Seed = range uint64(8) {
		trial.Count = 3
		r := run(t, trial)
		if len(r.Mutants)-len(r.With(NotBuilt)) != 3 || !reflect.DeepEqual(r, run(t, trial)) {
			t.Errorf("seed %d: got %+v", trial.Seed, r)
		}
		orders[changed(r.Mutants)] = true
	}
	if len(orders) == 1 {
		t.Error("the seed makes no difference")
	}
}

func TestAnInterruptedRunGoesOn(t *testing.T) {
	trial, w, _ := newTrial(t)
	want := run(t, trial).Mutants
	var err error
	if trial.Cache, err = cache.Open(t.TempDir()); err != nil {
		t.Fatal(err)
	}
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	trial.Progress = func(int, int) { interrupt() }
	trial.Count = 1
	_, _ = trial.Run(ctx) // it may end before it notices
	if _, err := trial.Run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	trial.Progress, trial.Count, w.builds = nil, 10, 0
	if r := run(t, trial); r.Resumed != 1 || w.builds > 5 || !reflect.DeepEqual(r.Mutants, want) {
		t.Errorf("after %d builds, got %+v", w.builds, r)
	}
	trial.Key = "another solution"
	if r := run(t, trial); r.Resumed != 0 {
		t.Errorf("%d mutants of another solution were kept", r.Resumed)
	}
}

func TestAFailureOfTheGraderIsNeitherCaughtNorKept(t *testing.T) {
	trial, w, _ := newTrial(t)
	trial.Cache, _ = cache.Open(t.TempDir())
	trial.Build = func(context.Context, *intake.Submission) (*adapter.Build, error) { return nil, errors.New("disk full") }
	if r := run(t, trial); len(r.With(Unjudged)) != 6 {
		t.Errorf("got %+v", r)
	}
	trial.Build = w.build
	if r := run(t, trial); r.Resumed != 0 {
		t.Errorf("got %+v", r)
	}
	trial.Reference = program{changed: "11"}
	if _, err := trial.Run(t.Context()); err == nil || !strings.Contains(err.Error(), "s/a") {
		t.Errorf("with a wrong solution: %v", err)
	}
}

func TestASavedCaseIsScoredAndCatchesItsMutant(t *testing.T) {
	trial, _, where := newTrial(t)
	trial.Programs = 300
	proved := slices.DeleteFunc(run(t, trial).With(Survived), func(m Mutant) bool { return m.Proof == nil })
	if changed(proved) != "31" || proved[0].Proof.Source != "say 0\n" {
		t.Fatalf("got %+v", proved)
	}
	place, err := proved[0].Place(trial.Assignment)
	if err == nil {
		_, err = explore.Script{Path: place.Script, Pipeline: adapter.ThreeStages}.Add([]explore.Addition{place.Addition})
	}
	if err == nil {
		trial.Assignment, err = assignment.Load(where)
	}
	if err != nil {
		t.Fatal(err)
	}
	if got := changed(run(t, trial).With(Survived)); got != "41 51" {
		t.Errorf("%s still survive", got)
	}
	subject := trial.Assignment.Subject(program{changed: "31"}, program{})
	results, err := trial.Assignment.Suite.Run(t.Context(), func(c *suite.Case) bool { return c.ID == place.ID }, subject)
	if err != nil || len(results) != 1 || results[0].Failure.Hint != "" {
		t.Errorf("the case %s gives %+v, %v", place.ID, results, err)
	}
}
