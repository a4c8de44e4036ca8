package suite

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/txtar"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

const (
	// MaxScript is the size in bytes of the largest script.
	MaxScript = 4 << 20
	format    = "1" // of scripts; a script may state it with the command "format"
)

// A script is a txtar file whose commands are safe to give to testscript.
type script struct {
	id     string // its path in the suite, without the extension
	path   string
	hidden bool
	text   []byte
	lines  []int           // the number of each line that holds a command
	files  map[string]file // by name, without the ending of a quoted file
}

type file struct {
	line int // on which it starts
	text string
}

var (
	marker   = regexp.MustCompile(`^-- (?:(.*) )?--$`)
	fileName = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.+-]*(/[\pL\pN_][\pL\pN_.+-]*)*$`)
)

// IsFileName reports whether a script can hold a file of this name.
func IsFileName(name string) bool { return fileName.MatchString(name) }

// readScript refuses what testscript would run or panic on.
func readScript(source Source, name string) (*script, error) {
	sc := &script{
		id:     strings.TrimSuffix(name, path.Ext(name)),
		path:   filepath.Join(source.Path, filepath.FromSlash(name)),
		hidden: source.Hidden,
		files:  map[string]file{},
	}
	if info, err := fs.Stat(source.FS, name); err == nil && info.Size() > MaxScript {
		return nil, sc.errorf(1, "a script can have at most %d MiB", MaxScript>>20)
	}
	data, err := fs.ReadFile(source.FS, name)
	if err != nil {
		return nil, sc.errorf(1, "%v", err)
	}
	lines := strings.Split(textfile.Decode(data), "\n")
	var starts []int
	taken := map[string]int{} // the line of each file, by its name in lower case
	for i, line := range lines {
		if m := markerIn(line); m != nil {
			lines[i] = m[0] // txtar would miss a marker with blanks after it
			starts = append(starts, i+1)
			err = sc.checkName(strings.TrimSpace(m[1]), i+1, taken)
		} else if len(starts) == 0 {
			err = sc.addCommand(line, i+1)
		}
		if err != nil {
			return nil, err
		}
	}
	sc.text = []byte(strings.Join(lines, "\n"))
	for i, f := range sc.archive().Files {
		name, text, err := unquoteFile(f)
		if err != nil {
			return nil, sc.errorf(starts[i], "%v", err)
		}
		sc.files[name] = file{starts[i], text}
	}
	return sc, nil
}

func markerIn(line string) []string {
	if !strings.HasPrefix(line, "-- ") {
		return nil
	}
	return marker.FindStringSubmatch(strings.TrimRight(line, " \t"))
}

func (sc *script) checkName(name string, line int, taken map[string]int) error {
	if !IsFileName(name) {
		return sc.errorf(line, "%q cannot name a file: use letters, digits and _ . + -, and / between folders", name)
	}
	key := strings.ToLower(strings.TrimSuffix(name, quotedEnding))
	if first := taken[key]; first != 0 {
		return sc.errorf(line, "the file %s is already at line %d", name, first)
	}
	taken[key] = line
	return nil
}

func (sc *script) addCommand(text string, line int) error {
	name := commandOf(text)
	if name == "" {
		return nil
	}
	if _, ok := commands[name]; !ok {
		return sc.errorf(line, "unknown command %q; the commands are %s",
			name, strings.Join(slices.Sorted(maps.Keys(commands)), ", "))
	}
	sc.lines = append(sc.lines, line)
	return nil
}

func commandOf(line string) string {
	line, _, _ = strings.Cut(line, "#")
	words := strings.Fields(line)
	switch {
	case len(words) == 0:
		return ""
	case words[0] == "!" && len(words) > 1:
		return words[1]
	}
	return words[0]
}

var (
	quotedOrBare = regexp.MustCompile(`(?:'[^']*'|[^\s'#])+|#.*`)
	wordPiece    = regexp.MustCompile(`(?:'[^']*')+|[^']+`)
)

// commandText returns the commands for testscript, with each $ quoted so that it
// stands for itself and not for a variable of the grader. A lex line is left
// alone, since format 1 gives $$ a meaning there.
func (sc *script) commandText() []byte {
	var b bytes.Buffer
	for line := range strings.Lines(string(sc.archive().Comment)) {
		if strings.Contains(line, "$") && commandOf(line) != "lex" {
			line = quotedOrBare.ReplaceAllStringFunc(line, quoteWhole)
		}
		b.WriteString(line)
	}
	return b.Bytes()
}

// quoteWhole puts all of a word with a $ in one pair of quotes.
func quoteWhole(word string) string {
	if word[0] == '#' || !strings.Contains(word, "$") {
		return word
	}
	return "'" + wordPiece.ReplaceAllStringFunc(word, func(piece string) string {
		if piece[0] == '\'' {
			return piece[1 : len(piece)-1]
		}
		return piece
	}) + "'"
}

func (sc *script) archive() *txtar.Archive { return txtar.Parse(sc.text) }

func (sc *script) place(line int) string { return fmt.Sprintf("%s:%d", sc.path, line) }

func (sc *script) errorf(line int, format string, args ...any) error {
	return fmt.Errorf("%s: %s", sc.place(line), fmt.Sprintf(format, args...))
}
