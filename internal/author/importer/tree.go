package importer

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// The limits of a tree of tests.
const (
	maxEntries = 50_000
	maxDepth   = 32
	maxFile    = 1 << 20
	maxTree    = 256 << 20
)

// A tree holds the files below the folder of tests.
type tree struct {
	root   string // absolute, with slashes
	files  []*file
	byPath map[string]*file
	byFold map[string]*file   // by the path in lower case
	beside map[string][]*file // see besideIndex
	bytes  int64
}

// A file is a file of the tree, or a folder that was not entered.
type file struct {
	path    string // below the root, with slashes; a folder's ends in one
	text    string // decoded, unless it is binary
	binary  bool
	recoded bool
	guessed bool // it marks no encoding and is not UTF-8, so it was read as Windows-1252

	unreadable bool
	excluded   bool   // by --only or --skip; a test can still include it
	skipped    bool   // by --skip, which also parts it from a program of the same name
	why        string // the reason to give if no test uses it
}

func (f *file) ext() string { return strings.ToLower(path.Ext(f.path)) }

func (f *file) stem() string { return trimExt(f.path) }

func trimExt(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

func newFile(name string, data []byte) *file {
	f := &file{path: name, text: textfile.Decode(data)}
	if f.binary = strings.ContainsRune(f.text, 0); f.binary {
		f.text = string(data)
	}
	f.recoded = f.text != string(data)
	isWide := bytes.IndexByte(data, 0) >= 0 || bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("\xfe\xff"))
	f.guessed = !isWide && !utf8.Valid(data)
	return f
}

// readTree reads the folder dir. It follows no link that leads out of it, since
// what it reads ends up in the hands of students.
func readTree(dir string) (*tree, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, fmt.Errorf("--from needs a folder of tests, and %s is a file; unpack it if it is an archive", dir)
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot read the tests: %w", err)
	}
	defer root.Close()
	abs, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	t := &tree{root: filepath.ToSlash(abs), byPath: map[string]*file{}, byFold: map[string]*file{}}
	if err := t.readFolder(root, ".", 0, new(int)); err != nil {
		return nil, fmt.Errorf("cannot read the tests in %s: %w", dir, err)
	}
	t.beside = t.besideIndex()
	return t, nil
}

// readFolder does not use package fs, which refuses names that are not UTF-8.
func (t *tree) readFolder(root *os.Root, dir string, depth int, count *int) error {
	entries, err := os.ReadDir(filepath.Join(root.Name(), dir))
	if err != nil && depth == 0 {
		return err
	}
	if err != nil {
		t.addUnread(dir+"/", "it cannot be read: "+cause(err))
		return nil
	}
	if *count += len(entries); *count > maxEntries {
		return fmt.Errorf("there are more than %d files and folders; name a folder that holds only tests", maxEntries)
	}
	for _, entry := range entries {
		name, mark := path.Join(dir, entry.Name()), ""
		if entry.IsDir() {
			mark = "/"
		}
		switch {
		case isJunk(entry.Name()):
			t.addUnread(name+mark, "it is hidden, or was left by an editor or the operating system")
		case entry.IsDir() && depth == maxDepth:
			t.addUnread(name+mark, fmt.Sprintf("it is more than %d folders deep", maxDepth))
		case entry.IsDir():
			err = t.readFolder(root, name, depth+1, count)
		default:
			err = t.readFile(root, name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func isJunk(name string) bool {
	name = strings.ToLower(name)
	return strings.HasPrefix(name, ".") || strings.HasSuffix(name, "~") ||
		slices.Contains([]string{"__macosx", "__pycache__", "thumbs.db", "desktop.ini"}, name) ||
		slices.Contains([]string{".bak", ".orig", ".swp"}, path.Ext(name))
}

func (t *tree) readFile(root *os.Root, name string) error {
	info, err := root.Stat(name)
	if why := whyUnread(info, err); why != "" {
		t.addUnread(name, why)
		return nil
	}
	if t.bytes += info.Size(); t.bytes > maxTree {
		return fmt.Errorf("they have more than %d MiB; name a folder that holds only tests", maxTree>>20)
	}
	if data, err := root.ReadFile(name); err != nil {
		t.addUnread(name, "it cannot be read: "+cause(err))
	} else {
		t.add(newFile(name, data))
	}
	return nil
}

func whyUnread(info fs.FileInfo, err error) string {
	switch {
	case err != nil:
		return "it is a link that is broken, absolute or leads out of the tests, or it cannot be read"
	case !info.Mode().IsRegular():
		return "it is a link to a folder, or is not a regular file"
	case info.Size() > maxFile:
		return fmt.Sprintf("it has more than %d MiB", maxFile>>20)
	}
	return ""
}

func cause(err error) string {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return err.Error()
}

func (t *tree) addUnread(name, why string) { t.add(&file{path: name, why: why, unreadable: true}) }

func (t *tree) add(f *file) {
	t.files = append(t.files, f)
	t.byPath[f.path] = f
	if key := strings.ToLower(f.path); t.byFold[key] == nil {
		t.byFold[key] = f
	}
}

// find returns the file at name, in another letter case if need be, or nil.
func (t *tree) find(name string) *file {
	if f := t.byPath[name]; f != nil {
		return f
	}
	return t.byFold[strings.ToLower(name)]
}

// drop records why a test, and the files that belong to it, are not used.
func (t *tree) drop(test *test, why string) {
	for _, f := range test.uses() {
		if f == test.file {
			f.why = why
		} else if f.why == "" {
			f.why = "its test is not used"
		}
	}
}

// exclude marks the files that the patterns of --only and --skip leave out.
func (t *tree) exclude(only, skip []string) error {
	hits := map[string]bool{}
	matches := func(patterns []string, f *file) (found bool) {
		for _, pattern := range patterns {
			if matchesPath(pattern, f.path) {
				hits[pattern], found = true, true
			}
		}
		return found
	}
	for _, f := range t.files {
		wanted := matches(only, f) || len(only) == 0
		f.skipped = matches(skip, f)
		if f.skipped || !wanted {
			f.excluded, f.why = true, excludedByFlag
		}
	}
	for _, pattern := range slices.Concat(only, skip) {
		if !hits[pattern] {
			return fmt.Errorf("the pattern %q matches no file or folder of the tests", pattern)
		}
	}
	return nil
}

const excludedByFlag = "--only or --skip leaves it out"

// matchesPath reports whether a pattern names the file or a folder above it. A
// pattern without a slash matches at any depth.
func matchesPath(pattern, name string) bool {
	pattern = strings.ToLower(path.Clean(filepath.ToSlash(pattern)))
	for name = strings.ToLower(path.Clean(name)); name != "."; name = path.Dir(name) {
		whole, _ := path.Match(pattern, name)
		last, _ := path.Match(pattern, path.Base(name))
		if whole || last {
			return true
		}
	}
	return false
}
