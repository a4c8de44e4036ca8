package report

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func mustSave(t testing.TB, dir string, r *Results) []string {
	t.Helper()
	notes, err := Save(dir, r)
	if err != nil {
		t.Fatal(err)
	}
	return notes
}

// filesIn reads all files below dir, by their paths with slashes.
func filesIn(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, err error) error {
		if err != nil || e.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func putFiles(t *testing.T, dir string, names ...string) {
	t.Helper()
	for _, name := range names {
		file := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(file), 0o777), os.WriteFile(file, []byte("mine"), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
}

func mustList(t *testing.T, dir string, want ...string) {
	t.Helper()
	want = append(want, manifestFile, resultsFile, gradesFile, junitXML, classFile)
	slices.Sort(want)
	if got := slices.Sorted(maps.Keys(filesIn(t, dir))); !slices.Equal(got, want) {
		t.Errorf("files:\n%q\nwant:\n%q", got, want)
	}
}

func TestSaveReplacesItsOwnFilesOnly(t *testing.T) {
	for _, mine := range []string{"overrides.yaml", "notes/week1.txt"} { // a folder takes the other way of swapping
		dir := filepath.Join(t.TempDir(), "new", "results")
		first := classOf(flawed("ada"), perfect("gone"))
		first.LMS, first.Submissions[0].Student.ID = "canvas", "17"
		mustSave(t, dir, first)
		if name, _, _ := gradebook(first); !exists(filepath.Join(dir, name)) || name == "" {
			t.Errorf("no import file %q", name)
		}
		putFiles(t, dir, mine, "sources/jplag.zip", gradesFile)
		notes := mustSave(t, dir, classOf(perfect("ada")))
		mustList(t, dir, mine, "sources/jplag.zip", "grades.kept-1.csv", "students/ada.html", "sources/ada/Lexer.scala")
		mustHold(t, strings.Join(notes, "\n"), "kept as grades.kept-1.csv")
		files := filesIn(t, dir)
		mustHold(t, files[gradesFile], "ada,graded,100")
		if files[mine]+files["sources/jplag.zip"]+files["grades.kept-1.csv"] != "mineminemine" {
			t.Error("the instructor's files were changed")
		}
	}
}

func TestSaveRefusesWhatItDidNotWrite(t *testing.T) {
	for _, name := range []string{classFile, gradesFile, "sources/a.txt", "students/list.txt"} {
		dir := t.TempDir()
		putFiles(t, dir, name)
		_, err := Save(dir, classOf(perfect("ada")))
		entry, _, _ := strings.Cut(name, "/")
		mustHold(t, fmt.Sprint(err), entry, "will not replace")
		mustHold(t, fmt.Sprint(CheckDir(dir)), entry, "will not replace")
		mustHold(t, fmt.Sprint(CheckDir(filepath.Join(dir, name, "out"))), "not a folder")
		if files := filesIn(t, dir); !maps.Equal(files, map[string]string{name: "mine"}) {
			t.Errorf("the folder was changed: %v", files)
		}
	}
}

func TestSaveIntoTheWorkingFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	putFiles(t, ".", "roster.csv")
	mustSave(t, ".", classOf(perfect("gone")))
	mustSave(t, ".", classOf(ungraded("bob")))
	mustList(t, ".", "roster.csv", "students/bob.html")
}

func TestSaveFollowsALinkToTheFolder(t *testing.T) {
	dir, link := t.TempDir(), filepath.Join(t.TempDir(), "latest")
	if err := os.Symlink(dir, link); err != nil {
		t.Skip(err)
	}
	mustSave(t, link, classOf(ungraded("bob")))
	mustList(t, dir, "students/bob.html")
}

func TestNamesStayInsideAndApart(t *testing.T) {
	s := perfect("../up")
	s.Sources = []Source{{Name: "../../a"}, {Name: "a/b.go"}, {Name: "A/B.go"}, {Name: `c:\d`}}
	dir := t.TempDir()
	mustSave(t, dir, classOf(s, ungraded("Ann"), ungraded("ann"), ungraded("NUL"), ungraded(strings.Repeat("é", 400))))
	mustList(t, dir, "students/_up.html", "students/Ann.html", "students/ann-2.html", "students/_NUL.html",
		"students/"+strings.Repeat("é", 60)+".html",
		"sources/_up/a", "sources/_up/a_/b.go", "sources/_up/A_/B-2.go", "sources/_up/c__d")
}

func TestStoredResultsGiveTheSameReports(t *testing.T) {
	r, _ := hostile("a\xff\x00\u202e")
	r.Submissions = append(r.Submissions, flawed("b"), ungraded("c"))
	first, second := t.TempDir(), t.TempDir()
	mustSave(t, first, r)
	mustSave(t, second, decoded[*Results](t, filesIn(t, first)[resultsFile]))
	if !maps.Equal(filesIn(t, first), filesIn(t, second)) {
		t.Error("the reports differ")
	}
}

const killedCode = 9

// TestSaveUntilKilled is the process that TestAKilledSave starts.
func TestSaveUntilKilled(t *testing.T) {
	steps, err := strconv.Atoi(os.Getenv("REPORT_TEST_STEPS"))
	if err != nil {
		t.Skip("runs only as a child process")
	}
	beforeMove = func() {
		if steps--; steps < 0 {
			os.Exit(killedCode)
		}
	}
	mustSave(t, os.Getenv("REPORT_TEST_DIR"), classOf(flawed("new")))
}

func TestAKilledSave(t *testing.T) {
	for _, mine := range []string{"overrides.yaml", "notes/week1.txt"} {
		prepared := func(r *Results) string {
			dir := filepath.Join(t.TempDir(), "out")
			mustSave(t, dir, r)
			putFiles(t, dir, mine, "students/remarks.txt")
			return dir
		}
		before, after := filesIn(t, prepared(classOf(perfect("old")))), filesIn(t, prepared(classOf(flawed("new"))))
		whole := func(files map[string]string) bool { return maps.Equal(files, before) || maps.Equal(files, after) }
		steps := 0
		for killed := true; killed; steps++ {
			dir := prepared(classOf(perfect("old")))
			killed = saveKilledAfter(t, dir, steps)
			seen := filesIn(t, dir)
			maps.DeleteFunc(seen, func(name, _ string) bool { return name != manifestFile && name[0] == '.' })
			if mine == "overrides.yaml" && runtime.GOOS == "linux" && !whole(seen) {
				t.Errorf("after %d steps the exchange was not atomic", steps)
			}
			if seen[mine] != "mine" || !within(seen, before) && !within(seen, after) {
				t.Errorf("after %d steps two runs are mixed, or %s is gone", steps, mine)
			}
			err := CheckDir(dir)
			if beside, _ := os.ReadDir(filepath.Dir(dir)); err != nil || len(beside) != 1 || !whole(filesIn(t, dir)) {
				t.Errorf("after %d steps the folder is not recovered: %v", steps, err)
			}
		}
		if steps < 3 {
			t.Errorf("killed only %d times", steps-1)
		}
	}
}

func saveKilledAfter(t *testing.T, dir string, steps int) bool {
	child := exec.Command(os.Args[0], "-test.run=^TestSaveUntilKilled$")
	child.Env = append(os.Environ(), "REPORT_TEST_DIR="+dir, fmt.Sprint("REPORT_TEST_STEPS=", steps))
	output, err := child.CombinedOutput()
	if err != nil && child.ProcessState.ExitCode() != killedCode {
		t.Fatalf("%v: %s", err, output)
	}
	return err != nil
}

func within(some, all map[string]string) bool {
	for name, text := range some {
		if all[name] != text {
			return false
		}
	}
	return true
}

func BenchmarkSave(b *testing.B) {
	for _, size := range []int{100, 1000} {
		r, dir := largeClass(size), b.TempDir()
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			for b.Loop() {
				mustSave(b, dir, r)
			}
		})
	}
}
