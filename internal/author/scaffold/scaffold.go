// Package scaffold writes the files that people start from, and the archive that students hand in.
package scaffold

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/lang"
)

//go:embed all:workflows assignment staged any-language.md
var templates embed.FS

// Files maps slash paths to content.
type Files map[string][]byte

var assignmentName = regexp.MustCompile(`^[\pL\pN][\pL\pN ._+-]*$`)

// Assignment returns a small working assignment.
func Assignment(name string) (Files, error) { return example("assignment", name) }

func example(template, name string) (Files, error) {
	if !assignmentName.MatchString(name) {
		return nil, fmt.Errorf("%q cannot name an assignment: use letters, digits, spaces and . _ + -", name)
	}
	files := Files{}
	err := files.add(templates, template, "")
	files["rubric.yaml"] = bytes.ReplaceAll(files["rubric.yaml"], []byte("ASSIGNMENT-NAME"), []byte(name))
	return files, err
}

// Layers returns the files of a built-in starter or of a template.
func Layers(layers ...lang.Layer) (Files, error) {
	files := Files{}
	for _, layer := range layers {
		if err := files.add(layer.FS, layer.From, layer.To); err != nil {
			return nil, err
		}
	}
	return files, nil
}

var notInFileName = regexp.MustCompile(`^\.+|[<>:"/\\|?*\x00-\x1f]`)

// FileName makes the name of an assignment fit to name a file.
func FileName(name string) string { return notInFileName.ReplaceAllString(name, "_") }

// add puts the files below from into the folder to. One that is already there is continued.
func (f Files) add(fsys fs.FS, from, to string) error {
	return fs.WalkDir(fsys, from, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(fsys, name)
		name = path.Join(to, strings.TrimSuffix(strings.TrimPrefix(name, from+"/"), ".tmpl"))
		f[name] = append(f[name], data...)
		return err
	})
}

// Write writes the files into dir. It never overwrites: it returns the names
// of the files that were there already.
func (f Files) Write(dir string) (kept []string, err error) {
	for _, name := range slices.Sorted(maps.Keys(f)) {
		target := filepath.Join(dir, filepath.FromSlash(name))
		if err := os.MkdirAll(filepath.Dir(target), 0o755); err != nil {
			return kept, err
		}
		mode := fs.FileMode(0o644)
		if bytes.HasPrefix(f[name], []byte("#!")) || bytes.HasPrefix(f[name], []byte("\x7fELF")) {
			mode = 0o755
		}
		file, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
		if errors.Is(err, fs.ErrExist) {
			kept = append(kept, name)
			continue
		} else if err != nil {
			return kept, err
		}
		_, err = file.Write(f[name])
		if err := errors.Join(err, file.Close()); err != nil {
			return kept, err
		}
	}
	return kept, nil
}
