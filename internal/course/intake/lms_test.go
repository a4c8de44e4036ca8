package intake

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

func madeUp(n int) lmstest.Class {
	return lmstest.MadeUp(n, func(_ int, name string) files { return work(name) })
}

func TestEveryShapeGivesTheCleanFiles(t *testing.T) {
	for _, shape := range slices.Concat(lmstest.Systems, []lmstest.Shape{lmstest.Folders, lmstest.Zips, lmstest.FolderZips}) {
		t.Run(string(shape), func(t *testing.T) {
			sizes := []int{30}
			if slices.Contains(lmstest.Systems, shape) {
				sizes = append(sizes, 1)
			}
			for _, size := range sizes {
				class := madeUp(size)
				d := mustRead(t, class.Dir(t, shape), mouse)
				checkClass(t, d, class, shape)
				for _, packed := range []*Download{mustRead(t, class.Zip(t, shape), mouse), readFile(t, "all.tgz", tarGz(class.Entries(shape)), mouse)} {
					if !reflect.DeepEqual(d, packed) {
						t.Errorf("packed and unpacked differ:\n%+v\n%+v", packed, d)
					}
				}
			}
		})
	}
}

func checkClass(t *testing.T, d *Download, class lmstest.Class, shape lmstest.Shape) {
	t.Helper()
	if !d.Class || len(d.Submissions) != len(class.Students) || slices.Contains(lmstest.Systems, shape) != (d.LMS == string(shape)) {
		t.Fatalf("class %v, LMS %q, rows %q", d.Class, d.LMS, rows(d))
	}
	for _, student := range class.Students {
		i := slices.IndexFunc(d.Submissions, func(s Submission) bool { return s.Name == student.NameIn(shape) })
		if i < 0 {
			t.Fatalf("no %s in %s", student.NameIn(shape), rows(d))
		}
		s := d.Submissions[i]
		wantFiles(t, s, student.Files)
		wantSaid(t, s.Name, "", slices.Concat(s.Packaging, s.Review)...)
		want := map[lmstest.Shape][]Student{
			lmstest.Canvas:      {{Name: s.Name, ID: student.ID}},
			lmstest.Moodle:      {{Name: student.Name, ID: student.ID}},
			lmstest.Blackboard:  {{Name: student.Name, Login: student.Login}},
			lmstest.Brightspace: {{Name: student.Name}},
			lmstest.Gradescope:  {{Name: student.Name, ID: student.ID, Email: student.Email}},
		}[shape]
		if !slices.Equal(s.Students, want) {
			t.Errorf("students %+v, want %+v", s.Students, want)
		}
		local := shape == lmstest.Blackboard || shape == lmstest.Brightspace
		if dated := local || shape == lmstest.Gradescope; s.Local != local || dated != s.Submitted.Equal(student.Submitted) {
			t.Errorf("%s: submitted %v, local %v", s.Name, s.Submitted, s.Local)
		}
		if local && student.Mess&lmstest.Resubmitted != 0 {
			wantSaid(t, s.Name, "Earlier:", s.Notes...)
		}
	}
}

func TestFilesUploadedOneByOne(t *testing.T) {
	want := join(work("ada"), texts("Token.scala", "t"))
	class := lmstest.Class{Students: []lmstest.Student{{Name: "Ada Quill", Files: want, Mess: lmstest.Loose | lmstest.Resubmitted}}}
	for _, shape := range lmstest.Systems {
		s := only(t, mustRead(t, class.Zip(t, shape), mouse))
		wantFiles(t, s, want)
		if (len(s.Packaging) == 0) != (shape == lmstest.Gradescope) {
			t.Errorf("%s: packaging %q", shape, s.Packaging)
		}
		wantSaid(t, "no archive asked for", "", only(t, mustRead(t, class.Zip(t, shape), Expect{Forms: mouse.Forms})).Packaging...)
	}
}

func TestEntryNames(t *testing.T) {
	for _, c := range []struct {
		entry, lms, name string
		student          Student
		late             bool
	}{
		{"quillada_LATE_41_900_mouse.zip", "canvas", "quillada", Student{Name: "quillada", ID: "41"}, true},
		{"van_müllerzoë_41_900_mouse-7.zip", "canvas", "van_müllerzoë", Student{Name: "van_müllerzoë", ID: "41"}, false},
		{"LATE_anon_aB3xZ_900_mouse.zip", "canvas", "anon-aB3xZ", Student{}, true},
		{"anon_41_900_mouse.zip", "canvas", "anon-41", Student{ID: "41"}, false},
		{"Ada O'Quill_41_assignsubmission_file_/mouse.zip", "moodle", "oquill-ada", Student{Name: "Ada O'Quill", ID: "41"}, false},
		{"Ada Quill_41_assignsubmission_file_mouse.zip", "moodle", "quill-ada", Student{Name: "Ada Quill", ID: "41"}, false},
		{"Participant_41_assignsubmission_file/mouse.zip", "moodle", "participant-41", Student{ID: "41"}, false},
		{"Tarea_1_aquill_intento_2024-09-24-21-26-00_mouse.zip", "blackboard", "aquill", Student{Login: "aquill"}, false},
		{"41-5 - Ada Quill-Fern - Sep 24, 2024 926 PM - mouse.zip", "brightspace", "quill-fern-ada", Student{Name: "Ada Quill-Fern"}, false},
	} {
		d := readFile(t, "all.zip", pack(zipped(c.entry, work("ada"))), mouse)
		s := only(t, d)
		if d.LMS != c.lms || s.Name != c.name || !slices.Equal(s.Students, []Student{c.student}) || s.Late != c.late {
			t.Errorf("%s: got %q, %q, %+v, late %v", c.entry, d.LMS, s.Name, s.Students, s.Late)
		}
		wantFiles(t, s, work("ada"))
		wantSaid(t, c.entry, "", s.Packaging...)
	}
}

func TestCanvasOddities(t *testing.T) {
	d := readFolder(t,
		zipped("quillada_1_99_mouse.zip", work("old")), zipped("quillada_1_100_mouse-1.zip", work("ada")), texts("quillada_1_101_readme.txt", ""),
		zipped("quillada_2_200_final.zip", work("namesake")), texts("typist_3_text.html", "<p>", "writer_4_400_essay.pdf", "%PDF"),
		zipped("by-mail.zip", work("mail")))
	if rows(d) != "by-mail quillada-1 quillada-2 typist writer" {
		t.Fatal(rows(d))
	}
	s := d.Submissions
	wantSaid(t, "added by hand", "has no id", s[0].Review...)
	wantFiles(t, s[1], work("ada"))
	wantSaid(t, "readme beside the archive", "", s[1].Packaging...)
	wantSaid(t, "earlier", "quillada_1_99_mouse.zip", s[1].Notes...)
	wantSaid(t, "name", "final.zip", s[2].Packaging...)
	wantSaid(t, "typed", "only text", s[3].Problem)
	wantSaid(t, "essay", "None of the expected", s[4].Review...)
}

func TestBlackboardUsernamesWithUnderscores(t *testing.T) {
	const when = "_attempt_2024-09-24-21-26-00"
	if d := readFolder(t, zipped("HW_1_a_quill"+when+"_mouse.zip", work("a")), zipped("HW_1_bo"+when+"_mouse.zip", work("b"))); rows(d) != "a_quill bo" {
		t.Error(rows(d))
	}
	s := only(t, readFolder(t, zipped("HW_a_quill"+when+"_mouse.zip", work("a")), texts("HW_a_quill"+when+".txt", "Nombre: Ada Quill (a_quill)\r\n")))
	if want := (Student{Name: "Ada Quill", Login: "a_quill"}); s.Students[0] != want {
		t.Errorf("got %+v", s.Students)
	}
}

func TestAttempts(t *testing.T) {
	const first, second = "1-5 - Ada Quill - Sep 24, 2024 1159 AM/", "1-6 - Ada Quill - Sep 24, 2024 1201 PM/"
	s := only(t, readFolder(t, under(first, join(work("ada"), texts("Lexer.scala", "old"))), files{second + "Lexer.scala": work("ada")["Lexer.scala"]}))
	wantFiles(t, s, work("ada"))
	wantSaid(t, "joined", "taken from earlier", s.Review...)

	s = only(t, readFolder(t, zipped(first+"mouse.zip", work("ada")), texts(second+"mouse.zip", "PK")))
	wantSaid(t, "corrupt", "corrupt", s.Problem)
	wantSaid(t, "corrupt", "an earlier one", s.Review...)

	s = only(t, readFolder(t, zipped("1-5 - Ada Quill - 24 févr. 2024 2126/mouse.zip", work("ada"))))
	wantSaid(t, "date", "not understood", s.Review...)

	for _, text := range []string{"Sep 24, 2024 926 PM", "Sept. 24, 2024 9_26 p.m.", "24 September, 2024 2126", "2024-09-24 21h26"} {
		if got := brightspaceTime(text); !got.Equal(time.Date(2024, 9, 24, 21, 26, 0, 0, time.UTC)) {
			t.Errorf("%s: got %v", text, got)
		}
	}
}

func TestGradescopeMetadata(t *testing.T) {
	metadata := strings.Join([]string{
		"---", "submission_1:", "  :submitters:", "  - :name: Ada Quill", "    :sid: 0017", "  - :name: Bo Thistle", "    :sid: ",
		"  :created_at: &1 2024-09-24 21:26:00.5 -07:00", "  :results:", "    output: |+", "      submission_2:", "", "...",
		"submission_3:", "  :submitters:", "  - :name: Cy Marrow", "  :history:", "  - :created_at: 2020-01-01 00:00:00 Z",
	}, "\r\n")
	d := readFolder(t, under("submission_1/", work("ada")), under("submission_2/", work("x")), texts(gradescopeMetadata, metadata))
	if rows(d) != "marrow-cy quill-ada submission_2" {
		t.Fatal(rows(d))
	}
	cy, ada := d.Submissions[0], d.Submissions[1]
	wantSaid(t, "no folder", "not in the download", cy.Problem)
	wantSaid(t, "no metadata", "does not say who", d.Submissions[2].Review...)
	if !slices.Equal(ada.Students, []Student{{Name: "Ada Quill", ID: "0017"}, {Name: "Bo Thistle"}}) ||
		!ada.Submitted.Equal(time.Date(2024, 9, 25, 4, 26, 0, 5e8, time.UTC)) || !cy.Submitted.IsZero() {
		t.Errorf("got %+v at %v, and %v", ada.Students, ada.Submitted, cy.Submitted)
	}
}
