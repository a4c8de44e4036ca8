package report

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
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
	out, err := openFolder(dir, false)
	if err == nil {
		out.unlock()
	}
	return err
}

// Save writes every report on r into dir, in place of those of an earlier run.
// The folder never holds reports of two runs, and other files in it are kept.
// If another Save is writing to dir, it waits. The notes are for the instructor,
// and end by saying which rows were held back from the import file.
func Save(dir string, r *Results) (notes []string, err error) {
	out, err := openFolder(dir, true)
	if err != nil {
		return nil, err
	}
	defer out.unlock()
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
	unlock  func()
}

// openFolder locks dir if it exists. With create, it makes dir first.
func openFolder(dir string, create bool) (*folder, error) {
	out := &folder{unlock: func() {}}
	if err := out.open(dir, create); err != nil {
		out.unlock()
		return nil, fmt.Errorf("cannot write the reports to %q: %w", dir, err)
	}
	return out, nil
}

func (out *folder) open(dir string, create bool) (err error) {
	if dir == "" {
		return errors.New("no folder is named")
	}
	if out.path, err = filepath.Abs(dir); err != nil {
		return err
	}
	if info, err := os.Stat(out.path); err != nil || !info.IsDir() {
		if err := checkWritable(out.path); err != nil || !create {
			return err
		}
		if err := os.MkdirAll(out.path, 0o777); err != nil {
			return err
		}
	}
	if out.path, err = filepath.EvalSymlinks(out.path); err != nil {
		return err
	}
	unlock, err := lockFolder(out.path)
	if err != nil {
		return fmt.Errorf("%s cannot be written: %w", out.path, cmp.Or(errors.Unwrap(err), err))
	}
	out.unlock = unlock
	if err := out.recover(); err != nil {
		return err
	}
	if out.written, err = readManifest(out.path); err != nil {
		return err
	}
	return out.checkOurs(reportEntries...)
}

// checkWritable tries the nearest folder above dir, which is yet to be made.
func checkWritable(dir string) error {
	for !exists(dir) && filepath.Dir(dir) != dir {
		dir = filepath.Dir(dir)
	}
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return fmt.Errorf("%s is not a folder", dir)
	}
	probe, err := os.MkdirTemp(dir, draftPrefix)
	if err != nil && !isAbsent(err) { // another run may have made dir, and exchanged it just then
		return fmt.Errorf("%s cannot be written: %w", dir, errors.Unwrap(err))
	}
	_ = os.Remove(probe) // or that run has cleared it away
	return nil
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
	full := tidy(r)
	full.Format = Format
	x := newExport(full)
	d, err := newDraft(out.path)
	if err != nil {
		return nil, err
	}
	defer d.discard()
	notes, err := d.addReports(full, redacted(r), x)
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
	if err := out.publish(d.path); err != nil {
		return nil, err
	}
	sheets, err := extendHandSheets(out.path, full)
	return slices.Concat(kept, x.notes, notes, sheets, x.closing), err
}

func (d *draft) addReports(full, public *Results, x *export) (notes []string, err error) {
	for i, h := range x.holds {
		full.Submissions[i].Held = h.String()
	}
	stems := fileStems(full)
	d.add(resultsFile, func(w io.Writer) error { return writeJSON(w, full) })
	d.add(gradesFile, func(w io.Writer) error { return writeGrades(w, public) })
	d.add(junitXML, func(w io.Writer) error { return writeJUnit(w, public) })
	d.add(classFile, func(w io.Writer) error { return writeClassPage(w, full, stems) })
	if x.name != "" {
		d.addText(x.name, string(x.data))
	}
	archive, write, notes := x.feedback(public)
	if archive != "" {
		d.add(archive, write)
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
