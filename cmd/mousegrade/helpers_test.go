package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/adapter/scala"
	"github.com/mousegrade/mousegrade/internal/cache"
	"github.com/mousegrade/mousegrade/internal/lmstest"
	"github.com/mousegrade/mousegrade/internal/testenv"
)

// The correct samples.
var (
	repository, _ = filepath.Abs("../..")
	scala2Sample  = filepath.Join(repository, "submissions", "quillfeather-ada")
	goSample      = filepath.Join(repository, "submissions", "fennimore-dee")
	pythonSample  = filepath.Join(repository, "submissions", "pemberly-fay")
)

// TestMain lets the test binary stand in for the command, and gives the tests a
// cache of results of their own. They share the user's prepared toolchains.
func TestMain(m *testing.M) {
	if os.Getenv("MOUSEGRADE_TEST_AS_COMMAND") != "" {
		main()
	}
	dir, err := os.MkdirTemp("", "mousegrade-test-")
	if err == nil {
		err = errors.Join(linkToolchains(dir), os.Setenv("MOUSEGRADE_CACHE", dir))
	}
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	m.Run()
}

func linkToolchains(dir string) error {
	root, err := cache.Root()
	for _, name := range []string{"scala", "go"} {
		if err = errors.Join(err, os.MkdirAll(filepath.Join(root, name), 0o755)); err == nil {
			_ = os.Symlink(filepath.Join(root, name), filepath.Join(dir, name)) // without links they are prepared again
		}
	}
	return err
}

// freshCache gives one test an empty cache of results, and returns its folder.
func freshCache(t *testing.T) string {
	dir := t.TempDir()
	check(t, linkToolchains(dir))
	t.Setenv("MOUSEGRADE_CACHE", dir)
	return filepath.Join(dir, "results")
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func needScala(t *testing.T) {
	t.Helper()
	for _, tool := range scala.Doctor(t.Context()) {
		if tool.Found == "" {
			testenv.Need(t, fmt.Errorf("%s is missing: %s", tool.Name, tool.Mend))
		}
	}
}

func needPython(t *testing.T) {
	t.Helper()
	_, err := exec.LookPath("python3")
	testenv.Need(t, err)
}

type call struct {
	stdout, stderr string
	code           int
}

// mousegrade runs the command in this process.
func mousegrade(t *testing.T, args ...string) call {
	t.Helper()
	return mousegradeWithInput(t, "", args...)
}

func mousegradeWithInput(t *testing.T, input string, args ...string) call {
	t.Helper()
	var stdout, stderr strings.Builder
	code := execute(t.Context(), args, strings.NewReader(input), &stdout, &stderr)
	return call{stdout.String(), stderr.String(), code}
}

// process returns the command as a process of its own.
func process(t *testing.T, args ...string) *exec.Cmd {
	self, err := os.Executable()
	check(t, err)
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), "MOUSEGRADE_TEST_AS_COMMAND=1")
	return cmd
}

// want checks the exit code, and that each text is on one of the two streams.
func (c call) want(t *testing.T, code int, texts ...string) call {
	t.Helper()
	lacks := slices.IndexFunc(texts, func(text string) bool { return !strings.Contains(c.stdout+c.stderr, text) })
	if c.code != code || lacks >= 0 {
		t.Fatalf("want exit code %d and %q; got %d\n%.4000s\n%.4000s", code, texts, c.code, c.stdout, c.stderr)
	}
	return c
}

// rows reads the output of --format json.
func (c call) rows(t *testing.T) map[string]report.Submission {
	t.Helper()
	var results report.Results
	check(t, json.Unmarshal([]byte(c.stdout), &results))
	rows := map[string]report.Submission{}
	for _, row := range results.Submissions {
		rows[row.Name] = row
	}
	return rows
}

// grade expects exit code 0, and returns the rows by name.
func grade(t *testing.T, args ...string) map[string]report.Submission {
	t.Helper()
	return mousegrade(t, append(args, "--format=json", "--no-sandbox")...).want(t, 0).rows(t)
}

// gradeOne is grade for a single submission.
func gradeOne(t *testing.T, args ...string) report.Submission {
	t.Helper()
	rows := grade(t, args...)
	if len(rows) != 1 {
		t.Fatalf("got %d rows", len(rows))
	}
	for _, row := range rows {
		return row
	}
	panic("unreachable")
}

// losses lists the items that lost points, and then the penalties.
func losses(row report.Submission) string {
	var ids []string
	for _, item := range row.Items {
		if item.Score < item.Max {
			ids = append(ids, item.ID)
		}
	}
	for _, penalty := range row.Penalties {
		ids = append(ids, penalty.ID)
	}
	return strings.Join(ids, " ")
}

// readTree returns the files below dir.
func readTree(t *testing.T, dir string) lmstest.Files {
	t.Helper()
	files := lmstest.Files{}
	check(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name], err = os.ReadFile(filepath.Join(dir, name))
		}
		return err
	}))
	return files
}

// edited returns the files below dir, with each triple of file, old text and new text applied.
func edited(t *testing.T, dir string, edits ...string) lmstest.Files {
	t.Helper()
	files := readTree(t, dir)
	for edit := range slices.Chunk(edits, 3) {
		text := string(files[edit[0]])
		if !strings.Contains(text, edit[1]) {
			t.Fatalf("%s lacks %q", edit[0], edit[1])
		}
		files[edit[0]] = []byte(strings.ReplaceAll(text, edit[1], edit[2]))
	}
	return files
}

// writeFile makes a file in a new folder, and returns its path.
func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	return filepath.Join(lmstest.Write(t, lmstest.Files{name: []byte(text)}), name)
}

// copyAssignment copies the Mouse assignment, and returns the path of its suites.
func copyAssignment(t *testing.T, rubricEdits ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(repository, "rubric.yaml"))
	check(t, err)
	rubric := writeFile(t, "rubric.yaml", strings.NewReplacer(rubricEdits...).Replace(string(text)))
	suites := filepath.Join(filepath.Dir(rubric), "suites")
	check(t, os.CopyFS(suites, os.DirFS(filepath.Join(repository, "suites"))))
	return suites
}

// wantNothingEarned looks at the items, since a penalty could hide a few points.
func wantNothingEarned(t *testing.T, row report.Submission) {
	t.Helper()
	if *row.Score != 0 || len(row.Unbuilt) > 0 || len(row.Items) == 0 {
		t.Errorf("%s scored %v; not built: %v", row.Name, *row.Score, row.Unbuilt)
	}
	for _, item := range row.Items {
		if item.Score != 0 {
			t.Errorf("%s earned %v in %s", row.Name, item.Score, item.ID)
		}
	}
}
