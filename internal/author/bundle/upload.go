package bundle

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// copyUpload copies a folder with its times, modes and links. Unlike os.CopyFS,
// it takes names that are not UTF-8, which an unpacked zip from Windows can have.
func copyUpload(from, to string) error {
	return filepath.WalkDir(from, func(name string, found fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		rel, err := filepath.Rel(from, name)
		if err != nil {
			return err
		}
		target := filepath.Join(to, rel)
		switch {
		case found.IsDir():
			return os.Mkdir(target, 0o700)
		case found.Type().IsRegular():
			return copyFile(name, target)
		}
		// Intake follows no link and opens no special file, but it tells the student of each.
		return os.Symlink("nothing", target)
	})
}

func copyFile(from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	info, err := source.Stat()
	if err != nil {
		return err
	}
	target, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600|info.Mode()&0o100)
	if err != nil {
		return err
	}
	_, err = io.Copy(target, source)
	return errors.Join(err, target.Close(), os.Chtimes(to, info.ModTime(), info.ModTime()))
}
