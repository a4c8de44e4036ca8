package suite

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/mousegrade/mousegrade/harness/sandbox"
)

// walk runs scripts through testscript, and calls visit for each line that is
// a case. No confined process is ever given the folder that they run in.
func walk(scripts []*script, visit func(*check) error) error {
	dir, remove, err := sandbox.Scratch()
	if err != nil {
		return err
	}
	defer remove()
	for i, sc := range scripts {
		file := filepath.Join(dir, strconv.Itoa(i)+".txtar")
		if err := os.WriteFile(file, sc.text, 0o600); err != nil {
			return err
		}
		w := &walker{script: sc, visit: visit, unused: maps.Clone(sc.files)}
		if err := w.run(dir, file); err != nil {
			return err
		}
	}
	return nil
}

// A walker is the state of one run of one script.
type walker struct {
	script *script
	visit  func(*check) error

	ts       *testscript.TestScript
	executed int // commands so far
	checks   int
	unused   map[string]int
	hint     string
	needs    []string
	err      error
}

func (w *walker) run(dir, file string) error {
	cmds := map[string]func(*testscript.TestScript, bool, []string){}
	for name := range commands {
		cmds[name] = func(ts *testscript.TestScript, neg bool, args []string) {
			w.ts = ts
			w.executed++
			if w.err = w.execute(name, neg, args); w.err != nil {
				ts.Fatalf("%v", w.err)
			}
		}
	}
	t := &runner{}
	t.Run("", func(t testscript.T) {
		testscript.RunT(t, testscript.Params{Files: []string{file}, WorkdirRoot: dir, Cmds: cmds})
	})
	switch {
	case w.err != nil:
		return w.err
	case t.failed:
		if m := failureLine.FindStringSubmatch(t.log); m != nil && m[1] != "0" {
			return fmt.Errorf("%s:%s: %s", w.script.path, m[1], m[2])
		}
		return fmt.Errorf("%s: testscript failed: %s", w.script.path, t.log)
	case w.checks == 0:
		return w.script.errorf(1, "this script has no case, so it asserts nothing")
	case len(w.unused) > 0:
		name := slices.Sorted(maps.Keys(w.unused))[0]
		return w.script.errorf(w.unused[name], "no case uses the file %s", name)
	}
	return nil
}

var failureLine = regexp.MustCompile(`(?m)^FAIL: .*\.txtar:(\d+): (.*)$`)

func (w *walker) execute(name string, neg bool, args []string) error {
	line := w.script.lines[w.executed-1]
	c := &check{script: w.script, line: line, command: name, rejects: neg, hint: w.hint, needs: w.needs}
	cmd := commands[name]
	if neg && !cmd.canReject {
		return w.script.errorf(line, "! cannot stand before %s", name)
	}
	if err := cmd.read(w, c, args); err != nil {
		return w.script.errorf(line, "%s: %v", name, err)
	}
	if cmd.judge == nil {
		return nil
	}
	w.checks++
	return w.visit(c)
}

// file returns a file of the script, if it has one of that name.
func (w *walker) file(name string) (text string, ok bool) {
	if _, ok := w.script.files[name]; !ok {
		return "", false
	}
	delete(w.unused, name)
	return w.ts.ReadFile(name), true
}

// A runner is the testscript.T for a run outside go test.
type runner struct {
	failed bool
	log    string
}

var errStop = errors.New("script stopped")

func (r *runner) Parallel()         {}
func (r *runner) Verbose() bool     { return false }
func (r *runner) Log(args ...any)   { r.log += fmt.Sprint(args...) }
func (r *runner) Skip(args ...any)  { r.Fatal(args...) }
func (r *runner) Fatal(args ...any) { r.Log(args...); r.FailNow() }

// FailNow must not return, or testscript would carry on.
func (r *runner) FailNow() {
	r.failed = true
	panic(errStop)
}

func (r *runner) Run(_ string, f func(testscript.T)) {
	defer func() {
		if cause := recover(); cause != nil && cause != any(errStop) {
			panic(cause)
		}
	}()
	f(r)
}
