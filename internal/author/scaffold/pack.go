package scaffold

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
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
	r := a.Rubric
	if err := checkComplete(work, r.Expect.Forms); err != nil {
		return nil, err
	}
	p := &Package{Warnings: slices.Clone(work.Review)}
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	for _, f := range work.Files {
		if !f.Expected && !f.Allowed {
			if mayBeNeeded(f, a) {
				p.Warnings = append(p.Warnings, f.Name+" is left out, since the archive may hold no other files. If your code needs it, move that into a file that is handed in.")
			}
			continue
		}
		if points := r.Penalties["names"]; points != nil && a.Names.Required(f) {
			if found := a.Names.Find(f.Name, f.Text); len(found.Names) == 0 {
				p.Warnings = append(p.Warnings, fmt.Sprintf("%s has no name in a comment, which costs %s points. Write yours after %q.",
					f.Name, points.RatString(), cmp.Or(a.Reference.NameLabel, "Author:")))
			} else if found.Unsure != "" {
				p.Warnings = append(p.Warnings, f.Name+" may lack your name: "+found.Unsure)
			}
		}
		w, err := archive.CreateHeader(&zip.FileHeader{Name: f.Name, Method: zip.Deflate, Modified: time.Now()})
		if err == nil {
			_, err = io.WriteString(w, f.Text)
		}
		if err != nil {
			return nil, err
		}
		p.Files = append(p.Files, f.Name)
	}
	err := archive.Close()
	p.Zip = buffer.Bytes()
	return p, err
}

func checkComplete(work *intake.Submission, forms []intake.Form) error {
	form := forms[max(0, slices.IndexFunc(forms, func(f intake.Form) bool { return f.Name == work.Form }))]
	missing := slices.DeleteFunc(slices.Clone(form.Files), func(name string) bool {
		return slices.ContainsFunc(work.Files, func(f intake.File) bool { return f.Name == name })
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
