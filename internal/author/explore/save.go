package explore

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing/fstest"

	"golang.org/x/tools/txtar"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/files/atomicfile"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// A Script is a file to which findings are added as cases.
type Script struct {
	Path     string
	Pipeline adapter.Pipeline
	FoundBy  string // the command, for a comment above the new cases
}

// An Addition is a case for a Script.
type Addition struct {
	suite.Listing
	Name    string
	Comment string // for the end of its line; it may be empty
}

// Addition names the finding so that the same program always gets the same name.
func (f Finding) Addition() Addition {
	a := Addition{Listing: f.Listing, Name: strings.TrimPrefix(string(f.Op), "stage ") + "-" + cache.Key(string(f.Op), f.Source, f.Input)[:8]}
	if f.Advisory {
		a.Comment = "advisory"
	}
	return a
}

// Check tells, before any work is done, whether cases can be added.
func (s Script) Check() error {
	_, err := s.read()
	return err
}

// read returns an empty archive if there is no script yet.
func (s Script) read() (*txtar.Archive, error) {
	if !suite.IsScript(filepath.Base(s.Path)) {
		return nil, fmt.Errorf("%s is not the name of a script, such as found.txtar", s.Path)
	}
	data, err := os.ReadFile(s.Path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	text := textfile.Decode(data)
	if strings.TrimSpace(text) == "" {
		return &txtar.Archive{}, nil
	}
	if err := s.load(data); err != nil {
		return nil, fmt.Errorf("cases cannot be added to a script that does not load: %w", err)
	}
	return txtar.Parse([]byte(text)), nil
}

// load checks a script without its suite, so the cases that it needs may be missing.
func (s Script) load(text []byte) error {
	_, err := suite.Load(s.Pipeline, suite.Source{FS: fstest.MapFS{filepath.Base(s.Path): {Data: text}}, Path: filepath.Dir(s.Path)})
	if errors.Is(err, suite.ErrNoSuchCase) {
		return nil
	}
	return err
}

// Add puts cases after those that the script holds, and returns how many it did not hold yet.
func (s Script) Add(cases []Addition) (added int, err error) {
	archive, err := s.read()
	if err != nil {
		return 0, err
	}
	commands := string(archive.Comment)
	if commands != "" {
		commands += "\n"
	}
	commands += "# Found by mousegrade " + s.FoundBy + ".\n"
	for _, c := range cases {
		line, files := c.Named(c.Name)
		if slices.ContainsFunc(archive.Files, func(held txtar.File) bool { return held.Name == files[0].Name }) {
			continue
		}
		if c.Comment != "" {
			line += " # " + c.Comment
		}
		commands += settingsFor(commands, c.Settings) + line + "\n"
		archive.Files = append(archive.Files, files...)
		added++
	}
	if added == 0 {
		return 0, nil
	}
	archive.Comment = []byte(commands)
	text := txtar.Format(archive)
	if err := s.load(text); err != nil {
		return 0, err
	}
	if err := os.MkdirAll(filepath.Dir(s.Path), 0o755); err != nil {
		return 0, err
	}
	return added, atomicfile.Write(s.Path, text)
}

// settingsFor returns the lines after which just the wanted settings hold at the end of commands.
func settingsFor(commands string, wanted []string) (lines string) {
	latest := func(name string, lines []string) string {
		for _, line := range slices.Backward(lines) {
			if words := strings.Fields(line); len(words) > 0 && words[0] == name {
				return strings.TrimSpace(line)
			}
		}
		return name
	}
	for _, name := range []string{"hint", "cause", "needs", "uses", "only", "limits"} {
		if want := latest(name, wanted); want != latest(name, strings.Split(commands, "\n")) {
			lines += want + "\n"
		}
	}
	return lines
}

// Save is Add, and tells w what it did. It also says what the rubric needs, since that
// refuses a case that it does not list.
func (s Script) Save(w io.Writer, where assignment.Where, cases []Addition) error {
	if len(cases) == 0 {
		fmt.Fprintf(w, "There is no case to save, so %s was not written.\n", s.Path)
		return nil
	}
	added, err := s.Add(cases)
	if err != nil {
		return fmt.Errorf("--save: %w", err)
	}
	fmt.Fprintf(w, "Added %s to %s.\n", textfile.Amount(added, "new case"), s.Path)
	id, inSuites := s.ID(where.Suites)
	if !inSuites {
		fmt.Fprintf(w, "To use the script, copy it into the suites and list %q in rubric.yaml: under advisory:, or among an item's cases to score it.\n", id)
	} else if _, err := assignment.Load(where); err != nil {
		fmt.Fprintf(w, "Grading will refuse these suites until rubric.yaml lists %q: under advisory:, or among an item's cases to score it.\n", id)
	} else {
		fmt.Fprintf(w, "The rubric already covers %q, so grading runs these cases from now on, and scores them if an item lists them.\n", id)
	}
	return nil
}

// ID is the name by which a rubric lists the script.
func (s Script) ID(suites string) (id string, inSuites bool) {
	folder, folderErr := filepath.Abs(suites)
	script, scriptErr := filepath.Abs(s.Path)
	id, err := filepath.Rel(folder, script)
	if inSuites = suites != "" && errors.Join(folderErr, scriptErr, err) == nil && filepath.IsLocal(id); !inSuites {
		id = filepath.Base(s.Path)
	}
	return filepath.ToSlash(strings.TrimSuffix(id, filepath.Ext(id))), inSuites
}
