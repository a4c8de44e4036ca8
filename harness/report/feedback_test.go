package report

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"strings"
	"testing"
)

// canvasPair is a group of two who handed in a file of the given name.
func canvasPair(file string) *Results {
	r := classOf(flawed("ada"), flawed("bo"))
	r.LMS = "canvas"
	for i, id := range []string{"41", "42"} {
		s := &r.Submissions[i]
		s.Student.ID, s.Group, s.Upload = id, "Crew_7", Upload{Owner: "41", ID: "900", Name: file}
		s.Notes = append(s.Notes, "private to "+id)
		s.Overrides = []Override{{Kind: "extension", Change: "late work accepted", Reason: "in hospital"}}
	}
	return r
}

func TestCanvasFeedbackOpensUnderTheUploadsName(t *testing.T) {
	for file, want := range map[string][2]string{"mouse.ZIP": {".zip", "PK"}, "Lexer.scala": {".txt", "Crew_7: 79/100"}, "notes.html": {".html", "<!doctype"}} {
		dir := t.TempDir()
		mustSave(t, dir, canvasPair(file))
		data := []byte(filesIn(t, dir)["feedback-canvas.zip"])
		archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
		if err != nil || len(archive.File) != 1 {
			t.Fatalf("%s: %v", file, err)
		}
		content, err := fs.ReadFile(archive, "for-Crew-7_41_900_feedback"+want[0])
		if err != nil || !strings.HasPrefix(string(content), want[1]) {
			t.Errorf("%s: got %.40q, %v", file, content, err)
		}
		mustLack(t, string(content), "private to", "in hospital", "zed-twin")
	}
}

func TestAGroupGetsFeedbackOnlyIfItIsTrueOfAll(t *testing.T) {
	for want, change := range map[string]func(*Submission){
		"ada, bo: the members of the group have different results": func(s *Submission) { *s = losing(*s, 1, digitBug) },
		"ada: Canvas could copy the grade":                         func(s *Submission) { s.Review = []Flag{{Kind: "draft"}} },
	} {
		r, dir := canvasPair("mouse.zip"), t.TempDir()
		change(&r.Submissions[1])
		mustHold(t, strings.Join(mustSave(t, dir, r), "\n"), want)
		if _, written := filesIn(t, dir)["feedback-canvas.zip"]; written {
			t.Errorf("%s: there is an archive", want)
		}
	}
}
