package explore

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/files/atomicfile"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// CheckSave tells, before any work is done, whether cases can be added at path.
func CheckSave(path string) error {
	_, err := readScript(path)
	return err
}

// readScript returns the script at path, which is empty if there is none yet.
func readScript(path string) (*txtar.Archive, error) {
	if !suite.IsScript(filepath.Base(path)) {
		return nil, fmt.Errorf("%s is not the name of a script, such as found.txtar", path)
	}
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	text := textfile.Decode(data)
	if strings.TrimSpace(text) == "" {
		return &txtar.Archive{}, nil
	}
	if err := checkScript(path, data); err != nil {
		return nil, fmt.Errorf("cases cannot be added to a script that does not load: %w", err)
	}
	return txtar.Parse([]byte(text)), nil
}

// checkScript loads a script without its suite, so the cases that it needs may be missing.
func checkScript(path string, text []byte) error {
	_, err := load(filepath.Base(path), text, filepath.Dir(path))
	if errors.Is(err, suite.ErrNoSuchCase) {
		return nil
	}
	return err
}

// Save adds the findings to the script at path, after the cases that it holds,
// and returns how many of them it did not hold yet.
func Save(path string, findings []Finding) (added int, err error) {
	archive, err := readScript(path)
	if err != nil {
		return 0, err
	}
	heading := "# Found by mousegrade explore.\n"
	if len(archive.Comment) > 0 {
		heading = "\n" + heading + "hint\nneeds\n" // the settings above are not meant for these
	}
	for _, f := range findings {
		if slices.ContainsFunc(archive.Files, func(held txtar.File) bool { return held.Name == f.script.files[0].Name }) {
			continue
		}
		line := f.script.command
		if f.Advisory {
			line += " # advisory"
		}
		archive.Comment = slices.Concat(archive.Comment, []byte(heading+line+"\n")) // append would write over the files
		archive.Files = append(archive.Files, f.script.files...)
		heading = ""
		added++
	}
	if added == 0 {
		return 0, nil
	}
	text := txtar.Format(archive)
	if err := checkScript(path, text); err != nil {
		return 0, err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return 0, err
	}
	return added, atomicfile.Write(path, text)
}
