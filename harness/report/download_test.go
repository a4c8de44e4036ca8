package report_test

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/course/class"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/table"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

// These tests go from a download and a roster to the files for the LMS. No code
// runs: a submission is the text "worth N", and scores N.

func worth(points int) []byte { return fmt.Appendf(nil, "worth %d;", points) }

func zipWorth(points int) []byte { return lmstest.Zip(lmstest.Files{"main.txt": worth(points)}) }

type failer interface{ Fatal(...any) }

func must[T any](value T, err error) func(failer) T {
	return func(t failer) T {
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// saved is a folder of reports, and the notes of the run.
type saved struct {
	fs.FS
	notes string
}

func gradeDownload(t *testing.T, f failer, download lmstest.Files, roster, groups, due string) saved {
	dir := lmstest.Write(t, lmstest.Files{"all.zip": lmstest.Zip(download), "roster.csv": []byte(roster), "groups.csv": []byte(groups)})
	o := class.Options{Due: due}
	if roster != "" {
		o.Roster = filepath.Join(dir, "roster.csv")
	}
	if groups != "" {
		o.Groups = filepath.Join(dir, "groups.csv")
	}
	d := must(intake.Read(filepath.Join(dir, "all.zip"), intake.Expect{Forms: []intake.Form{{Name: "text", Files: []string{"main.txt"}}}}))(f)
	list := must(class.Enrol(d, o))(f)
	r := &report.Results{Assignment: report.Assignment{Title: "Mouse", Max: 100}, LMS: d.LMS, Roster: list.Roster, Notes: list.Notes}
	for _, e := range list.Entries {
		row, score := e.Row, 0.0
		if e.Work != nil {
			row.Sources = []report.Source{{Name: "main.txt", Text: e.Work.Files[0].Text}}
		}
		if row.Status == report.Graded {
			must(fmt.Sscanf(row.Sources[0].Text, "worth %g;", &score))(f)
		}
		row.Score, row.Max = &score, 100
		r.Submissions = append(r.Submissions, row)
	}
	notes := must(report.Save(filepath.Join(dir, "out"), r))(f)
	return saved{os.DirFS(filepath.Join(dir, "out")), strings.Join(append(r.Notes, notes...), "\n")}
}

// grades reads an import file as a map from one column to another.
func (s saved) grades(t failer, file, key, grade string) map[string]string {
	rows := must(csv.NewReader(bytes.NewReader(must(fs.ReadFile(s, file))(t))).ReadAll())(t)
	grades := map[string]string{}
	for _, row := range rows[1:] {
		if id := strings.TrimPrefix(row[slices.Index(rows[0], key)], "Participant "); id != "" {
			grades[id] = row[slices.Index(rows[0], grade)]
		}
	}
	return grades
}

func unzipped(t failer, data []byte) map[string]string {
	files, archive := map[string]string{}, must(zip.NewReader(bytes.NewReader(data), int64(len(data))))(t)
	for _, f := range archive.File {
		files[f.Name] = string(must(fs.ReadFile(archive, f.Name))(t))
	}
	return files
}

// feedback is empty if there is no archive.
func (s saved) feedback(t failer, lms string) map[string]string {
	data, err := fs.ReadFile(s, "feedback-"+lms+".zip")
	if err != nil {
		return nil
	}
	return unzipped(t, data)
}

// A pupil is the truth about one student of a generated class.
type pupil struct {
	id, name string
	unit     *unit
}

// A unit is a student or a group, and what it did.
type unit struct {
	id, name string // the id is a group's on Moodle
	members  []*pupil
	points   int
	fate     string
}

// deserves returns the right grade, or "" if none can be given yet.
func (u *unit) deserves() string {
	switch u.fate {
	case "on time", "extended":
		return strconv.Itoa(u.points)
	case "late", "absent":
		return "0"
	}
	return ""
}

func (u *unit) hasFiles() bool {
	return u.fate != "absent" && u.fate != "extended, absent" && u.fate != "not downloaded"
}

func drawClass(t *rapid.T, fates []string, inGroups bool) (pupils []*pupil, units []*unit) {
	students := lmstest.MadeUp(rapid.IntRange(2, 7).Draw(t, "size"), func(int, string) lmstest.Files { return nil }).Students
	groupIDs := rapid.Permutation([]int{501, 502, 503, 504, 505, 506, 507, 30, 31, 32, 33}).Draw(t, "group ids")
	for i, s := range students {
		p := &pupil{id: strconv.Itoa(501 + i), name: s.Name}
		if i == 0 || !inGroups || rapid.Bool().Draw(t, "new group") {
			u := &unit{id: p.id, name: p.name, points: 60 + i, fate: rapid.SampledFrom(fates).Draw(t, "fate")}
			if i == 0 {
				u.fate = "on time" // a download is never empty
			}
			if inGroups {
				names := []string{fmt.Sprint("Team ", i), fmt.Sprint("crew_", i+1), strings.Fields(s.Name)[1] + " and friends"}
				u.id, u.name = strconv.Itoa(groupIDs[i]), rapid.SampledFrom(names).Draw(t, "group name")
			}
			units = append(units, u)
		}
		p.unit = units[len(units)-1]
		p.unit.members, pupils = append(p.unit.members, p), append(pupils, p)
	}
	return pupils, units
}

// checkClasses tries a few classes, and many more in the long tests. Each is written to disk.
func checkClasses(t *testing.T, property func(*rapid.T)) {
	testkit.SeedProperties(t)
	checks := flag.Lookup("rapid.checks").Value
	usual := checks.String()
	defer func() { _ = checks.Set(usual) }() // it was valid before
	for _, count := range []string{"25", "400"} {
		t.Run(count, func(t *testing.T) {
			if count != "25" {
				testkit.Long(t)
			}
			if err := checks.Set(count); err != nil {
				t.Fatal(err)
			}
			rapid.Check(t, property)
		})
	}
}

// checkGrades demands that every exported grade is the right one and, if the
// run had all that it needs, that every grade which can be given is exported.
func checkGrades(t *rapid.T, out saved, got map[string]string, pupils []*pupil, informed bool) {
	exported := 0
	for _, p := range pupils {
		grade, ok := got[p.id]
		if want := p.unit.deserves(); (ok || informed) && grade != want {
			t.Fatalf("%s (%s, in %q) gets %q, and deserves %q\n%s", p.name, p.unit.fate, p.unit.name, grade, want, out.notes)
		}
		if ok {
			exported++
		}
	}
	if exported != len(got) {
		t.Fatalf("grades go to ids that are nobody's: %v", got)
	}
	if closing := fmt.Sprintf(": %d of %d rows.", len(pupils)-exported, len(pupils)); informed && !strings.Contains(out.notes, closing) {
		t.Fatalf("the notes lack %q:\n%s", closing, out.notes)
	}
}

// checkReaders demands that a page holds the work of everyone who will see it.
func checkReaders(t *rapid.T, entry, page string, readers []*pupil) {
	for _, p := range readers {
		if !strings.Contains(page, string(worth(p.unit.points))) || p.unit.deserves() == "" {
			t.Fatalf("%s would show %s (%s) the wrong page", entry, p.name, p.unit.fate)
		}
	}
}

func TestGeneratedCanvasClasses(t *testing.T) {
	checkClasses(t, func(rt *rapid.T) {
		inGroups, withGroups := rapid.Bool().Draw(rt, "in groups"), rapid.Bool().Draw(rt, "groups file")
		pupils, units := drawClass(rt, []string{"on time", "late", "absent"}, inGroups)
		book, groups := [][]string{{"Student", "ID", "SIS Login ID", "Section", "Mouse (7)"}}, [][]string{{"name", "canvas_user_id", "group_name"}}
		for _, p := range pupils {
			book, groups = append(book, []string{p.name, p.id, "", "A", ""}), append(groups, []string{p.name, p.id, p.unit.name})
		}
		download, owners := lmstest.Files{}, map[string]*unit{}
		for i, u := range units {
			ids := fmt.Sprint(rapid.SampledFrom(u.members).Draw(rt, "representative").id, "_", 90000+i)
			label := strings.ToLower(strings.ReplaceAll(u.name, " ", "")) + map[string]string{"late": "_LATE"}[u.fate]
			if u.hasFiles() {
				download[label+"_"+ids+"_mouse.zip"], owners[ids] = zipWorth(u.points), u
			}
		}
		if !inGroups || !withGroups {
			groups = nil
		}
		out := gradeDownload(t, rt, download, table.Format(book, ',', false), table.Format(groups, ',', false), "")
		checkGrades(rt, out, out.grades(rt, "import-canvas.csv", "ID", "Mouse (7)"), pupils, !inGroups || withGroups)

		entries := out.feedback(rt, "canvas")
		for name, data := range entries {
			numbers := slices.DeleteFunc(strings.Split(name, "_"), func(s string) bool { return strings.Trim(s, "0123456789") != "" })
			u := owners[strings.Join(numbers[:2], "_")]
			if u == nil {
				rt.Fatalf("Canvas would ignore %s", name)
			}
			checkReaders(rt, name, unzipped(rt, []byte(data))["feedback.html"], u.members)
		}
		if len(entries) != len(download) {
			rt.Fatalf("%d of %d submissions get feedback\n%s", len(entries), len(download), out.notes)
		}
	})
}

func TestGeneratedMoodleClasses(t *testing.T) {
	const early, after, until = "Thursday, 1 October 2026, 9:00 AM", "Sunday, 4 October 2026, 9:00 AM", " - Extension granted until: Monday, 5 October 2026, 11:59 PM"
	records := map[string][2]string{ // the status, and when the work came
		"on time":          {"Submitted for grading", early},
		"not downloaded":   {"Submitted for grading", early},
		"draft":            {"Draft (not submitted)", early},
		"late":             {"Submitted for grading - 1 day 9 hours late", after},
		"extended":         {"Submitted for grading" + until, after},
		"absent":           {"No submission - Assignment is overdue by: 2 days", "-"},
		"extended, absent": {"No submission" + until, "-"},
	}
	checkClasses(t, func(rt *rapid.T) {
		inGroups := rapid.Bool().Draw(rt, "in groups")
		pupils, units := drawClass(rt, slices.Sorted(maps.Keys(records)), inGroups)
		sheet := [][]string{{"Identifier", "Full name", "Status", "Group", "Grade", "Maximum grade", "Last modified (submission)", "Last modified (grade)"}}
		for _, p := range pupils {
			sheet = append(sheet, []string{"Participant " + p.id, p.name, records[p.unit.fate][0], p.unit.name, "", "100", records[p.unit.fate][1], "-"})
		}
		for i := 0; i < len(sheet) && !inGroups; i++ {
			sheet[i] = slices.Delete(sheet[i], 3, 4)
		}
		if inGroups && rapid.IntRange(0, 3).Draw(rt, "worksheet") == 0 {
			sheet = nil
		}
		download := lmstest.Files{}
		for _, u := range units {
			if u.hasFiles() {
				download[strings.ReplaceAll(u.name, "_", " ")+"_"+u.id+"_assignsubmission_file/mouse.zip"] = zipWorth(u.points)
			}
		}
		out := gradeDownload(t, rt, download, table.Format(sheet, ',', false), "", rapid.SampledFrom([]string{"", "2026-10-02 Europe/Oslo"}).Draw(rt, "due"))
		checkGrades(rt, out, out.grades(rt, "import-moodle.csv", "Identifier", "Grade"), pupils, sheet != nil)

		entries := out.feedback(rt, "moodle")
		for name, page := range entries {
			parts := strings.SplitN(name, "_", 5)
			// One version of Moodle reads the id as a participant's, and another as a group's.
			readers := slices.DeleteFunc(slices.Clone(pupils), func(p *pupil) bool { return p.id != parts[1] && p.unit.id != parts[1] })
			if len(readers) == 0 || parts[2]+"_"+parts[3] != "assignsubmission_file" {
				rt.Fatalf("Moodle would ignore %s", name)
			}
			checkReaders(rt, name, page, readers)
		}
		due := slices.DeleteFunc(slices.Clone(units), func(u *unit) bool { return !u.hasFiles() || u.deserves() == "" })
		if named := strings.Contains(out.notes, "Hand out"); sheet != nil && (len(entries) < len(due)) != named || !inGroups && named {
			rt.Fatalf("%d of %d submissions get feedback\n%s", len(entries), len(due), out.notes)
		}
	})
}

func TestNoZeroWhileWorkIsMatchedWithNobody(t *testing.T) {
	out := gradeDownload(t, t, lmstest.Files{"al.zip": zipWorth(70), "final-version.zip": zipWorth(80)}, "Login\nal\nbea\n", "", "")
	if got := out.grades(t, "import-roster.csv", "Login", "Mouse"); got["al"] != "70" || got["bea"] != "" || !strings.Contains(out.notes, "matched with nobody (final-version)") {
		t.Errorf("got %v\n%s", got, out.notes)
	}
}

func TestBlackboardInAnotherLanguage(t *testing.T) {
	for _, titles := range []string{`"Apellidos","Nombre","Nombre de usuario","ID de estudiante"`, `"Soyadı","Ad","Kullanıcı Adı","Öğrenci No"`} {
		const column, al = `"Mouse [Toplam: 100 Puan] |88"`, `"Alder","Al","al","0071"`
		out := gradeDownload(t, t, lmstest.Files{"Mouse_al_intento_2026-10-01-09-00-00_mouse.zip": zipWorth(70)},
			titles+`,"Son",`+column+"\n"+al+`,"2026-10-01",""`+"\n", "", "")
		if got := textfile.Decode(must(fs.ReadFile(out, "import-blackboard.csv"))(t)); got != titles+","+column+"\n"+al+`,"70"`+"\n" {
			t.Errorf("got\n%s", got)
		}
	}
}

func TestBrightspaceIDsAndTimes(t *testing.T) {
	out := gradeDownload(t, t, lmstest.Files{
		"5-90 - B0041_Al_Alder_Oct 1, 2026 905 AM_mouse.zip": zipWorth(70),
		"6-90 - B0042_Al_Alder_Oct 8, 2026 905 AM_mouse.zip": zipWorth(80),
	}, "OrgDefinedId,Last Name,First Name,Mouse Points Grade,End-of-Line Indicator\n#B0041,Alder,Al,,#\n#B0042,Alder,Al,,#\n", "", "2026-10-02 Z")
	if got := fmt.Sprint(out.grades(t, "import-brightspace.csv", "OrgDefinedId", "Mouse Points Grade")); got != "map[#B0041:70 #B0042:0]" {
		t.Error(got)
	}
}

func TestNamesStayWholeInTheImportFile(t *testing.T) {
	const names = "Лиса Примерова,7"
	legacy := func(text string) string { return string(must(textfile.Encode(text, "cp1251"))(t)) }
	for _, c := range []struct{ roster, file, want string }{
		{legacy("Name,ID\n" + names + "\n"), "import-roster.csv", legacy("Name,ID,Mouse\n" + names + ",70\n")},
		{string(lmstest.Workbook([][]string{{"Name", "ID"}, strings.Split(names, ",")})), "import-roster.csv", "\ufeffName,ID,Mouse\n" + names + ",70\n"},
		{legacy("Student,ID,Section,Mouse (1)\n" + names + ",A,\n"), "import-canvas.csv", "Student,ID,Section,Mouse (1)\n" + names + ",A,70\n"},
	} {
		out := gradeDownload(t, t, lmstest.Files{"7/main.txt": worth(70), "8/main.txt": worth(1)}, c.roster, "", "")
		if got := string(must(fs.ReadFile(out, c.file))(t)); got != c.want || strings.HasPrefix(c.roster, "PK") == strings.Contains(out.notes, "windows-1251") {
			t.Errorf("got %q, want %q\n%s", got, c.want, out.notes)
		}
	}
}
