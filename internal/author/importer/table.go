package importer

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// The tests of the book Writing a C Compiler keep their results, and the libraries
// that they need, in these two files above the folder of tests.
const (
	tableName      = "expected_results.json"
	propertiesName = "test_properties.json"
	maxTable       = 16 << 20
	tableLevels    = 4 // the folder of tests, and three above it
)

// A table holds results and libraries by the end of a program's path.
type table struct {
	root       string
	results    map[string]json.RawMessage
	properties struct {
		Libraries map[string][]string `json:"libs"`
		Assembly  map[string][]string `json:"assembly_libs"`
	}
	files []*file // its own, if they lie in the tree
}

func isTable(f *file) bool { return f.path == tableName || f.path == propertiesName }

// readTable looks for the table in the folder of tests, and then above it.
func (j *job) readTable() (*table, error) {
	t := &table{root: j.tree.root}
	dir := filepath.FromSlash(t.root)
	for level := range tableLevels {
		if _, err := os.Stat(filepath.Join(dir, tableName)); err != nil {
			dir = filepath.Dir(dir)
			continue
		}
		for _, name := range []string{tableName, propertiesName} {
			if f := j.tree.byPath[name]; f != nil && level == 0 {
				t.files = append(t.files, f)
			}
		}
		if err := readJSON(filepath.Join(dir, tableName), &t.results); err != nil {
			return nil, err
		}
		return t, readJSON(filepath.Join(dir, propertiesName), &t.properties)
	}
	return t, nil
}

// readJSON does nothing if there is no such file. It passes over values of another
// shape, since a file of this name may belong to some other tool.
func readJSON(name string, value any) error {
	info, err := os.Stat(name)
	if os.IsNotExist(err) {
		return nil
	}
	if err == nil && (info.Size() > maxTable || !info.Mode().IsRegular()) {
		return fmt.Errorf("%s is not a regular file of at most %d MiB", name, maxTable>>20)
	}
	data, err := os.ReadFile(name)
	if err == nil {
		err = json.Unmarshal([]byte(textfile.Decode(data)), value)
	}
	if _, otherShape := errors.AsType[*json.UnmarshalTypeError](err); err != nil && !otherShape {
		return fmt.Errorf("cannot read %s: %w", name, err)
	}
	return nil
}

// lookUp finds the entry whose key is the longest end of the path name. It also
// returns the rest of the path, which is the folder that the table's paths start in.
func lookUp[V any](entries map[string]V, name string) (value V, base string, ok bool) {
	for key, more := name, true; more; _, key, more = strings.Cut(key, "/") {
		if value, ok = entries[key]; ok {
			return value, strings.TrimSuffix(name, key), true
		}
	}
	return value, "", false
}

// apply gives a test its result. A client has the result of its library.
func (tb *table) apply(t *test) string {
	name := path.Join(tb.root, t.file.path)
	entry, _, ok := lookUp(tb.results, name)
	if !ok {
		entry, _, _ = lookUp(tb.results, libraryOf(name))
	}
	if t.statesResult() || !bytes.Contains(entry, []byte(`"return_code"`)) {
		return ""
	}
	var result struct {
		Exit   *uint8 `json:"return_code"`
		Stdout string `json:"stdout"`
	}
	if err := json.Unmarshal(entry, &result); err != nil || result.Exit == nil {
		return "its entry in " + tableName + " needs a return_code from 0 to 255, and a text as stdout"
	}
	t.stdout, t.exit = &text{text: result.Stdout}, strconv.Itoa(int(*result.Exit))
	t.beside = append(t.beside, tb.files...)
	t.follows(resultsTable)
	return ""
}

// libraries returns the paths, relative to the tree, of the files that a program is linked with.
func (tb *table) libraries(program string) (names []string) {
	platform := "_linux.s"
	if runtime.GOOS == "darwin" {
		platform = "_osx.s"
	}
	add := func(entries map[string][]string, ending string) {
		libraries, base, _ := lookUp(entries, path.Join(tb.root, program))
		for _, library := range libraries {
			names = append(names, strings.TrimPrefix(path.Join(base, library+ending), tb.root+"/"))
		}
	}
	add(tb.properties.Libraries, "")
	add(tb.properties.Assembly, platform)
	return names
}

const clientEnding = "_client"

// libraryOf returns a.c for a_client.c, and any other name as it is.
func libraryOf(name string) string {
	return strings.TrimSuffix(trimExt(name), clientEnding) + path.Ext(name)
}
