package report

import (
	"archive/zip"
	"cmp"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/internal/course/roster"
)

// Canvas and Moodle each take one zip of feedback, and tell from the ids in an
// entry's name whose it is. A wrong id shows one student's work to another, so a
// page is left out wherever its id could mean someone else.
//
// Canvas (Assignment#infer_comment_context_from_filename) takes the first two
// numbers between underscores as the user and one of that user's attachments. It
// shows the file under that attachment's name, to the user's whole group.
//
// Moodle (assignfeedback_file_zip_importer) takes the number after the first
// underscore as a participant. If groups hand in, newer versions take it as a group.

// A delivery is one entry of the archive.
type delivery struct {
	to   Upload
	rows []int // of all who will see it
}

// feedback returns the archive's name and a function that writes it. The name is
// empty if there is nothing to deliver. r must be redacted.
func (x *export) feedback(r *Results) (name string, write func(io.Writer) error, notes []string) {
	if x.book == nil || x.book.LMS != roster.Moodle && (x.book.LMS != roster.Canvas || r.LMS != roster.Canvas) {
		return "", nil, nil
	}
	var ready []delivery
	left := newTally()
	for _, d := range x.deliveries(r) {
		why := x.obstacle(r, d)
		if why == "" && !slices.ContainsFunc(d.rows, x.isHeld) {
			ready = append(ready, d)
			continue
		}
		for _, i := range d.rows {
			if !x.isHeld(i) { // the closing lines name those who are
				left.add(cmp.Or(why, "another member of the group is held back"), oneLine(r.Submissions[i].Name))
			}
		}
	}
	for _, line := range left.lines() {
		notes = append(notes, "Hand out the page from "+studentsDir+"/ yourself for "+line+".")
	}
	if len(ready) == 0 {
		return "", nil, notes
	}
	return "feedback-" + x.book.LMS + ".zip", func(w io.Writer) error { return x.writeFeedback(w, r, ready) }, notes
}

func (x *export) isHeld(row int) bool { return x.holds[row].why != "" }

// deliveries puts together the rows that the LMS reaches by one entry.
func (x *export) deliveries(r *Results) (all []delivery) {
	place := map[string]int{}
	for i := range r.Submissions {
		s := &r.Submissions[i]
		if s.Status == Missing {
			continue
		}
		to := s.Upload
		if x.book.LMS == roster.Moodle && r.LMS != roster.Moodle {
			to = Upload{}
		}
		if x.book.LMS == roster.Moodle && to.Owner == "" && !x.book.HasGroups() {
			to.Owner = x.book.idOf(x.book.rowOf(s))
		}
		if at, seen := place[to.Owner]; seen && to.Owner != "" {
			all[at].rows = append(all[at].rows, i)
			continue
		}
		place[to.Owner] = len(all)
		all = append(all, delivery{to, []int{i}})
	}
	return all
}

// obstacle says why a delivery cannot go into the archive, or "".
func (x *export) obstacle(r *Results, d delivery) string {
	var seats []int
	for _, i := range d.rows {
		seats = append(seats, x.book.rowOf(&r.Submissions[i]))
	}
	seat := x.book.rowWithID(d.to.Owner)
	first := &r.Submissions[d.rows[0]]
	switch {
	case d.to.Owner == "":
		return "the download has no entry by which the LMS would take it"
	case seat > 0 && !slices.Contains(seats, seat), seat == 0 && x.book.LMS == roster.Canvas:
		return "the LMS could take the entry's id for another student's"
	case slices.ContainsFunc(d.rows, func(i int) bool { return !sameResult(first, &r.Submissions[i]) }):
		return "the members of the group have different results"
	}
	return ""
}

func sameResult(a, b *Submission) bool {
	return a.Status == b.Status && a.scoreText() == b.scoreText() && a.Group == b.Group &&
		slices.EqualFunc(a.Items, b.Items, func(x, y Item) bool { return x.Score == y.Score }) &&
		slices.EqualFunc(a.Penalties, b.Penalties, func(x, y Penalty) bool { return x.ID == y.ID })
}

// page returns the row to show. A group's has nothing that is one member's own, such as an override's reason.
func (d delivery) page(r *Results) *Submission {
	s := r.Submissions[d.rows[0]]
	if s.Group == "" || s.Upload.Owner == "" {
		return &s
	}
	s.Name, s.Student, s.Overrides = s.Group, Student{}, nil
	s.Notes = slices.DeleteFunc(slices.Clone(s.Notes), func(note string) bool {
		return slices.ContainsFunc(d.rows, func(i int) bool { return !slices.Contains(r.Submissions[i].Notes, note) })
	})
	return &s
}

func (x *export) writeFeedback(w io.Writer, r *Results, ready []delivery) error {
	archive := zip.NewWriter(w)
	for _, d := range ready {
		s := d.page(r)
		// Underscores and digits in the label could be read as ids.
		label := strings.Trim(strings.ReplaceAll(portableName(s.Name), "_", "-"), "-")
		name := fmt.Sprintf("for-%s_%s_assignsubmission_file_feedback.html", label, d.to.Owner)
		write := func(w io.Writer) error { return writeStudentPage(w, r.Assignment, s) }
		if x.book.LMS == roster.Canvas {
			var ext string
			ext, write = likeAttachment(d.to.Name, write, func(w io.Writer) error {
				return writeText(w, &Results{Assignment: r.Assignment, Submissions: []Submission{*s}}, false)
			})
			name = fmt.Sprintf("for-%s_%s_%s_feedback%s", label, d.to.Owner, d.to.ID, ext)
		}
		if err := addToZip(archive, name, write); err != nil {
			return err
		}
	}
	return archive.Close()
}

// likeAttachment chooses the form of the feedback, since it has to open under the name of the student's own file.
func likeAttachment(name string, page, text func(io.Writer) error) (ext string, write func(io.Writer) error) {
	switch strings.ToLower(path.Ext(name)) {
	case ".html", ".htm":
		return ".html", page
	case ".zip", ".jar", ".7z", ".rar", ".tar", ".gz", ".tgz", ".bz2", ".xz":
		return ".zip", func(w io.Writer) error {
			inner := zip.NewWriter(w)
			return cmp.Or(addToZip(inner, "feedback.html", page), inner.Close())
		}
	}
	return ".txt", text
}

// addToZip gives every entry one time, so that the same results make the same archive.
func addToZip(archive *zip.Writer, name string, write func(io.Writer) error) error {
	header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Date(2000, time.January, 1, 12, 0, 0, 0, time.UTC)}
	header.SetMode(0o644)
	w, err := archive.CreateHeader(header)
	if err != nil {
		return err
	}
	return write(w)
}
