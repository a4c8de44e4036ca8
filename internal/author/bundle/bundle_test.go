package bundle

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

func TestScriptsPassShellcheck(t *testing.T) {
	testkit.Long(t)
	_, err := exec.LookPath("shellcheck")
	testkit.Need(t, err)
	bundled, _ := filepath.Glob("files/*.sh")
	shipped, _ := filepath.Glob("../../../scripts/*")
	shipped = slices.DeleteFunc(shipped, func(name string) bool { return filepath.Base(name) == "testdata" })
	if len(bundled) == 0 || len(shipped) == 0 {
		t.Fatal("no scripts were found")
	}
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
		needed, err := toolchainsFor(a, nil, Options{})
		if err != nil || len(needed.warnings) > 0 || len(needed.packages) == 0 || needed.scala != (name == "mouse") {
			t.Errorf("%s: %+v, %v", name, needed, err)
		}
	}
}

func TestOnlyNeededPackagesAreInstalled(t *testing.T) {
	r := &rubric.Rubric{Forms: map[string]adapter.Form{
		"c":      {Adapter: "command", Build: [][]string{{"cc", "a.c"}}, Run: []string{"./a.out"}},
		"python": {Adapter: "command", Run: []string{"python", "a.py"}},
		"prolog": {Adapter: "command", Run: []string{"swipl", "a.pl"}},
	}}
	needed, err := toolchainsFor(&assignment.Assignment{Rubric: r}, nil, Options{Policy: Policy{Tools: map[string]string{"python": "python2.7"}}})
	if err != nil || string(needed.script()) != "packages=(build-essential python2.7)\nneed_scala=false\nneed_go=false\n" ||
		len(needed.warnings) != 1 || !strings.Contains(needed.warnings[0], "needs swipl") {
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
	files := platformFiles(t, a)
	if string(files["solution/own.sh"].data) != "echo 1\n" || files["solution/mousegrade.yaml"].data == nil {
		t.Errorf("got %q", files.names())
	}
}

func platformFiles(t *testing.T, a *assignment.Assignment) tree {
	t.Helper()
	files := tree{}
	solution, err := readSolution(a)
	if err == nil {
		_, err = files.addAssignment(a, solution)
	}
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestThePlatformGetsWhatStagesAndTheSolutionNeed(t *testing.T) {
	a := load(t, course(t, lmstest.Files{
		"rubric.yaml": []byte(`format: 1
name: own
total: 1
reference: {solution: ours}
provided: support
starter: begin
toolchain: {read: [/opt/course]}
stages: [{name: emit, run: [./emit, FILE], then: [[nasm, FILE], [frobnicate], [./a.out]]}]
parts: [{name: p, points: 1, items: [{id: i, points: 1, cases: [emit]}]}]
`),
		"suites/emit.txtar":     []byte("stage emit a.x\n-- a.x --\n1\n-- a.want --\n1\n"),
		"ours/Makefile":         []byte("emit:\n\talex Lex.x && ghc Main.hs\n"),
		"ours/Main.hs":          []byte("main = pure ()"),
		"ours/lib/table.jar":    []byte("PK\x00\xff"),
		"ours/obj/":             nil,
		"ours/tests/program.rb": nil,
		"support/runtime.ml":    nil,
	}))
	solution, _ := readSolution(a)
	needed, err := toolchainsFor(a, solution, Options{})
	if want := "alex build-essential ghc nasm nodejs ocaml " + jdkPackage + " python3"; err != nil || strings.Join(needed.packages, " ") != want {
		t.Fatalf("got %+v, %v", needed, err)
	}
	if got := strings.Join(needed.warnings, "\n"); len(needed.warnings) != 2 || !strings.Contains(got, "needs frobnicate") || !strings.Contains(got, "course") {
		t.Errorf("the warnings are %q", got)
	}
	files := platformFiles(t, a)
	if string(files["solution/lib/table.jar"].data) != "PK\x00\xff" || !files["solution/obj"].folder {
		t.Errorf("the solution lost a file: %q", files.names())
	}
	delete(files, "solution/obj")
	if r, err := files.load(); err != nil || r.Provided != providedFolder || r.Starter != "" || len(r.Pipeline) != 1 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestAnUploadIsCopiedWithItsTimes(t *testing.T) {
	from, to := lmstest.Write(t, lmstest.Files{"obj/": nil}), filepath.Join(t.TempDir(), "copy")
	const name = "r\x82sum\x82.txt"
	if err := os.WriteFile(filepath.Join(from, name), nil, 0o700); err != nil {
		t.Skip("this file system takes only UTF-8:", err)
	}
	at := time.Date(2031, 1, 2, 3, 4, 5, 0, time.UTC)
	if err := errors.Join(os.Chtimes(filepath.Join(from, name), at, at), copyUpload(from, to)); err != nil {
		t.Fatal(err)
	}
	info, err := os.Stat(filepath.Join(to, name))
	if _, folderErr := os.Stat(filepath.Join(to, "obj")); err != nil || folderErr != nil || !info.ModTime().Equal(at) || info.Mode()&0o100 == 0 {
		t.Errorf("got %v, %v, %v", info, err, folderErr)
	}
}
