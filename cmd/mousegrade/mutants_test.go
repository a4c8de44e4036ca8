package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

// positive says whether the number on each line is above 0. The suite has neither 0 nor 1.
const positive = `#include <stdio.h>
int main(int count, char **args) {
  int n;
  FILE *f = fopen(*++args, "r");
  while (fscanf(f, " sign %d", &n) == 1)
    printf("%d\n", n > 0);
}
`

func signAssignment(t *testing.T) (suites, solution string) {
	t.Helper()
	files := lmstest.Files{}
	for name, text := range map[string]string{
		"rubric.yaml": "format: 1\nname: sign\nreference: {solution: solution}\ntotal: 1\n" +
			"parts: [{name: all, points: 1, items: [{id: sign, points: 1, cases: [sign]}]}]\n" +
			"submission: {forms: [{name: any, adapter: command, files: [mousegrade.yaml], also: ['*']}]}\n",
		"suites/sign.txtar":        "command a.sign\n-- a.sign --\nsign 7\nsign -5\n-- a.want --\n1\n0\n",
		"solution/main.c":          positive,
		"solution/mousegrade.yaml": "format: 1\nbuild: [[cc, -o, main, main.c]]\nrun: [./main, FILE]\n",
	} {
		files[name] = []byte(text)
	}
	dir := lmstest.Write(t, files)
	return filepath.Join(dir, "suites"), filepath.Join(dir, "solution")
}

func TestMutantsAreListedAndThenCaught(t *testing.T) {
	testkit.Long(t)
	suites, _ := signAssignment(t)
	mousegrade(t, "audit", suites, "--mutants", "20").want(t, 1, "main.c:6: a constant is changed", `+ printf("%d\n", n > 1);`, "Add --save")
	mousegrade(t, "audit", suites, "--mutants", "20").want(t, 1, "from an earlier run")

	apart := filepath.Join(t.TempDir(), "found.txtar")
	mousegrade(t, "audit", suites, "--mutants", "20", "--programs=300", "--save", apart).want(t, 0, "Added 2 new cases to "+apart, "copy it into the suites")
	mousegrade(t, "audit", "--save", suites, "--mutants", "20", "--programs=300").want(t, 0, "in the item sign")
	mousegrade(t, "audit", suites, "--mutants", "20").want(t, 0, "passes all 3 cases", "Mutants that lost no points: 0")
}

func TestExploreOnAnOwnAssignment(t *testing.T) {
	testkit.Long(t)
	suites, solution := signAssignment(t)
	mousegrade(t, "explore", suites, solution, "--programs=100").want(t, 0, "program: no disagreement in 101 programs")
	student := lmstest.Write(t, fixture.Edited(t, solution, "main.c", "n > 0", "n > 1"))
	found := mousegrade(t, "explore", suites, student, "--programs=300").wantFound(t, `sign 1\n`)
	if !regexp.MustCompile(`--only program --like sign/a --program`).MatchString(found.stdout) {
		t.Errorf("got %s", found.stdout)
	}
	mousegrade(t, "explore", suites, student, "--like=sign/a", `--program=sign 1\n`).want(t, 1, "1 disagreement in 1 program")
	mousegrade(t, "explore", suites, student, "--like=sign/b", "--program=sign 1").want(t, 2, "sign/b is not a visible case")
	check(t, os.RemoveAll(solution))
	mousegrade(t, "explore", suites, student).want(t, 2, "needs the solution")
}

func TestMutantsRefuseWrongCalls(t *testing.T) {
	suites, _ := signAssignment(t)
	notes := fixture.WriteFile(t, "notes.txtar", "my notes\n")
	for want, args := range map[string][]string{
		"need --mutants":          {suites, "--save"},
		"--mutants is a number":   {suites, "--mutants=0"},
		"--programs needs --save": {suites, "--mutants=1", "--programs=5"},
		"a solution of your own":  {"--assignment=exce", "--mutants=1"},
		"does not load":           {suites, "--mutants=1", "--save", notes},
		"not the name of":         {suites, "--mutants=1", "--save=notes.txt"},
	} {
		mousegrade(t, append([]string{"audit"}, args...)...).want(t, 2, want)
	}
}
