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

	"github.com/mousegrade/mousegrade"
	"github.com/mousegrade/mousegrade/internal/adapter/scala"
)

// A name that ends in .tmpl loses that ending, which keeps Go and git from acting on the file here.
//
//go:embed all:starters all:workflows assignment
var templates embed.FS

// Files maps slash paths to content.
type Files map[string][]byte

// Languages lists the languages that have a starter.
func Languages() []string { return []string{"scala", "go"} }

// Hosts lists the git hosts that have a workflow.
func Hosts() []string { return []string{"github", "gitlab"} }

// Starter returns the Mouse starter in a language, with the CI workflow for host unless that is empty.
func Starter(language, host string) (Files, error) {
	if !slices.Contains(Languages(), language) {
		return nil, fmt.Errorf("--lang is %s", strings.Join(Languages(), " or "))
	}
	if host != "" && !slices.Contains(Hosts(), host) {
		return nil, fmt.Errorf("--ci is %s", strings.Join(Hosts(), " or "))
	}
	files := Files{}
	err := errors.Join(files.add(templates, "starters/common", ""), files.add(templates, "starters/"+language, ""))
	if host != "" {
		err = errors.Join(err, files.add(templates, "workflows/"+host, ""))
	}
	if language == "scala" {
		return files, errors.Join(err, files.add(scala.Supplied(), ".", ""))
	}
	if self, err := os.Executable(); err == nil { // for go test, in case the grader is not on PATH
		files[".mousegrade-path"] = []byte(self + "\n")
	}
	return files, errors.Join(err, files.add(mousegrade.Files, "harness/stage", "supplied/harness/stage"))
}

var assignmentName = regexp.MustCompile(`^[\pL\pN][\pL\pN ._+-]*$`)

// Assignment returns a small working assignment.
func Assignment(name string) (Files, error) {
	if !assignmentName.MatchString(name) {
		return nil, fmt.Errorf("%q cannot name an assignment: use letters, digits, spaces and . _ + -", name)
	}
	files := Files{}
	err := files.add(templates, "assignment", "")
	files["rubric.yaml"] = bytes.ReplaceAll(files["rubric.yaml"], []byte("ASSIGNMENT-NAME"), []byte(name))
	return files, err
}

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
		file, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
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
