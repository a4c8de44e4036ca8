package harness_test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness"
	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/run"
	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

// The test's language adds up numbers. Four shell scripts compile it to another one.
var pipelineFiles = map[string]string{
	"split":   `tr ' ' '\n' <"$1"`,
	"check":   `text=$(cat); case $text in *[a-z]*) echo "not a number" >&2; exit 2 ;; esac; echo "$text"`,
	"join":    `paste -s -d + >sum.txt`,
	"emit":    `. ./prelude; echo "$(cat "$1")" | sed 's/.*/read n; echo $((n+&)); exit '"$status"'/'`,
	"prelude": `status=9`,
}

const pipelineRubric = `format: 1
name: sums
reference: {solution: solution}
provided: support
stages:
  - {name: split, run: [sh, split, FILE]}
  - {name: check, run: [sh, check]}
  - {name: join, run: [sh, join], output: sum.txt}
  - name: emit
    run: [sh, emit, FILE]
    then: [[sh, -n, FILE], [sh, FILE]]
total: 10
parts:
  - name: all
    points: 10
    items:
      - {id: splitting, points: 1, cases: [one/split]}
      - {id: checking, points: 2, cases: [one/check]}
      - {id: refusing, points: 1, cases: [one/letters]}
      - {id: joining, points: 2, cases: [one/join]}
      - {id: emitting, points: 4, cases: [one/emit]}
advisory: [whole]
`

const pipelineScript = `stage split split.sum
stage check check.sum
! stage check letters.sum
stage join join.sum
stage -exit 3 emit emit.sum
-- split.sum --
1 2
-- check.sum --
3 4
-- letters.sum --
5 x
-- join.sum --
6 7
-- emit.sum --
8 9
-- emit.in --
100
`

// pipelineWork is a submission with the given scripts in place of the right ones.
func pipelineWork(under string, scripts ...string) lmstest.Files {
	files := lmstest.Files{under + "mousegrade.yaml": []byte("format: 1\nrun: sh split FILE\n")}
	for name, text := range pipelineFiles {
		files[under+name] = []byte(text + "\n")
	}
	for pair := range slices.Chunk(scripts, 2) {
		files[under+pair[0]] = []byte(pair[1] + "\n")
	}
	return files
}

// pipelineAssignment returns the folder of an assignment whose results are filled in, with a class in it.
func pipelineAssignment(t *testing.T) string {
	_, err := exec.LookPath("sh")
	testkit.Need(t, err)
	files := lmstest.Files{
		"rubric.yaml": []byte(pipelineRubric), "support/prelude": []byte("status=3\n"), "suites/one.txtar": []byte(pipelineScript),
		"suites/whole.txtar": []byte("mix -exit 3 a.sum\n-- a.sum --\n1 2 3\n-- a.in --\n10\n"),
	}
	for _, work := range []lmstest.Files{
		pipelineWork("solution/"),
		pipelineWork("class/right/"),
		pipelineWork("class/bad-split/", "split", `cat "$1"`),
		pipelineWork("class/refuses-all/", "check", "exit 2"),
		pipelineWork("class/no-file/", "join", "paste -s -d +"),
		pipelineWork("class/bad-code/", "emit", "echo 'if then'"),
		pipelineWork("class/gives-up/", "emit", "echo 117; exit 3"),
	} {
		maps.Copy(files, work)
	}
	dir := lmstest.Write(t, files)
	a, err := assignment.Locate(assignment.Where{Suites: filepath.Join(dir, "suites")})
	if err != nil {
		t.Fatal(err)
	}
	builder, err := run.New(a.RunConfig(), run.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer builder.Close()
	if _, err := a.Update(t.Context(), builder.Reference()); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestNamedStages(t *testing.T) {
	dir := pipelineAssignment(t)
	in := func(name string) string { return filepath.Join(dir, name) }
	options := harness.Options{Suites: in("suites")}
	wantTexts(t, string(fixture.ReadTree(t, in("suites"))["one.txtar"]),
		"-- check.given --\n3\n4\n-- check.want --\n3\n4\n", "-- letters.given --\n5\nx\n-- join.sum", "-- join.want --\n6+7\n", "-- emit.want --\n117\n")

	class := grade(t, in("class"), options)
	for name, want := range map[string][]string{
		"right":       {""},
		"bad-split":   {"splitting", "1·2"},
		"refuses-all": {"checking refusing", "the exit code was 2, and should be 0", "given    3"},
		"no-file":     {"joining", "it did not write the file sum.txt"},
		"bad-code":    {"emitting", "sh refused its output", "yntax error"},
		"gives-up":    {"emitting", "it refused a valid program, with exit code 3"},
	} {
		row := rowOf(t, class, name)
		if got := fixture.Losses(row); got != want[0] {
			t.Errorf("%s lost %q, want %q", name, got, want[0])
		}
		wantTexts(t, fixture.Text(t, row), want[1:]...)
	}
	var passed []int
	for _, mix := range rowOf(t, class, "no-file").Mixes {
		passed = append(passed, mix.Passed)
	}
	if want := []int{0, 0, 0, 1, 0}; !slices.Equal(passed, want) {
		t.Errorf("the whole pipeline and each swap passed %v, want %v", passed, want)
	}

	t.Run("use and only", func(t *testing.T) {
		for who, want := range map[string]float64{"reference": 2, in("class/right"): 2, in("class/no-file"): 0} {
			o := options
			o.Use, o.Only = map[string]string{"JOIN": who}, []string{"join"}
			row := rowOf(t, grade(t, in("class/no-file"), o), "no-file")
			if *row.Score != want || row.Max != 2 {
				t.Errorf("with the stage from %s: %v/%v", who, *row.Score, row.Max)
			}
		}
		o := options
		o.Only = []string{"refusing"}
		if row := rowOf(t, grade(t, in("class/refuses-all"), o), "refuses-all"); *row.Score != 0 {
			t.Errorf("refusing everything earned %v", *row.Score)
		}
		o.Lexer = "reference"
		if _, err := harness.Grade(t.Context(), in("class/right"), o); !errors.Is(err, harness.ErrWrongCall) || !strings.Contains(err.Error(), "split, check, join, emit") {
			t.Errorf("--lexer gave %v", err)
		}
	})
	t.Run("a wrong expected result is pointed out", func(t *testing.T) {
		for _, wrong := range []string{"6+8\n", "6+7  \n"} {
			copied := lmstest.Write(t, fixture.Edited(t, dir, "suites/one.txtar", "join.want --\n6+7\n", "join.want --\n"+wrong))
			results := grade(t, in("class/right"), harness.Options{Suites: filepath.Join(copied, "suites")})
			wantTexts(t, fmt.Sprint(results.Notes), "The reference itself fails 1 of the cases, such as one/join")
		}
	})
	t.Run("a student needs no solution", func(t *testing.T) {
		if err := os.RemoveAll(in("solution")); err != nil {
			t.Fatal(err)
		}
		for _, row := range grade(t, in("class"), options).Submissions {
			if with := rowOf(t, class, row.Name); row.Score == nil || *row.Score != *with.Score || len(row.Mixes) != 1 {
				t.Errorf("%s: got %+v", row.Name, row)
			}
		}
	})
}
