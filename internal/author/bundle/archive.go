package bundle

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"io/fs"
	"maps"
	"path"
	"slices"
	"time"
)

// packed is the time of every entry, so that equal input gives equal bytes.
var packed = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

func modeOf(name string) fs.FileMode {
	if slices.Contains([]string{binaryName, "setup.sh", "run_autograder", "driver.sh"}, name) {
		return 0o755
	}
	return 0o644
}

func (t tree) zip() ([]byte, error) {
	var buf bytes.Buffer
	z := zip.NewWriter(&buf)
	for _, name := range slices.Sorted(maps.Keys(t)) {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: packed}
		header.SetMode(modeOf(name))
		w, err := z.CreateHeader(header)
		if err == nil {
			_, err = w.Write(t[name])
		}
		if err != nil {
			return nil, err
		}
	}
	err := z.Close()
	return buf.Bytes(), err
}

// tar puts every file below folder.
func (t tree) tar(folder string) ([]byte, error) {
	var buf bytes.Buffer
	w := tar.NewWriter(&buf)
	for _, name := range slices.Sorted(maps.Keys(t)) {
		err := w.WriteHeader(&tar.Header{
			Name: path.Join(folder, name), Size: int64(len(t[name])), Mode: int64(modeOf(name)), ModTime: packed,
		})
		if err == nil {
			_, err = w.Write(t[name])
		}
		if err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return buf.Bytes(), err
}
