package importer

import (
	"context"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
)

func TestMain(m *testing.M) { fixture.Main(m) }

// files maps slash paths to texts.
type files map[string]string

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (f files) write(t *testing.T) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "tests")
	check(t, os.Mkdir(dir, 0o755))
	for name, text := range f {
		target := filepath.Join(dir, filepath.FromSlash(name))
		check(t, os.MkdirAll(filepath.Dir(target), 0o755))
		check(t, os.WriteFile(target, []byte(text), 0o644))
	}
	return dir
}

// imported is an assignment that a test has imported and loaded.
type imported struct {
	*Report
	*assignment.Assignment
	t       *testing.T
	dir     string
	printed string
}

func importFiles(t *testing.T, tests files, o Options) imported {
	t.Helper()
	if o.From == "" {
		o.From = tests.write(t)
	}
	if o.Dir == "" {
		o.Dir = filepath.Join(t.TempDir(), "hw")
	}
	report, err := Import(t.Context(), o)
	check(t, err)
	a, err := assignment.Load(assignment.Where{Suites: filepath.Join(o.Dir, "suites")})
	check(t, err)
	var printed strings.Builder
	check(t, report.Print(&printed, false))
	return imported{report, a, t, o.Dir, printed.String()}
}

// wantRefusal also checks that nothing was written.
func wantRefusal(t *testing.T, tests files, o Options, message string) {
	t.Helper()
	if o.From == "" {
		o.From = tests.write(t)
	}
	o.Dir = filepath.Join(t.TempDir(), "hw")
	if _, err := Import(t.Context(), o); err == nil || !strings.Contains(err.Error(), message) {
		t.Errorf("got the error %v, want %q", err, message)
	}
	if _, err := os.Stat(o.Dir); err == nil {
		t.Errorf("the refusal %q left the folder behind", message)
	}
}

func (im imported) read(name string) string {
	im.t.Helper()
	data, err := os.ReadFile(filepath.Join(im.dir, filepath.FromSlash(name)))
	check(im.t, err)
	return string(data)
}

// has checks that a written file holds each piece.
func (im imported) has(name string, pieces ...string) {
	im.t.Helper()
	wantIn(im.t, im.read(name), pieces...)
}

func wantIn(t *testing.T, text string, pieces ...string) {
	t.Helper()
	for _, piece := range pieces {
		if !strings.Contains(text, piece) {
			t.Errorf("%q is missing from\n%s", piece, text)
		}
	}
}

// wantUnused checks the whole list of unused files, given a part of the reason for each.
func (im imported) wantUnused(reasons files) {
	im.t.Helper()
	listed := 0
	for _, group := range im.Unused {
		for _, name := range group.Files {
			listed++
			if reason, ok := reasons[name]; !ok || !strings.Contains(group.Why, reason) {
				im.t.Errorf("%s is unused because %s; want %q", name, group.Why, reason)
			}
		}
	}
	if listed != len(reasons) {
		im.t.Errorf("got the unused files %v, want %v", im.Unused, reasons)
	}
}

// A fake is a submission that starts no process.
type fake func(adapter.Request) adapter.Reply

func (f fake) Do(_ context.Context, req adapter.Request) (adapter.Reply, error) { return f(req), nil }

func (fake) Close() error { return nil }

func always(stdout, stderr string, exit int) fake {
	return func(adapter.Request) adapter.Reply { return adapter.Reply{Output: stdout, Stderr: stderr, Exit: exit} }
}

func (im imported) results(submission fake) rubric.Results {
	im.t.Helper()
	results, err := im.Suite.Run(im.t.Context(), suite.Every, im.Subject(submission, submission))
	check(im.t, err)
	return rubric.Index(results)
}

func (im imported) score(submission fake) *big.Rat { return im.Rubric.Earned(im.results(submission)) }

func (im imported) passes(id string, submission fake) bool {
	im.t.Helper()
	result, ok := im.results(submission)[id]
	if !ok {
		im.t.Fatalf("there is no case %s", id)
	}
	return result.Failure == nil
}

// request returns what a submission is given for a case.
func (im imported) request(id string) (got adapter.Request) {
	im.t.Helper()
	spy := fake(func(req adapter.Request) adapter.Reply {
		got = req
		return adapter.Reply{}
	})
	results, err := im.Suite.Run(im.t.Context(), func(c *suite.Case) bool { return c.ID == id }, im.Subject(spy, spy))
	check(im.t, err)
	if len(results) != 1 {
		im.t.Fatalf("there is no case %s", id)
	}
	return got
}
