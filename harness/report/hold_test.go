package report

import (
	"fmt"
	"strings"
	"testing"
)

func TestWhichFlagsHoldAGradeBack(t *testing.T) {
	for kind, want := range map[string]string{ // with full marks, with an item lost, and with the names penalty
		"identical": "---", "build": "---", "nothing earned": "---", "suite": "---",
		"files": "-HH", "names": "--H",
		"whole programs": "HHH", "cause": "HHH", "override": "HHH", "draft": "HHH", "a kind of a later release": "HHH",
	} {
		penalised := perfect("c")
		penalised.Penalties = []Penalty{{ID: "names", Points: 10}}
		r := classOf(perfect("a"), losing(perfect("b"), 0, digitBug), totalled(penalised))
		for i := range r.Submissions {
			r.Submissions[i].Review = []Flag{{Kind: kind}}
		}
		if got := heldRows(r); got != want {
			t.Errorf("%s: got %s, want %s", kind, got, want)
		}
	}
}

func heldRows(r *Results) (marks string) {
	for _, h := range newExport(r).holds {
		marks += map[bool]string{true: "H", false: "-"}[h.why != ""]
	}
	return marks
}

func TestAReleaseLiftsOnlyWhatItNames(t *testing.T) {
	r := classOf(perfect("a"), perfect("b"), perfect("c"), perfect("d"), ungraded("e"))
	for i, released := range []string{"all", "draft", "group", "all", "all"} {
		r.Submissions[i].Review, r.Submissions[i].Released = []Flag{{Kind: "draft"}, {Kind: "lateness"}}, []string{released}
	}
	r.Submissions[3].Items[0].Pending = true
	if got := heldRows(r); got != "-HHHH" {
		t.Errorf("got %s", got)
	}
	r.Released = []string{"lateness"}
	if got := heldRows(r); got != "--HHH" {
		t.Errorf("with a release for everyone: got %s", got)
	}
	mustHold(t, strings.Join(newExport(r).closing, "\n"), "3 of 5 rows", "c: the work is a draft [release: draft]", "d: points are still", "e: grading failed")
}

func TestACommonFailure(t *testing.T) {
	unbuilt := func(name string, i int) Submission {
		s := perfect(name)
		s.Unbuilt = []Unbuilt{{Message: fmt.Sprintf("main.c:%d: fatal error: course.h: No such file", i)}}
		return s
	}
	nothing := func(f Failure) func(string, int) Submission {
		return func(name string, _ int) Submission { return losing(losing(perfect(name), 40, f), 41, f) }
	}
	for want, failing := range map[string]func(string, int) Submission{
		"could not be graded, with one message:\n  no Scala compiler":            func(name string, _ int) Submission { return ungraded(name) },
		"could not be built, with one message:\n  main.c:0: fatal":               unbuilt,
		"earned nothing in the part nck, from one cause:\n  NotImplementedError": nothing(crashBug),
		"earned nothing in the part nck, from one cause:\n  (a hidden case)":     nothing(Failure{Cause: "secret", Hidden: true}),
	} {
		r := classOf(failing("a", 0), failing("b", 1), failing("c", 22), perfect("d"), perfect("e"), Submission{Name: "f", Status: Missing, Score: new(0.0)})
		r.LMS = "canvas"
		var summary strings.Builder
		if err := Summary(&summary, r, false); err != nil || !strings.HasPrefix(summary.String(), "3 of 5 submissions "+want) {
			t.Errorf("the summary starts %.200q (%v)", summary.String(), err)
		}
		if x := newExport(r); x.name != "" || !strings.HasPrefix(x.closing[0], "Held back: all 6 rows") {
			t.Errorf("%s: wrote %q, and closed with %q", want, x.name, x.closing)
		}
		r.Released = []string{"common failure"}
		if newExport(r).name == "" {
			t.Errorf("%s: the release had no effect", want)
		}
		r.Submissions = append(r.Submissions, perfect("g"))
		if findCommonFailure(r) != nil {
			t.Errorf("%s: half of a class counts as most", want)
		}
	}
}

func TestACommonFailureLeadsTheClassPage(t *testing.T) {
	dir := t.TempDir()
	mustSave(t, dir, classOf(ungraded("a"), ungraded("b"), ungraded("c")))
	_, body, _ := strings.Cut(filesIn(t, dir)[classFile], "<main>")
	top, _, _ := strings.Cut(body, "</section>")
	mustHold(t, top, "3 of 3 submissions could not be graded", "no Scala compiler was found")
}
