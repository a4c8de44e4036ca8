package importer

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/files/shellword"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

const maxProofs = 3

// A Report tells what an import found and did. Paths are those below the folder of tests.
type Report struct {
	Cases, Items, Total int
	Extensions          []string       // of the programs
	Conventions         map[string]int // the number of tests that follow each
	Unused              []Unused

	Filled   int       // tests whose result came in part from the solution
	Failures []Failure // of the solution

	Dialects  []string // the tags of error comments
	Helpers   []string // programs that tests include, and that are not tests themselves
	Silent    []string // tests that state no output, and so expect none
	Partial   []string // tests whose CHECK comments hold only some of the solution's output
	Guessed   []string // files whose encoding was guessed
	Idle      int      // valid tests that a submission passes by doing nothing
	Recoded   int      // files in another encoding, or with other line ends
	Rewritten int      // tests in which the path of an included file was changed
	Unjudged  int      // tests that do not judge the exit code

	options  Options
	compiles bool
}

// Unused lists the files that were not used for one reason.
type Unused struct {
	Why   string
	Files []string
}

// A Failure is a test that the solution fails.
type Failure struct {
	File  string
	Proof report.Failure
}

func (j *job) progress(message string) {
	if j.Progress != nil {
		j.Progress(message)
	}
}

func (j *job) finishReport() *Report {
	r := &j.report
	r.options, r.compiles = j.Options, j.stage.compiles()
	r.Cases, r.Unused, r.Conventions = len(j.tests), j.unused(), map[string]int{}
	recoded := map[*file]bool{}
	for _, t := range j.tests {
		if t.found == nil {
			t.follows(programsAlone)
		}
		for _, c := range t.found {
			r.Conventions[string(c)]++
		}
		for _, f := range t.uses() {
			if f.guessed && !recoded[f] {
				r.Guessed = append(r.Guessed, f.path)
			}
			if f.recoded {
				recoded[f] = true
			}
		}
		if t.fromSolution {
			r.Filled++
		}
		if !r.compiles && !j.isErrorCase(t) && !t.judgesText() {
			r.Idle++
		}
		if t.exit == "any" {
			r.Unjudged++
		}
		if t.failure != nil {
			r.Failures = append(r.Failures, Failure{t.file.path, *t.failure.Failure})
		}
	}
	r.Recoded = len(recoded)
	return r
}

// unused groups the files that no test uses. A folder that the user left out as a whole stands for its files.
func (j *job) unused() (groups []Unused) {
	used, entered := map[*file]bool{}, map[string]bool{".": true}
	for _, t := range j.tests {
		for _, f := range t.uses() {
			used[f] = true
		}
	}
	for _, f := range j.tree.files {
		for dir := path.Dir(f.path); (used[f] || !f.excluded) && !entered[dir]; dir = path.Dir(dir) {
			entered[dir] = true
		}
	}
	byReason := map[string][]string{}
	for _, f := range j.tree.files {
		name := f.path
		for dir := path.Dir(name); !entered[dir]; dir = path.Dir(dir) {
			name = dir + "/"
		}
		if why := cmp.Or(f.why, "no test uses it"); !used[f] {
			byReason[why] = append(byReason[why], name)
		}
	}
	for _, why := range slices.Sorted(maps.Keys(byReason)) {
		groups = append(groups, Unused{why, slices.Compact(byReason[why])})
	}
	return groups
}

// Print writes the report for the instructor, and ends with what to run next.
func (r *Report) Print(w io.Writer, colour bool) error {
	var b strings.Builder
	fmt.Fprintf(&b, "Found %s (%s) in %s, by these conventions:\n", textfile.Counted(r.Cases, "test"), r.kinds(), r.options.From)
	for _, name := range slices.Sorted(maps.Keys(r.Conventions)) {
		fmt.Fprintf(&b, "  %s: %d\n", name, r.Conventions[name])
	}
	for _, group := range r.Unused {
		list(&b, "Not used, because "+group.Why, group.Files)
	}
	list(&b, "Other programs need these, and they state no result, so they are not tests themselves", r.Helpers)
	list(&b, "These state no output, so by their convention they must print nothing", r.Silent)
	list(&b, "The solution prints more than the CHECK comments of these state, so their cases allow further lines", r.Partial)
	list(&b, "These are not UTF-8, and were read as Windows-1252. If that is wrong, convert them and import again", r.Guessed)
	if notes := r.notes(); notes != nil {
		fmt.Fprintf(&b, "\n%s\n", strings.Join(notes, "\n"))
	}
	if err := r.printSolution(&b, colour); err != nil {
		return err
	}
	fmt.Fprintf(&b, "\nWrote %s and a rubric of %s, worth %s, to %s. Next:\n  cd %s\n",
		textfile.Counted(r.Cases, "case"), textfile.Counted(r.Items, "item"), textfile.Counted(r.Total, "point"), r.options.Dir, shellword.Quote(r.options.Dir))
	if r.options.Solution != "" {
		b.WriteString("  mousegrade audit suites/                  # check the suites against the solution\n")
	}
	b.WriteString("  mousegrade suites/ SUBMISSION             # grade one folder or archive\n")
	b.WriteString("  mousegrade suites/ CLASS --out results/   # grade a class\n")
	_, err := io.WriteString(w, b.String())
	return err
}

func (r *Report) kinds() string {
	var kinds []string
	for _, ext := range r.Extensions {
		kinds = append(kinds, printable("*"+ext))
	}
	return strings.Join(kinds, ", ")
}

func (r *Report) notes() (notes []string) {
	note := func(applies bool, format string, args ...any) {
		if applies {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	note(r.Dialects != nil && r.options.Dialect == "",
		"Some expected errors are tagged (%s). The errors of any one tag pass; --dialect chooses one.", strings.Join(r.Dialects, ", "))
	note(r.Recoded > 0, "Converted %s to plain UTF-8 with Unix line ends.", textfile.Counted(r.Recoded, "file"))
	note(r.Rewritten > 0, "Changed the path of an included file in %s, so that the file can lie beside the program.", textfile.Counted(r.Rewritten, "test"))
	note(r.Idle > 0, "A submission that does nothing passes %s, since no output is expected there. The audit lists the items concerned.", textfile.Counted(r.Idle, "test"))
	note(r.Unjudged > 0, "The exit code is not judged in %s, since neither the test nor a solution gives one.", textfile.Counted(r.Unjudged, "test"))
	note(!r.compiles && r.Conventions[string(folderNames)] > 0,
		"Submissions are run as interpreters. If they are compilers, import again with --emits or --then.")
	return notes
}

func (r *Report) printSolution(b *strings.Builder, colour bool) error {
	if r.options.Solution == "" {
		return nil
	}
	fmt.Fprintf(b, "\nThe solution passes %d of %s", r.Cases-len(r.Failures), textfile.Counted(r.Cases, "test"))
	if r.Filled > 0 {
		fmt.Fprintf(b, ", and gave the output or exit code of %d", r.Filled)
	}
	b.WriteString(".\n")
	var files []string
	for _, f := range r.Failures {
		files = append(files, f.File)
	}
	list(b, "The solution fails these. They still count as the tests state them, so fix the solution or the test, or import again with --skip", files)
	for _, f := range r.Failures[:min(len(r.Failures), maxProofs)] {
		fmt.Fprintf(b, "\n%s:\n", printable(f.File))
		if err := report.Explain(b, f.Proof, colour); err != nil {
			return err
		}
	}
	return nil
}

func list(b *strings.Builder, heading string, files []string) {
	if len(files) > 0 {
		fmt.Fprintf(b, "\n%s:\n", heading)
	}
	for _, name := range files {
		fmt.Fprintf(b, "  %s\n", printable(name))
	}
}
