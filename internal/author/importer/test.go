package importer

import (
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/assignment/suite"
)

// A test is one program, with all that is known of its right result.
type test struct {
	file    *file
	program string // the text that the case runs
	name    string // of its case, once its script is written
	id      string

	verdict        verdict
	stdout, stderr *text  // nil if not known
	exit           string // a value of -exit; empty if not known
	input          string
	args           []string

	helpers []helper
	beside  []*file // the other files that it was read from
	found   []convention

	failure      *suite.Result // of the solution, if it fails the test
	printed      int           // the bytes that the solution prints for it
	fromSolution bool          // the solution gave some of its result
	asValid      bool          // it is written without "!", although it expects an error
}

// A text is an expected output, with the way to compare it.
type text struct {
	text  string
	match string // a value of -match; empty for exact

	lines []string // those of a CHECK test, which may turn out to be only a part of the output
}

// A verdict is what a test says of its program.
type verdict int

const (
	unstated       verdict = iota
	valid                  // it is accepted
	refused                // it is not accepted
	failsAtRunTime         // it is accepted, and ends with an error
)

// A convention is one way in which tests state their results, in words.
type convention string

const (
	expectComments convention = "expect: comments"
	checkComments  convention = "CHECK: and INPUT: comments"
	filesBeside    convention = "files beside the program"
	resultsTable   convention = "results in " + tableName
	folderNames    convention = "folders of valid and invalid programs"
	programsAlone  convention = "programs alone"
)

func (t *test) folder() string { return path.Dir(t.file.path) }

func (t *test) follows(c convention) {
	if !slices.Contains(t.found, c) {
		t.found = append(t.found, c)
	}
}

// statesResult reports whether the test itself gives an output or an exit code.
func (t *test) statesResult() bool { return t.stdout != nil || t.stderr != nil || t.exit != "" }

// judgesText reports whether the test expects something to be printed.
func (t *test) judgesText() bool { return !t.stdout.isBlank() || !t.stderr.isBlank() }

func (t *text) isBlank() bool { return t == nil || strings.TrimSpace(t.text) == "" }

// uses lists every file that the test is made of.
func (t *test) uses() []*file {
	files := append([]*file{t.file}, t.beside...)
	for _, h := range t.helpers {
		files = append(files, h.file)
	}
	return files
}

// isErrorCase reports whether a submission that refuses everything might pass the
// test, which is then written with "!". For a compiler, an exit code of the compiled
// program is a result like any other.
func (j *job) isErrorCase(t *test) bool {
	if j.stage.compiles() {
		return t.verdict == refused
	}
	return t.verdict >= refused || t.exit != "" && t.exit != "0" && t.exit != "any"
}

func (t *text) length() int {
	if t == nil {
		return 0
	}
	return len(t.text)
}
