package intake

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestCanvasNamesWithThreeNumbers(t *testing.T) {
	for names, want := range map[string]string{ // each submission's name, user, attachment and file
		"crew_3_720_88001_mouse.zip":                                "crew_3 720 88001 mouse.zip",
		"crew_03_720_88001_mouse.zip":                               "crew_03 720 88001 mouse.zip",
		"crew_3_LATE_720_88001_mouse.zip":                           "crew_3 720 88001 mouse.zip",
		"crew_301_720_88001_mouse.zip crew_302_721_88002_mouse.zip": "crew_301 720 88001 mouse.zip, crew_302 721 88002 mouse.zip",
		"crew_301_720_88001_mouse.zip solo_755_88002_mouse.zip":     "crew_301 720 88001 mouse.zip, solo 755 88002 mouse.zip",
		"quill_720_88001_2_mouse.zip":                               "quill 720 88001 2_mouse.zip",
		"quill_41_900_20261002_mouse.zip thistle_42_901_mouse.zip":  "quill 41 900 20261002_mouse.zip, thistle 42 901 mouse.zip",
		"crew_3_720_text.html thistle_742_88002_mouse.zip":          "crew_3 720  , thistle 742 88002 mouse.zip",
		"quill_720_88001_text.html thistle_742_88002_mouse.zip":     "quill 720 88001 text.html, thistle 742 88002 mouse.zip",
	} {
		all := files{}
		for name := range strings.FieldsSeq(names) {
			all = join(all, zipped(name, work(name)))
		}
		var got []string
		for _, s := range readFolder(t, all).Submissions {
			file := s.CanvasAttachment()
			got = append(got, fmt.Sprint(s.Name, " ", s.Students[0].ID, " ", file.ID, " ", file.Name))
			if file.Name == "mouse.zip" {
				wantSaid(t, names, "", s.Packaging...)
			}
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: got %q", names, got)
		}
	}
}

func TestBrightspaceNamesWithAnID(t *testing.T) {
	d := readFolder(t, zipped("812-4410 - B0042_Ada_van_Quill_Nov 3, 2026 1105 AM_mouse.zip", work("ada")))
	s := only(t, d)
	if d.LMS != "brightspace" || s.Students[0] != (Student{Name: "Ada van Quill", ID: "B0042"}) || !s.Submitted.Equal(time.Date(2026, 11, 3, 11, 5, 0, 0, time.UTC)) {
		t.Errorf("got %q, %+v at %v", d.LMS, s.Students, s.Submitted)
	}
	wantSaid(t, "packaging", "", s.Packaging...)
}

func TestMoodlesDefaultGroupHasNoID(t *testing.T) {
	d := readFolder(t, zipped("Default group_assignsubmission_file/mouse.zip", work("a")), zipped("Crew 3_8_assignsubmission_file/mouse.zip", work("b")))
	if got := fmt.Sprintf("%s %v %v", d.LMS, d.Submissions[0].Students, d.Submissions[1].Students); got != "moodle [{Crew 3 8  }] [{Default group   }]" {
		t.Error(got)
	}
}
