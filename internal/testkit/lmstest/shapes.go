package lmstest

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"time"
)

// Entries returns the entries of the download.
func (c Class) Entries(shape Shape) Files {
	archive := cmp.Or(c.Archive, "mouse.zip")
	entries := Files{}
	metadata := []byte("---\n")
	for i, s := range c.Students {
		s = s.filled(i)
		maps.Copy(entries, s.entries(shape, archive))
		if s.Mess&Resubmitted != 0 && (shape == Blackboard || shape == Brightspace) {
			maps.Copy(entries, s.earlier().entries(shape, archive))
		}
		metadata = append(metadata, s.metadata()...)
		if i == 1 {
			metadata = append(metadata, "...\n"...) // a YAML parser stops here
		}
	}
	switch shape {
	case Brightspace:
		entries["index.html"] = []byte("<html></html>")
	case Gradescope:
		entries["submission_metadata.yml"] = metadata
		return Under("assignment_777_export/", entries)
	}
	return entries
}

// earlier is a broken attempt from September 9, which sorts after the 24th as text.
func (s Student) earlier() Student {
	files := Files{}
	for name := range s.Files {
		files[name] = []byte("an earlier attempt\n")
	}
	s.Files, s.Submitted = files, s.Submitted.AddDate(0, 0, -15)
	return s
}

func (s Student) entries(shape Shape, archive string) Files {
	switch shape {
	case Canvas:
		return s.canvas(archive)
	case Moodle:
		return Under(s.Name+"_"+s.ID+"_assignsubmission_file/", s.uploads(archive))
	case Blackboard:
		stem := "Project_1 Mouse_" + s.Login + "_attempt_" + s.Submitted.Format("2006-01-02-15-04-05")
		files := Under(stem+"_", s.uploads(archive))
		files[stem+".txt"] = fmt.Appendf(nil, "Name: %s (%s)\r\nAssignment: Project_1 Mouse\r\n", s.Name, s.Login)
		return files
	case Brightspace:
		return Under(s.ID+"-555 - "+s.Name+" - "+s.Submitted.Format("Jan 2, 2006 304 PM")+"/", s.uploads(archive))
	case Gradescope:
		return Under("submission_9"+s.ID+"/", s.saved())
	case Folders:
		return Under(s.Slug()+"/", s.Files)
	case Zips:
		return Files{s.Slug() + ".zip": s.zipped()}
	case FolderZips:
		return Files{s.Slug() + "/" + archive: s.zipped()}
	}
	panic("lmstest: unknown shape " + shape)
}

func (s Student) canvas(archive string) Files {
	who := s.NameIn(Canvas)
	if s.Late {
		who += "_LATE"
	}
	files, uploads := Files{}, s.uploads(archive)
	for i, name := range slices.Sorted(maps.Keys(uploads)) {
		shown := name
		if ext := path.Ext(name); s.Mess&Resubmitted != 0 {
			shown = strings.TrimSuffix(name, ext) + "-1" + ext
		}
		files[fmt.Sprintf("%s_%s_8%s%d_%s", who, s.ID, s.ID, i, shown)] = uploads[name]
	}
	return files
}

func (s Student) metadata() string {
	return fmt.Sprintf("submission_9%s:\n  :submitters:\n  - :name: %q\n    :sid: '%s'\n    :email: %s\n  :created_at: %s Z\n  :score: 0.0\n",
		s.ID, s.Name, s.ID, s.Email, s.Submitted.Format(time.DateTime+".000000000"))
}
