package main

import (
	"bufio"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

// scalaClass has students with each of the habits, who sign their files.
func scalaClass(t *testing.T, size int) lmstest.Class {
	return lmstest.MadeUp(size, func(i int, name string) lmstest.Files {
		return signed(fixture.Edited(t, fixture.Scala2, fixture.Habits[i%len(fixture.Habits)].Edits...), "Ada Quillfeather", name)
	})
}

// quickClass needs no compiler. Every third student has nCk wrong.
func quickClass(t *testing.T, size int) lmstest.Class {
	class := lmstest.MadeUp(size, func(i int, name string) lmstest.Files {
		files := signed(fixture.ReadTree(t, fixture.Python), "Fay Pemberly", name)
		if i%3 == 0 {
			files[fixture.ChooseFile] = []byte("; Author: " + name + "\n1 ! $$")
		}
		return files
	})
	for i := range class.Students {
		class.Students[i].Mess = lmstest.Student{}.Mess
	}
	return class
}

func signed(files lmstest.Files, old, name string) lmstest.Files {
	for file, text := range files {
		files[file] = []byte(strings.ReplaceAll(string(text), old, name))
	}
	return files
}

func TestEveryDownloadShapeGivesTheScoresOfCleanFolders(t *testing.T) {
	testkit.Long(t)
	fixture.NeedScala(t)
	class := scalaClass(t, 30)
	clean := grade(t, class.Dir(t, lmstest.Folders))
	for i, student := range class.Students {
		if got, want := fixture.Losses(clean[student.Slug()]), fixture.Habits[i%len(fixture.Habits)].Costs; got != want {
			t.Errorf("%s lost %q, want %q", student.Name, got, want)
		}
	}
	for _, shape := range lmstest.Systems {
		rows := grade(t, class.Zip(t, shape))
		if len(rows) != len(clean) {
			t.Errorf("%s: %d rows", shape, len(rows))
		}
		for _, student := range class.Students {
			got, want := rows[student.NameIn(shape)], clean[student.Slug()]
			if got.Score == nil || *got.Score != *want.Score || fixture.Losses(got) != fixture.Losses(want) {
				t.Errorf("%s: %s is %s and lost %q, want %q", shape, student.Name, got.Status, fixture.Losses(got), fixture.Losses(want))
			}
		}
	}
}

func TestFromDownloadToGradebook(t *testing.T) {
	fixture.NeedPython(t)
	class := quickClass(t, 5)
	class.Students[1].Late, class.Students[2].Late = true, true
	roster := "Student,ID,SIS User ID,SIS Login ID,Section,Mouse (77)\n    Points Possible,,,,,100\n\"Nobody, Nell\",9999,,nell,A,\n"
	for _, s := range class.Students {
		given, family, _ := strings.Cut(s.Name, " ")
		roster += fmt.Sprintf("\"%s, %s\",%s,,%s,A,\n", family, given, s.ID, s.Login)
	}
	entries := class.Entries(lmstest.Canvas)
	for name := range entries {
		if strings.Contains(name, "_"+class.Students[4].ID+"_") {
			entries[name] = entries[name][:100]
		}
	}
	overrides := fixture.WriteFile(t, "overrides.yaml", `format: 1
students:
  u4100:
    - {item: nck/edges, score: 2.5, reason: Nearly there.}
  u4102:
    - {accept-late: true, reason: The site was down.}
`)
	out := filepath.Join(t.TempDir(), "results")
	rows := mousegrade(t, lmstest.Write(t, entries), "--roster", fixture.WriteFile(t, "roster.csv", roster),
		"--overrides", overrides, "--out", out, "--format=json", "--no-sandbox").want(t, 3).rows(t)

	got := map[string]string{}
	for _, row := range rows {
		got[row.Student.ID] = string(row.Status)
		for _, score := range []*float64{row.Score, row.Computed} {
			if score != nil {
				got[row.Student.ID] += fmt.Sprint(" ", *score)
			}
		}
	}
	want := map[string]string{
		"4100": "graded 87.5 85", "4101": "late 0 100", "4102": "graded 100 100", "4103": "graded 85 85",
		"4104": "error", "9999": "missing 0 0",
	}
	if !maps.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
	files := fixture.ReadTree(t, out)
	upload := string(files["import-canvas.csv"])
	if !strings.Contains(upload, "4100,,u4100,A,87.5\n") || strings.Contains(upload, "4104") {
		t.Errorf("the import file is\n%s", upload)
	}
}

func TestShardsMergeIntoTheReportsOfOneRun(t *testing.T) {
	fixture.NeedPython(t)
	download, dir := quickClass(t, 6).Zip(t, lmstest.Canvas), t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	whole := mousegrade(t, download, "--out", in("whole"), "--no-sandbox").want(t, 0)
	for _, i := range []string{"1", "2", "3"} {
		mousegrade(t, download, "--shard", i+"/3", "--out", in(i), "--no-sandbox").want(t, 0)
	}
	merged := mousegrade(t, "merge", in("3"), in("1"), in("2"), "--out", in("merged")).want(t, 0)
	if merged.stdout != whole.stdout || !reflect.DeepEqual(fixture.ReadTree(t, in("merged")), fixture.ReadTree(t, in("whole"))) {
		t.Error("the merged reports differ from those of one run")
	}
	mousegrade(t, "merge", in("1"), in("3")).want(t, 2, "2/3", "missing")
	mousegrade(t, "merge", in("1"), in("2"), in("2"), in("3")).want(t, 2, "2/3")
}

func TestAKilledRunResumesAndADamagedCacheHeals(t *testing.T) {
	testkit.Long(t)
	fixture.NeedPython(t)
	results := fixture.FreshCache(t)
	download, dir := quickClass(t, 20).Zip(t, lmstest.Moodle), t.TempDir()
	args := []string{download, "--no-sandbox", "--out", filepath.Join(dir, "results")}
	victim := process(t, args...)
	progress, err := victim.StderrPipe()
	check(t, err)
	check(t, victim.Start())
	for lines := bufio.NewScanner(progress); lines.Scan() && lines.Text() != "graded 6 of 20"; {
	}
	check(t, victim.Process.Kill())
	if victim.Wait() == nil || len(fixture.ReadTree(t, dir)) > 0 {
		t.Fatal("the run was not killed midway, or left half of its results")
	}
	kept := fixture.ReadTree(t, results)
	if len(kept) < 6 {
		t.Fatalf("only %d entries were kept", len(kept))
	}
	for i, name := range slices.Sorted(maps.Keys(kept)) {
		if i%2 == 0 {
			check(t, os.WriteFile(filepath.Join(results, name), kept[name][:len(kept[name])/2], 0o600))
		}
	}

	mousegrade(t, args...).want(t, 0)
	mousegrade(t, download, "--no-sandbox", "--no-cache", "--out", filepath.Join(dir, "unbroken")).want(t, 0)
	if !reflect.DeepEqual(fixture.ReadTree(t, filepath.Join(dir, "results")), fixture.ReadTree(t, filepath.Join(dir, "unbroken"))) {
		t.Error("the resumed run differs from an unbroken one")
	}
}

func TestAChangeOfPointsRunsNoStudentCode(t *testing.T) {
	fixture.NeedPython(t)
	results := fixture.FreshCache(t)
	work := lmstest.Write(t, quickClass(t, 1).Students[0].Files)
	if row := gradeOne(t, fixture.CopyAssignment(t), work); *row.Score != 85 {
		t.Fatalf("scored %v", *row.Score)
	}
	// Only the outcome is left in the cache: a worker would put its replies back.
	for name, data := range fixture.ReadTree(t, results) {
		if !strings.Contains(string(data), "lexer/literal/zeros") {
			check(t, os.Remove(filepath.Join(results, name)))
		}
	}
	row := gradeOne(t, fixture.CopyAssignment(t, "total: 100", "total: 101", "points: 25", "points: 26",
		"LITERAL, points: 1, scoring: steps, shares: [{points: 0.8", "LITERAL, points: 2, scoring: steps, shares: [{points: 1.8"), work)
	left := fixture.ReadTree(t, results)
	delete(left, "trimmed")
	if *row.Score != 86 || len(left) != 2 { // the outcome, and the check of the suites on the reference
		t.Errorf("scored %v, and the cache has %d entries", *row.Score, len(left))
	}
}

func TestAClassNeedsConfinementOrConsent(t *testing.T) {
	fixture.NeedPython(t)
	class := quickClass(t, 2).Dir(t, lmstest.Folders)
	for _, c := range []struct {
		args []string
		code int
		text string
	}{
		{[]string{class}, 2, "add --no-sandbox"},
		{[]string{class, "--no-sandbox", "--only=nck"}, 0, "Notice: student code cannot be fully confined"},
		{[]string{fixture.Python, "--only=nck"}, 0, "Notice: student code cannot be fully confined"},
		{[]string{"doctor"}, 0, "partial"},
	} {
		cmd := process(t, c.args...)
		cmd.Env = append(cmd.Env, "MOUSEGRADE_SANDBOX_OFF=namespaces,landlock,seccomp,user")
		out, _ := cmd.CombinedOutput()
		call{stdout: string(out), code: cmd.ProcessState.ExitCode()}.want(t, c.code, c.text)
	}
}

// pythonZip is the Python sample with each pair of old and new text applied to its stages.
func pythonZip(t *testing.T, edits ...string) []byte {
	var triples []string
	for edit := range slices.Chunk(edits, 2) {
		triples = append(triples, "mouse.py", edit[0], edit[1])
	}
	return lmstest.Zip(fixture.Edited(t, fixture.Python, triples...))
}

func TestOneStudentsTroubleLeavesTheGradebookWhole(t *testing.T) {
	testkit.Long(t)
	fixture.NeedPython(t)
	const output, start = "self.write(str(self.pop()))", "if self.breaks(tree):"
	download := lmstest.Write(t, lmstest.Files{
		"hang_1_11_mouse.zip":   pythonZip(t, `raise MouseError(f"{closer} expected")`, `while closer == "$$" and leaf.lexeme.token == "CLOSE_PAR": pass`+"\n                raise MouseError(closer)"),
		"flood_2_12_mouse.zip":  pythonZip(t, output, `while True: self.write("7" * 999)`),
		"bytes_3_13_mouse.zip":  pythonZip(t, output, `__import__("os").write(1, b"\xff\xfe"); self.write("\x1b[2J")`),
		"banner_4_14_mouse.zip": pythonZip(t, start, `self.write("DEBUG on\n")`+"\n        "+start),
		"sums_5_15_mouse.zip":   pythonZip(t),
	})
	roster := "\ufeffStudent,ID,SIS User ID,SIS Login ID,Section,Mouse (77)\nHang,1,,,,\nFlood,2,,,,\nBytes,3,,,,\nBanner,4,,,,\nSums,5,,,,\n"
	overrides := fixture.WriteFile(t, "overrides.yaml", `format: 1
students:
  sums:
    - {item: nck/general, score: 0.1, reason: r}
    - {item: nck/edges, score: 0.2, reason: r}
    - {release: override, reason: r}
`)
	out := filepath.Join(t.TempDir(), "results")
	rows := grade(t, fixture.CopyAssignment(t, "cpu: 5s", "cpu: 1s"), download,
		"--roster", fixture.WriteFile(t, "roster.csv", roster), "--overrides", overrides, "--out", out)
	for name, want := range map[string]string{"hang": "parser/mouse", "flood": "interpreter/OUTPUT", "bytes": "interpreter/OUTPUT"} {
		if got := fixture.Losses(rows[name]); got != want {
			t.Errorf("%s lost %q, want %q", name, got, want)
		}
	}
	if flags := fmt.Sprint(rows["banner"].Review); !strings.Contains(flags, "interpreter earned nothing; most often: the interpreter prints lines that were not asked for") {
		t.Errorf("the banner is flagged as %s", flags)
	}
	upload := string(fixture.ReadTree(t, out)["import-canvas.csv"])
	for _, row := range []string{"Hang,1,,,,99.", "Flood,2,,,,99\n", "Bytes,3,,,,99\n", "Banner,4,,,,90\n", "Sums,5,,,,85.3\n"} {
		if !strings.Contains(upload, row) {
			t.Errorf("the import file lacks %q:\n%s", row, upload)
		}
	}
}

func TestAPartnersPageDoesNotTellWhoseUploadItWas(t *testing.T) {
	fixture.NeedPython(t)
	work := lmstest.Zip(signed(fixture.Edited(t, fixture.Python, "mouse.py", "operator.le", "operator.lt"), "Fay Pemberly", "Fay Pemberly and Pat Quince"))
	roster := fixture.WriteFile(t, "roster.csv", "Name,Login\nFay Pemberly,fp4711\nPat Quince,pq\n")
	const attempt = "Mouse_fp4711_attempt_2026-10-02-21-26-00"
	for _, download := range []lmstest.Files{
		{"fp4711.zip": work},
		{attempt + "_mouse.zip": work, attempt + ".txt": []byte("Name: Fay Pemberly (fp4711)\n")},
	} {
		out := filepath.Join(t.TempDir(), "results")
		grade(t, lmstest.Write(t, download), "--roster", roster, "--pairs", "--out", out)
		page := string(fixture.ReadTree(t, out)["students/quince-pat.html"])
		if at := strings.Index(page, "fp4711"); at >= 0 || !strings.Contains(page, "mousegrade mouse.zip --only") {
			t.Errorf("the page lacks a replay command, or has the partner's login at %d", at)
		}
	}
}

func TestOneSubmissionsReportTellsNothingOfTheRosterOrOfHiddenCases(t *testing.T) {
	fixture.NeedPython(t)
	work := lmstest.Write(t, fixture.Edited(t, fixture.Python, "mouse.py", "a - b * divide(a, b)", "divide(a, b)"))
	roster := fixture.WriteFile(t, "roster.csv", "Name,Login\nFay Pemberly,fp\nZoÃ« Other,zo\nRen\xe9 Zo\xc3\xab Other,ro\n")
	if text := mousegrade(t, work, "--roster", roster).want(t, 0, "the suite has a hole").stdout; strings.Contains(text, "Other") {
		t.Errorf("the report names another student:\n%s", text)
	}
	hidden := lmstest.Write(t, lmstest.Files{"interpreter/output.txtar": []byte("run big.mouse\n-- big.mouse --\n70001 ! $$\n-- big.want --\n70001\n")})
	if text := mousegrade(t, work, "--hidden", hidden, "--format=gradescope").want(t, 0).stdout; strings.Contains(text, "every scored case passed") {
		t.Error("a note tells that the hidden cases passed")
	}
}

func TestEverySourceFileInAnyLanguageNeedsAName(t *testing.T) {
	fixture.NeedPython(t)
	for file, want := range map[string]string{"mouse.py": "names", "mousegrade.yaml": ""} {
		files := fixture.Edited(t, fixture.Python, file, "Fay Pemberly", "")
		files["__init__.py"], files["notes.txt"], files["vendored/lib.py"] = nil, []byte("to do"), []byte("x = 1")
		if got := fixture.Losses(gradeOne(t, lmstest.Write(t, files))); got != want {
			t.Errorf("with no name in %s: lost %q, want %q", file, got, want)
		}
	}
}

func TestALateSecondAttemptIsFlagged(t *testing.T) {
	fixture.NeedPython(t)
	work := lmstest.Zip(fixture.ReadTree(t, fixture.Python))
	row := gradeOne(t, "--due", "2024-09-24 23:59 UTC", lmstest.Write(t, lmstest.Files{
		"Mouse_fay_attempt_2024-09-24-21-00-00_mouse.zip": work,
		"Mouse_fay_attempt_2024-09-25-09-00-00_mouse.zip": work,
	}))
	if row.Status != "late" || !strings.Contains(fmt.Sprint(row.Review), "an earlier one may have been on time") {
		t.Errorf("the status is %s, with the flags %v", row.Status, row.Review)
	}
}
