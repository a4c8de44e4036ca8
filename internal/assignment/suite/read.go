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
	"strings"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// readChecks runs the scripts' commands through testscript, and returns each line that is a case.
func (s *Suite) readChecks(scripts []*script) (checks []*check, err error) {
	dir, err := os.MkdirTemp("", "mousegrade-scripts-")
	if err != nil {
		return nil, adapter.GraderFailed(fmt.Errorf("cannot make a temporary folder: %w", err))
	}
	defer os.RemoveAll(dir)
	for i, sc := range scripts {
		file := filepath.Join(dir, strconv.Itoa(i)+".txtar")
		if err := os.WriteFile(file, sc.commandText(), 0o600); err != nil {
			return nil, adapter.GraderFailed(fmt.Errorf("cannot write to the temporary folder: %w", err))
		}
		w := &walker{suite: s, script: sc, unused: maps.Clone(sc.files)}
		if err := w.run(dir, file); err != nil {
			return nil, err
		}
		checks = append(checks, w.checks...)
	}
	return checks, nil
}

// A walker is the state of one run of one script.
type walker struct {
	suite  *Suite
	script *script

	settings
	executed int // commands so far
	checks   []*check
	unused   map[string]file
	err      error
}

func (w *walker) run(dir, file string) error {
	cmds := map[string]func(*testscript.TestScript, bool, []string){}
	for name := range commands {
		cmds[name] = func(ts *testscript.TestScript, neg bool, args []string) {
			w.executed++
			if w.err = w.execute(name, neg, args); w.err != nil {
				ts.Fatalf("%v", w.err)
			}
		}
	}
	t := &scriptT{}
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
		// The script was checked when it was read, so only testscript's own folder can be at fault.
		return adapter.GraderFailed(fmt.Errorf("cannot run %s in the temporary folder: %s", w.script.path, strings.TrimSpace(t.log)))
	case len(w.checks) == 0:
		return w.script.errorf(1, "this script has no case, so it asserts nothing")
	case len(w.unused) > 0:
		name := slices.Sorted(maps.Keys(w.unused))[0]
		return w.script.errorf(w.unused[name].line, "no case uses the file %s", name)
	}
	return nil
}

var failureLine = regexp.MustCompile(`(?m)^FAIL: .*\.txtar:(\d+): (.*)$`)

func (w *walker) execute(name string, neg bool, args []string) error {
	line := w.script.lines[w.executed-1]
	c := &check{suite: w.suite, script: w.script, line: line, command: name, rejects: neg, settings: w.settings}
	cmd := commands[name]
	if neg && !cmd.canReject {
		return w.script.errorf(line, "! cannot stand before %s", name)
	}
	if err := cmd.read(w, c, args); err != nil {
		return w.script.errorf(line, "%s: %v", name, err)
	}
	if cmd.judge != nil {
		w.checks = append(w.checks, c)
	}
	return nil
}

// file returns a file of the script, if it has one of that name.
func (w *walker) file(name string) (text string, ok bool) {
	f, ok := w.script.files[name]
	delete(w.unused, name)
	return f.text, ok
}

// A scriptT is the testscript.T for a run outside go test.
type scriptT struct {
	failed bool
	log    string
}

var errStop = errors.New("script stopped")

func (r *scriptT) Parallel()         {}
func (r *scriptT) Verbose() bool     { return false }
func (r *scriptT) Log(args ...any)   { r.log += fmt.Sprint(args...) }
func (r *scriptT) Skip(args ...any)  { r.Fatal(args...) }
func (r *scriptT) Fatal(args ...any) { r.Log(args...); r.FailNow() }

// FailNow must not return, or testscript would carry on.
func (r *scriptT) FailNow() {
	r.failed = true
	panic(errStop)
}

func (r *scriptT) Run(_ string, f func(testscript.T)) {
	defer func() {
		if cause := recover(); cause != nil && cause != any(errStop) {
			panic(cause)
		}
	}()
	f(r)
}
