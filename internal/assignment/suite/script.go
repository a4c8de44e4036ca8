package suite

import (
	"fmt"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

const (
	maxScript = 4 << 20 // bytes
	format    = "1"     // of scripts; a script may state it with the command "format"
)

// A script is a txtar file that is safe to give to testscript.
type script struct {
	id     string // its path in the suite, without the extension
	path   string
	hidden bool
	text   []byte
	lines  []int          // the number of each line that holds a command
	files  map[string]int // the line on which each file starts
}

var (
	marker   = regexp.MustCompile(`^-- (?:(.*) )?--$`)
	fileName = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.+-]*$`)
)

// readScript refuses what testscript would run, panic on or write outside its folder.
func readScript(source Source, name string) (*script, error) {
	sc := &script{
		id:     strings.TrimSuffix(name, path.Ext(name)),
		path:   filepath.Join(source.Path, filepath.FromSlash(name)),
		hidden: source.Hidden,
		files:  map[string]int{},
	}
	if info, err := fs.Stat(source.FS, name); err == nil && info.Size() > maxScript {
		return nil, sc.errorf(1, "a script can have at most %d MiB", maxScript>>20)
	}
	data, err := fs.ReadFile(source.FS, name)
	if err != nil {
		return nil, sc.errorf(1, "%v", err)
	}
	lines := strings.Split(textfile.Decode(data), "\n")
	for i, line := range lines {
		if m := marker.FindStringSubmatch(strings.TrimRight(line, " \t")); m != nil {
			lines[i] = m[0] // testscript would miss a marker with blanks after it
			err = sc.addFile(strings.TrimSpace(m[1]), i+1)
		} else if len(sc.files) == 0 {
			err = sc.addCommand(line, i+1)
		}
		if err != nil {
			return nil, err
		}
	}
	sc.text = []byte(strings.Join(lines, "\n"))
	return sc, nil
}

func (sc *script) addFile(name string, line int) error {
	if !fileName.MatchString(name) {
		return sc.errorf(line, "%q cannot name a file: use letters, digits and _ . + -", name)
	}
	for other, first := range sc.files {
		if strings.EqualFold(other, name) {
			return sc.errorf(line, "the file %s is already at line %d", name, first)
		}
	}
	sc.files[name] = line
	return nil
}

func (sc *script) addCommand(text string, line int) error {
	text, _, _ = strings.Cut(text, "#")
	words := strings.Fields(text)
	if len(words) == 0 {
		return nil
	}
	if words[0] == "!" && len(words) > 1 {
		words = words[1:]
	}
	if _, ok := commands[words[0]]; !ok {
		return sc.errorf(line, "unknown command %q; the commands are %s",
			words[0], strings.Join(slices.Sorted(maps.Keys(commands)), ", "))
	}
	sc.lines = append(sc.lines, line)
	return nil
}

func (sc *script) archive() *txtar.Archive { return txtar.Parse(sc.text) }

func (sc *script) place(line int) string { return fmt.Sprintf("%s:%d", sc.path, line) }

func (sc *script) errorf(line int, format string, args ...any) error {
	return fmt.Errorf("%s: %s", sc.place(line), fmt.Sprintf(format, args...))
}
