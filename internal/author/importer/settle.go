package importer

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// settle decides what each test leaves open: by what the solution did, if seen has
// that, and otherwise by the conventions. It drops the tests that then assert nothing.
func (j *job) settle(seen map[string]suite.Observation) {
	usesFolders, usesExpect, hasOutputs := false, false, map[string]bool{}
	for _, t := range j.tests {
		usesFolders = usesFolders || slices.Contains(t.found, folderNames)
		usesExpect = usesExpect || slices.Contains(t.found, expectComments)
		hasOutputs[t.folder()] = hasOutputs[t.folder()] || t.stdout != nil
	}
	j.keepTests(func(t *test) string {
		statesNothing := !t.statesResult() && t.verdict <= valid
		why := "it states no result; give --solution to fill one in"
		if o, ran := seen[t.id]; ran {
			why = j.learn(t, o)
		} else if statesNothing && hasOutputs[t.folder()] && (usesExpect || usesFolders) {
			// Under these conventions, a program without an expected output prints nothing.
			t.stdout = &text{}
			j.report.Silent = append(j.report.Silent, t.file.path)
			if !usesExpect {
				t.follows(filesBeside)
			}
		}
		if statesNothing && usesExpect && t.stdout != nil && t.stdout.text == "" && cmp.Or(t.exit, "0") == "0" && seen[t.id].Stderr == "" {
			t.stderr = &text{}
			t.follows(expectComments)
		}
		j.assume(t)
		if !t.judgesText() && t.stdout == nil && t.exit == "any" {
			return why
		}
		return ""
	})
}

// assume fills in the exit code where nothing else has.
func (j *job) assume(t *test) {
	if j.stage.compiles() && t.verdict == unstated && !t.fromSolution && t.stdout.isBlank() && !t.stderr.isBlank() && t.exit != "0" {
		t.verdict = refused
	}
	switch {
	case t.exit != "":
	case t.verdict >= refused:
		t.exit = "nonzero"
	case j.stage.compiles():
		t.exit = "any"
	case t.verdict == valid || t.statesResult() && !t.judgesText():
		t.exit = "0"
	default:
		t.exit = "any"
	}
}

// learn adds to a test what the solution did with it. A solution that fails what
// the test states is not trusted for the rest, and the result then says why.
func (j *job) learn(t *test, o suite.Observation) (why string) {
	t.printed = len(o.Output) + len(o.Stderr)
	if !o.Passed && o.Fault == nil && t.stdout != nil && t.stdout.lines != nil {
		if part := amongOthers(t.stdout.lines); !t.stdout.isBlank() && part.finds(o.Output) && !sameLines(o.Output, t.stdout.text) {
			t.stdout, o.Passed = part, t.stderr == nil
			j.report.Partial = append(j.report.Partial, t.file.path)
		}
	}
	complains := o.Exit != 0 && strings.TrimSpace(o.Stderr) != ""
	switch {
	case o.Fault != nil && (o.Fault.Kind != adapter.Raised || t.verdict == valid || j.stage.compiles()):
		return "it states no result, and the solution fails on it: " + firstLine(o.Fault.Message)
	case t.verdict == valid && (o.Refused || complains && !j.stage.compiles() && t.stderr.isBlank()):
		return "it states no result, and the solution refuses it: " + firstLine(o.Stderr)
	case !o.Passed || t.verdict >= refused || o.Refused && !t.stdout.isBlank():
		return ""
	case o.Refused:
		t.verdict, t.fromSolution = refused, true
		return ""
	}
	if t.stdout == nil {
		t.stdout, t.fromSolution = &text{text: o.Output}, true
	}
	if t.exit == "" {
		t.exit, t.fromSolution = strconv.Itoa(o.Exit), true
		if o.Fault != nil { // an abort has no exit code
			t.exit = "nonzero"
		}
	}
	return ""
}

// finds reports whether t, which is a pattern, matches within output.
func (t *text) finds(output string) bool {
	found, _ := regexp.MatchString("(?m)"+strings.TrimSuffix(t.text, "\n"), strings.ReplaceAll(output, "\r\n", "\n"))
	return found
}

func sameLines(a, b string) bool { return strings.TrimRight(a, "\n") == strings.TrimRight(b, "\n") }

func firstLine(text string) string {
	line, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	return printable(textfile.Clip(line, 200))
}
