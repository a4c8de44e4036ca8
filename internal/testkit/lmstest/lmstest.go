// Package lmstest lays out a made-up class as each LMS would hand it to an instructor.
package lmstest

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A Shape is a kind of download. An LMS's shape has the name that intake gives it.
type Shape string

// The five LMSs, and three plain layouts.
const (
	Canvas      Shape = "canvas"
	Moodle      Shape = "moodle"
	Blackboard  Shape = "blackboard"
	Brightspace Shape = "brightspace"
	Gradescope  Shape = "gradescope"
	Folders     Shape = "folders"         // a folder of clean files for each student, with no Mess
	Zips        Shape = "zips"            // a zip named after each student
	FolderZips  Shape = "folders-of-zips" // a folder for each student that holds the archive
)

// Systems are the shapes that an LMS makes.
var Systems = []Shape{Canvas, Moodle, Blackboard, Brightspace, Gradescope}

// Files maps slash paths to content.
type Files = map[string][]byte

// A Student is one member of the class. Only Name and Files are needed.
type Student struct {
	Name      string // given name first, as in "Jane Doe"
	ID        string // digits
	Login     string
	Email     string
	Files     Files
	Submitted time.Time // whole minutes, in UTC
	Late      bool      // only Canvas marks it
	Mess      Mess
}

// A Class is what an LMS holds for one assignment.
type Class struct {
	Archive  string // the name that students give their zip; "mouse.zip" if empty
	Students []Student
}

// Slug is the student's name as "doe-jane".
func (s Student) Slug() string {
	words := strings.Fields(strings.ToLower(s.Name))
	return strings.Join(slices.Concat(words[len(words)-1:], words[:len(words)-1]), "-")
}

// NameIn is the name that intake gives the student's submission in a shape.
func (s Student) NameIn(shape Shape) string {
	if shape == Canvas {
		return strings.ReplaceAll(s.Slug(), "-", "")
	}
	return s.Slug()
}

// MadeUp returns n students with distinct names and ids, and between them every
// Mess that costs no points. files gives each one's work.
func MadeUp(n int, files func(i int, name string) Files) Class {
	given := strings.Fields("Ada Bo Cy Zoë Émile Flo Gus Hal Ida Jo")
	starts := strings.Fields("Quill Thistle Marrow Fern Bramble Puddle Wobble Crumble Nettle Söder")
	ends := strings.Fields("feather wick gate whistle foot worth bottom thorpe snoot berry")
	var class Class
	for i := range n {
		name := given[i%10] + " " + starts[(i+i/10)%10] + ends[i/100%10] + strings.Repeat("o", i/1000)
		class.Students = append(class.Students, Student{Name: name, Files: files(i, name), Mess: Harmless[i%len(Harmless)]}.filled(i))
	}
	return class
}

func (s Student) filled(i int) Student {
	s.ID = cmp.Or(s.ID, strconv.Itoa(4100+i))
	s.Login = cmp.Or(s.Login, "u"+s.ID)
	s.Email = cmp.Or(s.Email, s.Login+"@example.edu")
	if s.Submitted.IsZero() {
		s.Submitted = time.Date(2024, time.September, 24, 9, 26+i%600, 0, 0, time.UTC)
	}
	return s
}

// Dir writes the download, unpacked, into a new temporary folder and returns its path.
func (c Class) Dir(t testing.TB, shape Shape) string {
	t.Helper()
	return Write(t, c.Entries(shape))
}

// Zip writes the download as one zip and returns its path.
func (c Class) Zip(t testing.TB, shape Shape) string {
	t.Helper()
	return filepath.Join(Write(t, Files{"submissions.zip": Zip(c.Entries(shape))}), "submissions.zip")
}

// Write puts files into a new temporary folder and returns its path. A name that ends in "/" is a folder.
func Write(t testing.TB, files Files) string {
	t.Helper()
	root := t.TempDir()
	for name, data := range files {
		dir, base := filepath.Split(filepath.FromSlash(name))
		err := os.MkdirAll(filepath.Join(root, dir), 0o755)
		if err == nil && base != "" {
			err = os.WriteFile(filepath.Join(root, dir, base), data, 0o644)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return root
}

// Zip packs files under exactly the names given, in order of name.
func Zip(files Files) []byte {
	var buf bytes.Buffer
	z := zip.NewWriter(&buf)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		w, err := z.Create(name)
		if err == nil {
			_, err = w.Write(files[name])
		}
		if err != nil {
			panic(fmt.Sprintf("lmstest: cannot pack %q: %v", name, err))
		}
	}
	z.Close() // writing to memory cannot fail
	return buf.Bytes()
}

// Under returns files with prefix before each name.
func Under(prefix string, files Files) Files {
	moved := Files{}
	for name, data := range files {
		moved[prefix+name] = data
	}
	return moved
}
