package importer

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
)

func need(t *testing.T, tools ...string) {
	for _, tool := range tools {
		_, err := exec.LookPath(tool)
		testkit.Need(t, err)
	}
}

func (im imported) wantFailures(want ...string) {
	im.t.Helper()
	var got []string
	for _, f := range im.Failures {
		got = append(got, f.File)
	}
	if !slices.Equal(got, want) {
		im.t.Errorf("the solution fails %v, want %v\n%s", got, want, im.printed)
	}
}

// The language of these tests is that of the shell.
var shellSolution = files{"mousegrade.yaml": "format: 1\nrun: sh main.sh FILE\n", "main.sh": ". \"./$1\"\n"}

func TestTheSolutionFillsInOnlyWhatIsNotStated(t *testing.T) {
	need(t, "sh")
	im := importFiles(t, files{
		"alone.toy": "read x; echo $x$x\n", "alone.in": "ab\n",
		"ends.toy": "echo so far; echo oops >&2; exit 4\n",
		"exit.toy": "echo 1; exit 3\n", "exit.out": "1\n",
		"wrong.toy": "echo 2; exit 5\n", "wrong.out": "1\n",
		"part.toy":         "echo a; echo b; echo c # CHECK: a\n# CHECK: c\n",
		"substring.toy":    "echo 10 # CHECK: 1\n",
		"crash.toy":        "kill -SEGV $$\n",
		"random.toy":       "od -An -N16 -tx1 /dev/urandom\n",
		"good/refused.toy": "echo no >&2; exit 1\n",
		"good/returns.toy": "exit 7\n",
		"bad/accepted.toy": "true\n",
		"bad/refused.toy":  "echo its own words; exit 9\n",
	}, Options{Solution: shellSolution.write(t)})
	im.has("suites/main.txtar",
		"\ncommand alone.toy\n", "-- alone.want --\nabab\n",
		"! command -exit 4 ends.toy\n", "-- ends.want --\nso far\n",
		"! command -exit 3 exit.toy\n",
		"\ncommand -exit any wrong.toy\n", "-- wrong.want --\n1\n",
		"\ncommand -match pattern part.toy\n")
	im.has("suites/good.txtar", "! command -exit 7 returns.toy\ncommand -stream none refused.toy\n")
	im.has("suites/bad.txtar", "! command -stream none refused.toy\n")
	im.has("solution/main.sh", shellSolution["main.sh"])
	im.wantUnused(files{"crash.toy": "the solution fails on it", "random.toy": "differs from run to run"})
	im.wantFailures("bad/accepted.toy", "good/refused.toy", "substring.toy", "wrong.toy")
	wantIn(t, im.printed, "The solution passes 6 of 10 tests", "the exit code was 0", "allow further lines:\n  part.toy", "mousegrade audit")
	if got := im.score(always("", "", 7)); got.Sign() != 0 {
		t.Errorf("refusing everything earns %v", got)
	}
}

func TestAFolderForAnotherProgramIsSetAside(t *testing.T) {
	need(t, "sh")
	tests := files{"tokens/a.toy": "true # expect: WORD\n", "tokens/b.toy": "true # expect: WORD\n"}
	for i := range 18 {
		tests[fmt.Sprintf("run/%d.toy", i)] = "echo 1 # expect: 1\n"
	}
	im := importFiles(t, tests, Options{Solution: "sh"})
	im.wantFailures()
	im.wantUnused(files{"tokens/a.toy": "another program", "tokens/b.toy": "another program"})
	im.has("unused/tokens.txtar", "command a.toy\ncommand b.toy\n")
	im.has("solution/mousegrade.yaml", "run: [sh, FILE]")
}

func TestASolutionWithinTheAssignmentStaysWhereItIs(t *testing.T) {
	need(t, "sh")
	solution := shellSolution.write(t)
	im := importFiles(t, files{"a.toy": "echo 1\n"}, Options{Dir: filepath.Dir(solution), Solution: solution})
	im.has("rubric.yaml", "reference: {solution: tests}")
	if _, err := os.Stat(filepath.Join(im.dir, "solution")); err == nil {
		t.Error("the solution was copied")
	}
}

func TestASolutionThatDoesNotBuild(t *testing.T) {
	need(t, "sh")
	broken := files{"mousegrade.yaml": "format: 1\nbuild: sh -c 'echo a typo; exit 1'\nrun: sh FILE\n"}
	dir := broken.write(t)
	for _, message := range []string{"a typo", dir} {
		wantRefusal(t, files{"a.toy": "echo 1\n"}, Options{Solution: dir}, message)
	}
}

func TestGccAsTheSolution(t *testing.T) {
	testkit.Long(t)
	if runtime.GOOS != "linux" {
		t.Skip("the tests are linked as on Linux")
	}
	need(t, "gcc", "cc")
	im := importFiles(t, files{
		"valid/echo.c": "#include \"../io.h\"\nint main(void) { putchar(getchar()); return 6 * 7; }\n", "valid/echo.in": "x\n",
		"io.h":                   "int putchar(int);\nint getchar(void);\n",
		"valid/twice.c":          "int twice(int n) { return 2 * n; }\n",
		"valid/twice_client.c":   "int twice(int);\nint main(void) { return twice(4); }\n",
		"invalid_parse/brace.c":  "int main(void) {\n",
		"unsorted/no_variable.c": "int main(void) { return x; }\n",
	}, Options{Solution: "gcc"})
	im.wantFailures()
	im.wantUnused(nil)
	im.has("suites/valid.txtar", "-exit 8 -link twice_client.c twice.c", "-exit 8 -link twice.c twice_client.c", "-exit 42 -with io.h echo.c", "-- echo.want --\nx\n")
	im.has("suites/unsorted.txtar", "! stage compile -stream none no_variable.c")
}
