package bundle

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"time"

	"github.com/mousegrade/mousegrade/internal/course/intake"
)

// A tree maps slash paths to what a bundle holds there.
type tree map[string]entry

// An entry is a file or an empty folder.
type entry struct {
	data               []byte
	executable, folder bool
	order              int // as in intake.File
}

// addFiles puts files below folder, with all that a build can depend on.
func (t tree) addFiles(folder string, files []intake.File) {
	for _, f := range files {
		t[path.Join(folder, f.Name)] = entry{data: f.Data(), executable: f.Executable, folder: f.Folder, order: f.Order}
	}
}

func (e entry) mode() fs.FileMode {
	switch {
	case e.folder:
		return fs.ModeDir | 0o755
	case e.executable:
		return 0o755
	}
	return 0o644
}

// modified counts from a fixed date, so that equal input gives equal bytes. A zip knows only even seconds.
func (e entry) modified() time.Time {
	return time.Date(2000, time.January, 1, 0, 0, 2*e.order, 0, time.UTC)
}

// pathIn returns the name of the entry in an archive, below top.
func (e entry) pathIn(top, name string) string {
	if e.folder {
		return path.Join(top, name) + "/"
	}
	return path.Join(top, name)
}

func (t tree) names() []string { return slices.Sorted(maps.Keys(t)) }

// zip puts every entry below top, which may be empty.
func (t tree) zip(top string) ([]byte, error) {
	var buf bytes.Buffer
	z := zip.NewWriter(&buf)
	for _, name := range t.names() {
		e := t[name]
		header := &zip.FileHeader{Name: e.pathIn(top, name), Method: zip.Deflate, Modified: e.modified()}
		header.SetMode(e.mode())
		w, err := z.CreateHeader(header)
		if err == nil {
			_, err = w.Write(e.data)
		}
		if err != nil {
			return nil, err
		}
	}
	err := z.Close()
	return buf.Bytes(), err
}

// tar puts every entry below top.
func (t tree) tar(top string) ([]byte, error) {
	var buf bytes.Buffer
	w := tar.NewWriter(&buf)
	for _, name := range t.names() {
		e := t[name]
		err := w.WriteHeader(&tar.Header{Name: e.pathIn(top, name), Size: int64(len(e.data)), Mode: int64(e.mode().Perm()), ModTime: e.modified()})
		if err == nil {
			_, err = w.Write(e.data)
		}
		if err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return buf.Bytes(), err
}

// write fills a new or empty folder. Any other could hold a file that is no longer meant for students.
func (t tree) write(dir string) error {
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return errors.New("the folder is there already, and is not empty")
	}
	for name, e := range t {
		target := filepath.Join(dir, filepath.FromSlash(name))
		err := os.MkdirAll(filepath.Dir(target), 0o755)
		if err == nil {
			err = os.WriteFile(target, e.data, e.mode())
		}
		if err != nil {
			return err
		}
	}
	return nil
}
