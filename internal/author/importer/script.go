package importer

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/txtar"

	"github.com/mousegrade/mousegrade/internal/assignment/suite"
)

const (
	suitesFolder = "suites"
	asideFolder  = "unused"
	scriptExt    = ".txtar"
	maxPart      = suite.MaxScript / 2 // leaves room for edits
)

// A folder is one folder of tests, which becomes one item of the rubric.
type folder struct {
	id     string // of its item
	script string // the id of its script, or of the folder of its scripts
	tests  []*test
}

// groupByFolder names the folders. An item claims all scripts below the name that it lists,
// so the tests of a folder that also has subfolders go into a script within it.
func groupByFolder(tests []*test) (folders []*folder) {
	byDir, isParent := map[string][]*test{}, map[string]bool{".": true}
	for _, t := range tests {
		byDir[t.folder()] = append(byDir[t.folder()], t)
		for dir := path.Dir(t.folder()); dir != "."; dir = path.Dir(dir) {
			isParent[dir] = true
		}
	}
	taken, names := nameSet{}, map[string]string{".": "."}
	var nameOf func(dir string) string
	nameOf = func(dir string) string {
		if names[dir] == "" {
			names[dir] = taken.claim(path.Join(nameOf(path.Dir(dir)), cleanFolderName(path.Base(dir))), "")
		}
		return names[dir]
	}
	dirs := slices.SortedFunc(maps.Keys(byDir), compareNaturally)
	for _, dir := range dirs {
		folders = append(folders, &folder{id: nameOf(dir), script: nameOf(dir), tests: byDir[dir]})
	}
	for i, f := range folders {
		if isParent[dirs[i]] {
			f.script = taken.claim(path.Join(f.id, "main"), "")
			f.id = f.script
		}
	}
	return folders
}

// writeScripts writes the tests into the folder under, in place of what it held.
func (j *job) writeScripts(under string, tests []*test) ([]*folder, error) {
	if err := os.RemoveAll(filepath.Join(j.work, under)); err != nil {
		return nil, err
	}
	folders := groupByFolder(tests)
	for _, f := range folders {
		parts := j.split(f.tests)
		for i, part := range parts {
			id := f.script
			if len(parts) > 1 {
				id = fmt.Sprintf("%s/part-%03d", id, i+1)
			}
			if err := j.write(path.Join(under, id+scriptExt), j.script(id, part), false); err != nil {
				return nil, err
			}
		}
	}
	return folders, nil
}

// split orders the tests, and divides them if one script would be too large. The
// smallest program comes first, since the first failing case is the proof that a student sees.
func (j *job) split(tests []*test) (parts [][]*test) {
	slices.SortFunc(tests, func(a, b *test) int {
		return cmp.Or(len(a.program)-len(b.program), strings.Compare(a.file.path, b.file.path))
	})
	room := 0
	for _, t := range tests {
		size := j.size(t)
		if size > room {
			parts, room = append(parts, nil), maxPart
		}
		room -= size
		parts[len(parts)-1] = append(parts[len(parts)-1], t)
	}
	return parts
}

// size is at least the number of bytes that a test adds to a script.
func (j *job) size(t *test) int {
	alone := *t
	return len(j.script("", []*test{&alone}))
}

// script returns the text of a script, and names the cases of its tests.
func (j *job) script(id string, tests []*test) []byte {
	stems := nameSet{}
	for _, t := range slices.SortedFunc(slices.Values(tests), func(a, b *test) int { return strings.Compare(a.file.path, b.file.path) }) {
		t.name = stems.claim(cleanName(path.Base(t.file.stem())), "")
		t.id = id + "/" + t.name
	}
	archive := &txtar.Archive{}
	archive.Comment = fmt.Appendf(nil, "# Imported from %s.\n", printable(path.Join(path.Base(j.tree.root), tests[0].folder())))
	shared := sharedHelpers(tests, stems)
	for _, t := range tests {
		archive.Comment = append(archive.Comment, j.caseLine(t)...)
		archive.Files = append(archive.Files, t.files()...)
		for _, h := range t.helpers {
			if _, isShared := shared[h.name]; !isShared {
				archive.Files = append(archive.Files, suite.File(t.name+"/"+h.name, h.text))
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(shared)) {
		archive.Files = append(archive.Files, suite.File(name, shared[name]))
	}
	return txtar.Format(archive)
}

// sharedHelpers returns the helpers that a script can hold once for all its cases: those
// with the same text wherever their name is used, and a name that no case's file could have.
func sharedHelpers(tests []*test, stems nameSet) map[string]string {
	first, clashes := map[string]helper{}, map[string]bool{}
	for _, t := range tests {
		for _, h := range t.helpers {
			key := strings.ToLower(h.name)
			top, _, _ := strings.Cut(key, "/")
			other, seen := first[key]
			clashes[key] = clashes[key] || stems[top] || stems[trimExt(top)] || seen && (other.name != h.name || other.text != h.text)
			first[key] = h
		}
	}
	shared := map[string]string{}
	for key, h := range first {
		if !clashes[key] {
			shared[h.name] = h.text
		}
	}
	return shared
}

// programName keeps the extension, by which a submission may tell the language,
// unless a script gives it a meaning. A program named a.in is its own input too.
func (t *test) programName() string {
	switch ext := cleanName("x" + t.file.ext())[1:]; ext {
	case ".input":
		return t.name + ".in"
	case ".want", ".err", ".given", ".quoted":
		return t.name + ".txt"
	default:
		return t.name + ext
	}
}

// lacksLineEnd reports whether the program needs -chomp. Its last line end can decide the line of an error.
func (t *test) lacksLineEnd() bool { return t.program != "" && !strings.HasSuffix(t.program, "\n") }

func (t *test) files() []txtar.File {
	program := t.program
	if t.lacksLineEnd() {
		program += "\n"
	}
	files := []txtar.File{suite.File(t.programName(), program)}
	if t.input != "" && t.programName() != t.name+".in" {
		files = append(files, suite.File(t.name+".in", t.input))
	}
	if t.stdout != nil {
		files = append(files, suite.ExpectedFile(t.name+".want", t.stdout.text))
	}
	if t.stderr != nil {
		files = append(files, suite.ExpectedFile(t.name+".err", t.stderr.text))
	}
	return files
}

func (j *job) caseLine(t *test) string {
	words, usualExit := []string{"command"}, "0"
	if j.stage != nil {
		words = []string{"stage", j.stage.Name}
	}
	if j.isErrorCase(t) && !t.asValid {
		words, usualExit = slices.Insert(words, 0, "!"), "nonzero"
	}
	flag := func(name, value, usual string) {
		if value != usual {
			words = append(words, "-"+name, suite.Word(value))
		}
	}
	if t.lacksLineEnd() {
		words = append(words, "-chomp")
	}
	flag("exit", cmp.Or(t.exit, "any"), usualExit)
	match := "exact"
	if t.stdout == nil {
		flag("stream", "none", "")
	} else {
		match = cmp.Or(t.stdout.match, match)
		flag("match", match, "exact")
	}
	if t.stderr != nil {
		flag("match-err", cmp.Or(t.stderr.match, "exact"), match)
	}
	for _, arg := range t.args {
		words = append(words, "-arg", suite.Word(arg))
	}
	for _, h := range t.helpers {
		if h.linked {
			flag("link", h.name, "")
		} else {
			flag("with", h.name, "")
		}
	}
	words = append(words, t.programName())
	if original := path.Base(t.file.path); original != t.programName() {
		words = append(words, "# was", printable(original))
	}
	return strings.Join(words, " ") + "\n"
}
