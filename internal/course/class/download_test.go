package class

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/mousegrade/mousegrade/internal/course/intake"
)

// Jane is on time, Zoë is late and Richard handed in nothing.
func TestDownloadsMeetTheirRosters(t *testing.T) {
	for list, files := range map[string][]string{
		"canvas.csv":      {"doejane_101_7_A.scala", "müstermannzoë_LATE_102_8_A.scala"},
		"moodle-de.csv":   {"Jane Doe_101_assignsubmission_file/A.scala", "Zoë Müstermann_102_assignsubmission_file/A.scala"},
		"blackboard.xls":  {"Mouse_jdoe_attempt_2026-10-02-23-59-30_A.scala", "Mouse_zmus_attempt_2026-10-03-00-00-00_A.scala"},
		"brightspace.csv": {"103-9 - Jane Doe - Oct 2, 2026 1159 PM/A.scala", "101-9 - Zoë Müstermann - Oct 3, 2026 1201 AM/A.scala"},
	} {
		dir := t.TempDir()
		for i, name := range files {
			path := filepath.Join(dir, name)
			if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile(path, fmt.Append(nil, "val a = ", i), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		d, err := intake.Read(dir, intake.Expect{Forms: []intake.Form{{Name: "scala", Files: []string{"A.scala"}}}})
		if err != nil {
			t.Fatal(err)
		}
		l, err := Enrol(d, Options{Roster: export(list), Due: "2026-10-02 23:59 America/Denver"})
		if err != nil {
			t.Fatal(err)
		}
		got := map[string]string{}
		for _, e := range l.Entries {
			got[e.Row.Student.Name] += fmt.Sprint(e.Row.Status, e.Row.Review)
		}
		if text := fmt.Sprint(got); text != "map[Jane Doe:graded[] Richard van Roe:missing[] Zoë Müstermann:late[]]" {
			t.Errorf("%s: %s", list, text)
		}
	}
}
