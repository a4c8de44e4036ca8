package scaffold

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/course/intake"
)

// A Package is an archive to hand in.
type Package struct {
	Zip      []byte
	Files    []string
	Warnings []string // what could cost points
}

// Pack zips just the files that the rubric asks for or allows.
func Pack(work *intake.Submission, a *assignment.Assignment) (*Package, error) {
	if err := checkComplete(work, a.Rubric.Expect); err != nil {
		return nil, err
	}
	p := &Package{Warnings: slices.Clone(work.Review)}
	if work.Missed != "" {
		p.Warnings = append(p.Warnings, "The assignment asks for "+work.Missed+". Sources with other names are graded, but count as a packaging fault.")
	}
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	files := work.Tree()
	newest := 0
	for _, f := range files {
		newest = max(newest, f.Order)
	}
	now := time.Now()
	for _, f := range files {
		switch {
		case !f.Expected && slices.ContainsFunc(a.Provided, func(p intake.File) bool { return strings.EqualFold(p.Name, f.Name) }):
			continue // the grader has its own
		case !f.Expected && !f.Allowed && !f.Folder:
			if mayBeNeeded(f, a) {
				p.Warnings = append(p.Warnings, f.Name+" is left out, since the archive may hold no other files. If your code needs it, move that into a file that is handed in.")
			}
			continue
		}
		if warning := nameWarning(f, a); warning != "" {
			p.Warnings = append(p.Warnings, warning)
		}
		// The times keep their order, in the even seconds that a zip knows.
		if err := addToZip(archive, f, now.Add(time.Duration(f.Order-newest)*2*time.Second)); err != nil {
			return nil, err
		}
		if !f.Folder {
			p.Files = append(p.Files, f.Name)
		}
	}
	err := archive.Close()
	p.Zip = buffer.Bytes()
	return p, err
}

func addToZip(archive *zip.Writer, f intake.File, modified time.Time) error {
	header := &zip.FileHeader{Name: f.Name, Method: zip.Deflate, Modified: modified}
	switch {
	case f.Folder:
		header.Name += "/"
		header.SetMode(fs.ModeDir | 0o755)
	case f.Executable:
		header.SetMode(0o755)
	default:
		header.SetMode(0o644)
	}
	w, err := archive.CreateHeader(header)
	if err == nil {
		_, err = w.Write(f.Data())
	}
	return err
}

// nameWarning is empty unless f could cost the penalty for names.
func nameWarning(f intake.File, a *assignment.Assignment) string {
	points := a.Rubric.Penalties["names"]
	if points == nil || f.Text == "" && (f.Folder || f.Raw != "") || !a.Names.Required(f) {
		return ""
	}
	switch found := a.Names.Find(f.Name, f.Text); {
	case len(found.Names) == 0:
		return fmt.Sprintf("%s has no name in a comment, which costs %s points. Write yours after %q.", f.Name, points.RatString(), nameLabel(a))
	case found.Unsure != "":
		return f.Name + " may lack your name: " + found.Unsure
	}
	return ""
}

func checkComplete(work *intake.Submission, expect intake.Expect) error {
	i := slices.IndexFunc(expect.Forms, func(f intake.Form) bool { return f.Name == work.Form })
	if i < 0 {
		return fmt.Errorf("the folder has none of the files that the archive must hold: %s", expect.Describe())
	}
	files := work.Tree()
	missing := slices.DeleteFunc(slices.Clone(expect.Forms[i].Files), func(name string) bool {
		// Work that has this form without a manifest is a project that needs none.
		return name == intake.ManifestName || slices.ContainsFunc(files, func(f intake.File) bool { return f.Name == name })
	})
	if len(missing) > 0 {
		return fmt.Errorf("the archive must hold %s, which the folder lacks", strings.Join(missing, " and "))
	}
	return nil
}

// mayBeNeeded picks out code beside the expected files that is the student's own.
func mayBeNeeded(f intake.File, a *assignment.Assignment) bool {
	if a.Reference.Supplied != nil {
		if supplied, err := fs.ReadFile(a.Reference.Supplied, f.Name); err == nil {
			return string(supplied) != f.Text
		}
	}
	return !strings.Contains(f.Name, "/") && !strings.HasSuffix(f.Name, "_test.go") && !a.Names.IsCourseProgram(f.Name)
}
