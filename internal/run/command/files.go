package command

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/command/project"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

const (
	maxProductBytes = 1 << 30
	maxProducts     = 100_000

	// productAge is the age of all that a build writes. Every source is older.
	productAge = 365 * 24 * time.Hour
)

// Times count from sourceTime, so that make does the same work in every run.
var sourceTime = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)

// A file is a source, or a product of the build.
type file struct {
	Name       string // with slashes
	Data       []byte
	Tail       tail // what follows Data
	Executable bool
	Folder     bool          // it is an empty folder
	Link       string        // if it is set, the file is a symbolic link to this
	Age        time.Duration // how long after sourceTime it was modified
}

// sources gives the files that a build starts from.
//
// They keep the order of their modification times. Where times are equal, as after
// a checkout, nothing shows that a target of make is up to date, so it is made older.
func sources(all []intake.File, extra []project.File) (files []file) {
	targets := project.MakeTargets(texts(all))
	for _, f := range all {
		if isOwnJar(f, all) || isSupport(f.Name) {
			continue
		}
		age := time.Duration(4*f.Order+2) * time.Second
		if targets[f.Name] {
			age -= 2 * time.Second
		}
		// Archives do not keep modes reliably.
		isScript := strings.HasPrefix(f.Text, "#!") || path.Ext(f.Name) == ".sh"
		files = append(files, file{Name: f.Name, Data: withInterpreter(f.Data()), Executable: isScript || f.Executable, Folder: f.Folder, Age: age})
	}
	for _, f := range extra {
		files = append(files, file{Name: f.Name, Data: []byte(f.Text)})
	}
	return files
}

var interpreterLine = regexp.MustCompile(`\A#! ?(/\S+)[ \t]*\n`)

// withInterpreter lets PATH decide, if a script's first line names a known tool at a place where this machine has none.
func withInterpreter(script []byte) []byte {
	match := interpreterLine.FindSubmatch(script)
	if match == nil || familyOf(string(match[1])) == "" {
		return script
	}
	if _, err := os.Stat(string(match[1])); err == nil {
		return script
	}
	return append([]byte("#!/usr/bin/env "+path.Base(string(match[1]))+"\n"), script[len(match[0]):]...)
}

// unpack makes a scratch folder that holds files.
func unpack(files []file) (dir string, remove func(), err error) {
	if dir, remove, err = sandbox.Scratch(); err != nil {
		return "", nil, err
	}
	// Links come last, so that nothing is written through one.
	for _, links := range []bool{false, true} {
		for _, f := range files {
			if links != (f.Link != "") {
				continue
			}
			if err := f.write(dir); err != nil {
				remove()
				return "", nil, err
			}
		}
	}
	return dir, remove, nil
}

func (f file) reader() io.Reader { return io.MultiReader(bytes.NewReader(f.Data), f.Tail.reader()) }

func (f file) write(dir string) error {
	if !filepath.IsLocal(f.Name) {
		return fmt.Errorf("%q is not a file name within a folder", f.Name)
	}
	path, mode := filepath.Join(dir, filepath.FromSlash(f.Name)), os.FileMode(0o644)
	if f.Executable {
		mode = 0o755
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	switch {
	case f.Folder:
		return os.MkdirAll(path, 0o755)
	case f.Link != "":
		return os.Symlink(f.Link, path)
	}
	if err := worker.WriteFile(path, f.reader(), mode); err != nil {
		return err
	}
	return os.Chtimes(path, sourceTime.Add(f.Age), sourceTime.Add(f.Age))
}

// collect reads what a build has left in dir, apart from the folders in discard. p may be nil.
func collect(dir string, discard []string, p *pack) (files []file, err error) {
	var sizes []int64
	room := int64(maxProductBytes)
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if slices.Contains(discard, name) || isScratch(name) {
			if entry.IsDir() {
				return fs.SkipDir
			}
			return nil
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		f, ok := product(dir, name, info)
		if !ok {
			return nil
		}
		if room -= info.Size(); room < 0 || len(files) == maxProducts {
			return fmt.Errorf("the build leaves more than %d files or %d MiB", maxProducts, maxProductBytes>>20)
		}
		files, sizes = append(files, f), append(sizes, info.Size())
		return nil
	})
	for i := 0; err == nil && i < len(files); i++ {
		if f := &files[i]; !f.Folder && f.Link == "" {
			f.Data, err = sandbox.ReadFile(dir, f.Name, sizes[i])
			f.Data = relocate(f.Data, dir)
			err = errors.Join(err, p.take(f))
		}
	}
	return files, err
}

// isScratch reports whether name is something that tools keep in the home folder, which a build's folder also is.
func isScratch(name string) bool { return name == ".cache" || name == ".config/go" }

// product describes one entry of a built folder. A link is kept if it leads to
// something inside the folder, and then leads straight there.
func product(dir, name string, info fs.FileInfo) (f file, keep bool) {
	place := filepath.Join(dir, filepath.FromSlash(name))
	switch f.Name = name; {
	case info.IsDir():
		entries, err := os.ReadDir(place)
		f.Folder = true
		return f, err == nil && len(entries) == 0 && name != "."
	case info.Mode()&fs.ModeSymlink != 0:
		target, err := filepath.EvalSymlinks(place)
		if err != nil || !strings.HasPrefix(target, dir+string(os.PathSeparator)) {
			return f, false
		}
		if to, err := os.Stat(target); err == nil {
			f.Executable = to.Mode().IsRegular() && to.Mode()&0o100 != 0
		}
		f.Link, err = filepath.Rel(filepath.Dir(place), target)
		return f, err == nil
	}
	f.Executable = info.Mode()&0o100 != 0 || runtime.GOOS == "windows" && path.Ext(name) == ".exe"
	f.Age = min(info.ModTime().Sub(sourceTime), productAge)
	return f, info.Mode().IsRegular()
}

// relocate takes the build's folder out of a script that the build wrote, since
// cases run in another. That one is their working folder.
func relocate(data []byte, dir string) []byte {
	if len(data) < 2 || string(data[:2]) != "#!" || slices.Contains(data, 0) {
		return data
	}
	return []byte(strings.ReplaceAll(string(data), dir, "."))
}

// madeFiles gives the files that a build wrote, each with the start of its text.
func madeFiles(files []file) (made []project.File, err error) {
	const enough = 64 << 10
	for _, f := range files {
		if f.Age != productAge {
			continue
		}
		text, err := io.ReadAll(io.LimitReader(f.reader(), enough))
		if err != nil {
			return nil, err
		}
		made = append(made, project.File{Name: f.Name, Text: string(text), Executable: f.Executable})
	}
	return made, nil
}

func hasProgram(files []file, name string) bool {
	name = path.Clean(name)
	return slices.ContainsFunc(files, func(f file) bool {
		return f.Executable && (f.Name == name || runtime.GOOS == "windows" && f.Name == name+".exe")
	})
}
