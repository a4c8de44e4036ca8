package report

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

const (
	manifestFile   = ".mousegrade-files.json"
	manifestFormat = 1
)

// A manifest records what a run wrote. Nothing else is ever deleted.
type manifest struct {
	Format  int               `json:"format"`
	Entries []string          `json:"entries"` // of the folder itself
	Digests map[string]string `json:"sha256"`  // of each file, by its path with slashes
}

func readManifest(dir string) (manifest, error) {
	var m manifest
	data, err := os.ReadFile(filepath.Join(dir, manifestFile))
	if isAbsent(err) {
		return m, nil
	}
	if err != nil {
		return m, err
	}
	if json.Unmarshal(data, &m) != nil || m.Format != manifestFormat {
		return m, fmt.Errorf("its %s is damaged or from a newer mousegrade: choose another folder", manifestFile)
	}
	return m, nil
}

func (m manifest) owns(entry string) bool { return slices.Contains(m.Entries, entry) }

func digestOf(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

// A draft is a new set of reports, built out of sight.
type draft struct {
	path  string
	root  *os.Root
	files manifest
	err   error // the first
}

// newDraft builds within dir, so that the files get its group and file system.
func newDraft(dir string) (*draft, error) {
	d := &draft{
		path:  filepath.Join(dir, draftPrefix+rand.Text()),
		files: manifest{Format: manifestFormat, Digests: map[string]string{}},
	}
	err := os.Mkdir(d.path, 0o777)
	if err == nil {
		d.root, err = os.OpenRoot(d.path)
	}
	return d, err
}

func (d *draft) add(name string, write func(io.Writer) error) {
	if d.err != nil {
		return
	}
	var b bytes.Buffer
	if d.err = write(&b); d.err == nil {
		d.err = d.store(name, b.Bytes())
	}
	d.files.Digests[name] = digestOf(b.Bytes())
	if entry, _, _ := strings.Cut(name, "/"); !d.files.owns(entry) {
		d.files.Entries = append(d.files.Entries, entry)
	}
}

func (d *draft) addText(name, text string) {
	d.add(name, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

func (d *draft) store(name string, data []byte) error {
	if err := d.root.MkdirAll(path.Dir(name), 0o777); err != nil {
		return err
	}
	f, err := d.root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	if err == nil && path.Dir(name) == "." {
		err = f.Sync() // the grades must outlast a power cut; the thousands of pages can be made again
	}
	return errors.Join(err, f.Close())
}

// seal adds the manifest. Windows cannot move a folder that is open.
func (d *draft) seal() error {
	data, err := json.Marshal(d.files)
	if err != nil {
		return err
	}
	return errors.Join(d.store(manifestFile, data), d.root.Close())
}

// discard removes a draft that was not published. What it leaves, the next run clears.
func (d *draft) discard() {
	_ = d.root.Close()
	_ = os.RemoveAll(d.path)
}

// carryOver gives the draft each file that the instructor changed, or put among
// the reports, since the last run.
func (out *folder) carryOver(d *draft) (notes []string, err error) {
	err = filepath.WalkDir(out.path, func(file string, e fs.DirEntry, err error) error {
		if file == out.path {
			return err
		}
		rel, _ := filepath.Rel(out.path, file)
		name := filepath.ToSlash(rel)
		entry, _, _ := strings.Cut(name, "/")
		switch ours := out.written.owns(entry); {
		case !ours && e.IsDir():
			return fs.SkipDir
		case !ours || err != nil || e.IsDir():
			return err
		}
		if e.Type().IsRegular() {
			if data, err := os.ReadFile(file); err == nil && digestOf(data) == out.written.Digests[name] {
				return nil
			}
		}
		kept := out.freeName(d, name)
		if kept != name {
			notes = append(notes, fmt.Sprintf("%s was changed after it was written; your version is kept as %s", name, kept))
		}
		return d.adopt(file, kept)
	})
	return notes, err
}

func (out *folder) freeName(d *draft, name string) string {
	ext := path.Ext(name)
	free := name
	for i := 1; exists(filepath.Join(d.path, free)) || free != name && exists(filepath.Join(out.path, free)); i++ {
		free = fmt.Sprintf("%s.kept-%d%s", strings.TrimSuffix(name, ext), i, ext)
	}
	return free
}

// adopt links file into the draft, or copies it where there are no links.
func (d *draft) adopt(file, name string) error {
	if err := d.root.MkdirAll(path.Dir(name), 0o777); err != nil {
		return err
	}
	if os.Link(file, filepath.Join(d.path, name)) == nil {
		return nil
	}
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	return d.store(name, data)
}
