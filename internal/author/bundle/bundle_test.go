package bundle

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

func TestScriptsPassShellcheck(t *testing.T) {
	_, err := exec.LookPath("shellcheck")
	testkit.Need(t, err)
	bundled, _ := filepath.Glob("files/*.sh")
	shipped, _ := filepath.Glob("../../scripts/*")
	if out, err := exec.Command("shellcheck", append(append(bundled, shipped...), "files/run_autograder")...).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestDue(t *testing.T) {
	const course = `"created_at": "2026-10-01T00:00:00Z", "assignment": {"due_date": "2026-10-02T23:59:00.000000-06:00"}`
	for text, want := range map[string]string{
		course: "2026-10-02 23:59 -06:00",
		course + `, "users": [{"assignment": {"due_date": "2026-10-01T10:00:30Z"}}]`:     "2026-10-01T10:00:30Z",
		course + `, "users": [{"assignment": {"due_date": "2026-10-01T10:00:30Z"}}, {}]`: "2026-10-02 23:59 -06:00",
		course + `, "users": [{}, {"assignment": {"due_date": "2026-10-05T10:00:00Z"}}]`: "2026-10-05 10:00 +00:00",
		`"created_at": "2026-10-01T00:00:00Z", "assignment": {"due_date": null}`:         "",
		`"assignment": {"due_date": "2026-10-02T23:59:00Z"}`:                             "",
	} {
		var m metadata
		if err := json.Unmarshal([]byte("{"+text+"}"), &m); err != nil || m.due() != want {
			t.Errorf("%s: got %q, %v; want %q", text, m.due(), err, want)
		}
	}
}

func TestEveryBuiltInFormHasItsPackages(t *testing.T) {
	for _, name := range builtin.Names() {
		a, err := assignment.Locate(assignment.Where{Name: name})
		if err != nil {
			t.Fatal(err)
		}
		needed, err := toolchainsFor(a.Rubric, Options{})
		if err != nil || len(needed.warnings) > 0 || len(needed.packages) == 0 || needed.scala != (name == "mouse") {
			t.Errorf("%s: %+v, %v", name, needed, err)
		}
	}
}

func TestOnlyNeededPackagesAreInstalled(t *testing.T) {
	r := &rubric.Rubric{Forms: map[string]adapter.Form{
		"c":      {Adapter: "command", Build: [][]string{{"cc", "a.c"}}, Run: []string{"./a.out"}},
		"python": {Adapter: "command", Run: []string{"python", "a.py"}},
		"ocaml":  {Adapter: "command", Run: []string{"ocaml", "a.ml"}},
	}}
	needed, err := toolchainsFor(r, Options{Policy: Policy{Tools: map[string]string{"python": "python2.7"}}})
	if err != nil || string(needed.script()) != "packages=(build-essential python2.7)\nneed_scala=false\nneed_go=false\n" ||
		len(needed.warnings) != 1 || !strings.Contains(needed.warnings[0], "needs ocaml") {
		t.Errorf("got %+v, %v", needed, err)
	}
}

func TestABinaryForAnotherSystemIsRefused(t *testing.T) {
	if _, err := ownBinary("darwin/arm64"); err == nil || !strings.Contains(err.Error(), "--binary") {
		t.Errorf("on macOS: %v", err)
	}
	dir := lmstest.Write(t, lmstest.Files{"go.mod": []byte("module " + commandPath), "main.go": []byte("package main\nfunc main() {}")})
	build := exec.Command("go", "build", "-trimpath", "-buildvcs=false", "-o", "arm")
	build.Dir, build.Env = dir, append(os.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	if _, _, err := readBinary(filepath.Join(dir, "arm"), Gradescope); err == nil || !strings.Contains(err.Error(), "built for linux/arm64") {
		t.Errorf("for Gradescope: %v", err)
	}
	if data, warnings, err := readBinary(filepath.Join(dir, "arm"), Autolab); err != nil || len(data) == 0 || len(warnings) > 0 {
		t.Errorf("for Autolab: %v, %v", warnings, err)
	}
}

func TestABundleOfAnotherFormatGivesNoScore(t *testing.T) {
	var out strings.Builder
	dir := lmstest.Write(t, lmstest.Files{manifestName: []byte(`{"format": 2}`)})
	err := Grade(t.Context(), Gradescope, dir, dir, &out, &out)
	if err != nil || !strings.Contains(out.String(), "has format 2") || strings.Contains(out.String(), `"score"`) {
		t.Errorf("%v\n%s", err, out.String())
	}
}

func TestASolutionWithAManifestIsBundledWhateverTheForms(t *testing.T) {
	dir := lmstest.Write(t, lmstest.Files{
		"rubric.yaml": []byte("format: 1\nname: own\ntotal: 1\nreference: {solution: mine}\n" +
			"submission: {forms: [{name: java, adapter: command, files: [Main.java], run: [java, Main]}]}\n"),
		"suites/a.txtar":       nil,
		"mine/mousegrade.yaml": []byte("format: 1\nrun: sh own.sh\n"),
		"mine/own.sh":          []byte("echo 1\n"),
	})
	a, err := assignment.Locate(assignment.Where{Suites: filepath.Join(dir, "suites")})
	if err != nil {
		t.Fatal(err)
	}
	files := tree{}
	if _, err := files.addAssignment(a); err != nil || string(files["solution/own.sh"]) != "echo 1\n" || files["solution/mousegrade.yaml"] == nil {
		t.Errorf("got %q, %v", files, err)
	}
}
