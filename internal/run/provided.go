package run

import (
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

const maxProvided = 64 << 20 // bytes

// ReadProvided reads the instructor's files that are laid over each submission.
func ReadProvided(dir string) (files []intake.File, err error) {
	folder, room := os.DirFS(dir), int64(maxProvided)
	err = fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == ".git":
			return fs.SkipDir
		case entry.IsDir():
			return nil
		}
		info, err := fs.Stat(folder, name)
		if err != nil {
			return err
		}
		if room -= info.Size(); room < 0 || !info.Mode().IsRegular() {
			return fmt.Errorf("%s is not a regular file, or passes the limit of %d MiB in all", name, maxProvided>>20)
		}
		data, err := fs.ReadFile(folder, name)
		file := intake.File{Name: name, Raw: string(data), Allowed: true, Executable: info.Mode()&0o100 != 0}
		if text := textfile.Decode(data); !strings.ContainsRune(text, 0) {
			file.Text = text
		}
		files = append(files, file)
		return err
	})
	return files, err
}

// overlay returns a submission's files with the provided ones in place of any of the
// same name. They count as the newest, so that make rebuilds what depends on them.
func overlay(own, provided []intake.File) []intake.File {
	if len(provided) == 0 {
		return own
	}
	newest := 0
	files := slices.DeleteFunc(slices.Clone(own), func(f intake.File) bool {
		newest = max(newest, f.Order)
		return slices.ContainsFunc(provided, func(p intake.File) bool {
			return strings.EqualFold(p.Name, f.Name) || strings.HasPrefix(p.Name, f.Name+"/") || strings.HasPrefix(f.Name, p.Name+"/")
		})
	})
	for _, f := range provided {
		f.Order = newest + 1
		files = append(files, f)
	}
	slices.SortFunc(files, func(a, b intake.File) int { return strings.Compare(a.Name, b.Name) })
	return files
}
