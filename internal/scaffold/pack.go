package scaffold

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/internal/adapter/scala"
	"github.com/mousegrade/mousegrade/internal/intake"
	"github.com/mousegrade/mousegrade/internal/names"
	"github.com/mousegrade/mousegrade/internal/rubric"
)

// A Package is an archive to hand in.
type Package struct {
	Zip      []byte
	Files    []string
	Warnings []string // what could cost points
}

// Pack zips just the files that the rubric asks for or allows.
func Pack(work *intake.Submission, r *rubric.Rubric) (*Package, error) {
	if err := checkComplete(work, r.Expect.Forms); err != nil {
		return nil, err
	}
	p := &Package{Warnings: slices.Clone(work.Review)}
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	for _, f := range work.Files {
		if !f.Expected && !f.Allowed {
			if mayBeNeeded(f) {
				p.Warnings = append(p.Warnings, f.Name+" is left out, since the archive may hold no other files. If your code needs it, move that into a file that is handed in.")
			}
			continue
		}
		if points := r.Penalties["names"]; points != nil && names.Required(f) {
			if found := names.Find(f.Name, f.Text); len(found.Names) == 0 {
				p.Warnings = append(p.Warnings, fmt.Sprintf("%s has no name in a comment, which costs %s points. Write yours after \"Student(s) Name(s):\".", f.Name, points.RatString()))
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
func mayBeNeeded(f intake.File) bool {
	supplied, err := fs.ReadFile(scala.Supplied(), f.Name)
	switch {
	case err == nil:
		return string(supplied) != f.Text
	case strings.Contains(f.Name, "/") || strings.HasSuffix(f.Name, "_test.go"):
		return false
	}
	return path.Ext(f.Name) != ".mouse"
}
