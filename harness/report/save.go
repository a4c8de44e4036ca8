package report

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
)

// The entries of a report folder, besides the LMS's import file.
const (
	resultsFile = "results.json"
	gradesFile  = "grades.csv"
	junitXML    = "junit.xml"
	classFile   = "index.html"
	studentsDir = "students"
	sourcesDir  = "sources"
)

var reportEntries = []string{resultsFile, gradesFile, junitXML, classFile, studentsDir, sourcesDir}

// CheckDir tells, before any grading, whether Save would refuse dir. It also
// clears up after a Save that was killed, so call it before reading files there.
func CheckDir(dir string) error {
	_, err := openFolder(dir)
	return err
}

// Save writes every report on r into dir, in place of those of an earlier run.
// The folder never holds reports of two runs, and other files in it are kept.
// The notes are for the instructor.
func Save(dir string, r *Results) (notes []string, err error) {
	out, err := openFolder(dir)
	if err != nil {
		return nil, err
	}
	notes, err = out.save(r)
	if err != nil {
		return nil, fmt.Errorf("cannot write the reports to %s: %w", dir, err)
	}
	return notes, nil
}

// A folder is where reports go.
type folder struct {
	path    string   // absolute, and free of links if it exists
	written manifest // by the last run
}

func openFolder(dir string) (*folder, error) {
	out, err := inspectFolder(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot write the reports to %q: %w", dir, err)
	}
	return out, nil
}

func inspectFolder(dir string) (*folder, error) {
	if dir == "" {
		return nil, errors.New("no folder is named")
	}
	abs, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if err := checkWritable(abs); err != nil {
		return nil, err
	}
	out := &folder{path: abs}
	if !exists(abs) {
		return out, nil
	}
	if out.path, err = filepath.EvalSymlinks(abs); err != nil {
		return nil, err
	}
	if err := out.recover(); err != nil {
		return nil, err
	}
	if out.written, err = readManifest(out.path); err != nil {
		return nil, err
	}
	return out, out.checkOurs(reportEntries...)
}

// checkWritable tries dir or, if it is yet to be made, the nearest folder above it.
func checkWritable(dir string) error {
	for !exists(dir) && filepath.Dir(dir) != dir {
		dir = filepath.Dir(dir)
	}
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return fmt.Errorf("%s is not a folder", dir)
	}
	probe, err := os.MkdirTemp(dir, draftPrefix)
	if err != nil {
		return fmt.Errorf("%s cannot be written: %w", dir, errors.Unwrap(err))
	}
	return os.Remove(probe)
}

func (out *folder) checkOurs(names ...string) error {
	for _, name := range names {
		if exists(filepath.Join(out.path, name)) && !out.written.owns(name) {
			return fmt.Errorf("mousegrade did not write its %s and will not replace it: move that away, or choose another folder", name)
		}
	}
	return nil
}

func (out *folder) save(r *Results) ([]string, error) {
	if err := os.MkdirAll(out.path, 0o777); err != nil {
		return nil, err
	}
	d, err := newDraft(out.path)
	if err != nil {
		return nil, err
	}
	defer d.discard()
	notes, err := d.addReports(r)
	if err != nil {
		return nil, err
	}
	if err := out.checkOurs(d.files.Entries...); err != nil {
		return nil, err
	}
	kept, err := out.carryOver(d)
	if err != nil {
		return nil, err
	}
	if err := d.seal(); err != nil {
		return nil, err
	}
	return append(notes, kept...), out.publish(d.path)
}

func (d *draft) addReports(r *Results) (notes []string, err error) {
	full, public := tidy(r), redacted(r)
	full.Format = Format
	stems := fileStems(full)
	d.add(resultsFile, func(w io.Writer) error { return writeJSON(w, full) })
	d.add(gradesFile, func(w io.Writer) error { return writeGrades(w, public) })
	d.add(junitXML, func(w io.Writer) error { return writeJUnit(w, public) })
	d.add(classFile, func(w io.Writer) error { return writeClassPage(w, full, stems) })
	name, data, notes := gradebook(public)
	if name != "" {
		d.addText(name, string(data))
	}
	for i, stem := range stems {
		s := &public.Submissions[i]
		d.add(pagePath(stem), func(w io.Writer) error { return writeStudentPage(w, public.Assignment, s) })
		names := namer{}
		for _, source := range s.Sources {
			d.addText(path.Join(sourcesDir, stem, names.file(source.Name)), source.Text)
		}
	}
	return notes, d.err
}

func pagePath(stem string) string { return studentsDir + "/" + stem + ".html" }

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func isAbsent(err error) bool { return errors.Is(err, fs.ErrNotExist) }
