package intake

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

func TestABombCostsOnlyItsOwner(t *testing.T) {
	many, nested, wide := files{}, work("x"), files{}
	for i := range maxEntries + 1 {
		many[strconv.Itoa(i)] = nil
	}
	for range maxNesting {
		nested = zipped("z.zip", nested)
	}
	for i := range maxEntries/maxDepth + 1 {
		wide[strconv.Itoa(i)+strings.Repeat("/d", 2*maxDepth)] = nil
	}
	store := func(*zip.FileHeader) {}
	bombs := map[string][]byte{
		"more entries than the limit":   rawZip(many, store),
		"limit of 100000":               rawZip(wide, store),
		"nested deeper than the limit":  pack(nested),
		"larger than the limit of 8":    pack(files{"Lexer.scala": make([]byte, maxFile+1)}),
		"more than the limit of 256 Mi": tarGz(nil, &tar.Header{Name: "zeros", Size: 1 << 40}),
	}
	for cause, bomb := range bombs {
		d := readFile(t, "all.zip", rawZip(join(files{"ada_1_1_mouse.zip": bomb}, zipped("bo_2_2_mouse.zip", work("bo"))), store), mouse)
		wantSaid(t, "problem", cause, d.Submissions[0].Problem)
		wantFiles(t, d.Submissions[1], work("bo"))
	}
}

func TestTextIsLimited(t *testing.T) {
	f, big := work("ada"), bytes.Repeat([]byte("x"), maxFile)
	for i := range maxText / maxFile {
		f[fmt.Sprintf("H%d.scala", i)] = big
	}
	s := only(t, readFolder(t, f))
	wantSaid(t, "review", "H3.scala cannot be read: the submission's text is larger", s.Review...)
	if len(s.Files) != len(f)-1 {
		t.Errorf("got %d files of %d", len(s.Files), len(f))
	}
}

func TestATarLargerThanItsWindow(t *testing.T) {
	f, padding := files{}, make([]byte, maxFile)
	for i := range streamWindow/maxFile + 2 {
		name := strconv.Itoa(i)
		f = join(f, under(name+"/", work(name)), files{name + "/Lib.bin": padding})
	}
	d := readFile(t, "all.tgz", tarGz(f), mouse)
	for _, s := range d.Submissions {
		wantFiles(t, s, work(s.Name))
	}
	if rows(d) != "0 1 2 3 4 5" {
		t.Error(rows(d))
	}
}

func TestLinksAreNotFollowed(t *testing.T) {
	secret := lmstest.Write(t, work("secret"))
	partial := without(work("ada"), "Lexer.scala")
	dir := lmstest.Write(t, join(under("ada/", partial), under("bo/", work("bo"))))
	for from, to := range map[string]string{"ada/Lexer.scala": "Lexer.scala", "ada/src": ".", "cy": "."} {
		if err := os.Symlink(filepath.Join(secret, to), filepath.Join(dir, from)); err != nil {
			t.Skip("cannot make links:", err)
		}
	}
	d := mustRead(t, dir, mouse)
	wantSaid(t, "linked folder", "not followed", d.Submissions[2].Problem)

	target := filepath.Join(secret, "Lexer.scala")
	zipLink := rawZip(join(partial, texts("Lexer.scala", target)), func(h *zip.FileHeader) {
		if h.Name == "Lexer.scala" {
			h.SetMode(fs.ModeSymlink | 0o777)
		}
	})
	tarLinks := tarGz(partial, &tar.Header{Name: "Lexer.scala", Typeflag: tar.TypeSymlink, Linkname: target},
		&tar.Header{Name: "p/Lexer.scala", Typeflag: tar.TypeLink, Linkname: target})
	for _, s := range []Submission{d.Submissions[0], only(t, readFile(t, "mouse.zip", zipLink, mouse)), only(t, readFile(t, "a.tgz", tarLinks, mouse))} {
		wantFiles(t, s, partial)
		wantSaid(t, "review", "not followed", s.Review...)
	}
}

func TestDotDotStaysWithItsOwner(t *testing.T) {
	d := readFile(t, "all.zip", pack(join(under("ada/", work("ada")), under("bo/", work("bo")),
		texts("ada/../bo/Lexer.scala", "planted", `ada\..\..\Evil.scala`, "planted"))), mouse)
	wantFiles(t, d.Submissions[0], work("ada"))
	wantFiles(t, d.Submissions[1], work("bo"))
	wantSaid(t, "notes", "Evil.scala", d.Submissions[0].Notes...)
}

func FuzzArchive(f *testing.F) {
	store := func(*zip.FileHeader) {}
	f.Add(rawZip(under("p/", work("a")), store))
	f.Add(rawZip(files{"a_1_2_mouse.zip": rawZip(work("a"), store)}, store))
	f.Add(tarGz(work("a")))
	f.Add(storedRAR(work("a"), 0))
	for _, name := range []string{"plain-header.7z", "solid.7z", "work.tar.xz", "lzma.zip"} {
		f.Add(sample(f, name))
	}
	f.Add(pack(madeUp(2).Entries(lmstest.Gradescope)))
	f.Fuzz(checkArchive)
}

// FuzzEntryNames reaches the rules behind the checksums that stop FuzzArchive.
func FuzzEntryNames(f *testing.F) {
	for _, shape := range lmstest.Systems {
		for name := range madeUp(1).Entries(shape) {
			f.Add(name, "p/Lexer.scala", `p\..\con.scala`)
		}
	}
	f.Add("mousegrade.yaml", "a/b", "A")
	f.Fuzz(func(t *testing.T, a, b, c string) {
		entries := files{}
		for _, name := range []string{a, b, c} {
			if name = strings.TrimRight(name[:min(len(name), 1000)], "/"); strings.HasSuffix(name, ".zip") {
				entries[name] = rawZip(texts("Lexer.scala", a, c[:min(len(c), 1000)]+"x", b), func(*zip.FileHeader) {})
			} else {
				entries[name] = []byte(c)
			}
		}
		checkArchive(t, rawZip(entries, func(*zip.FileHeader) {}))
	})
}

func checkArchive(t *testing.T, data []byte) {
	root := &node{name: "all.zip", size: int64(len(data)), open: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }}
	d, err := read(root, mouse)
	if err != nil || len(d.Submissions) == 0 {
		t.Fatalf("an archive must give a row: %v", err)
	}
	seen := map[string]bool{}
	checkPath := func(name string) {
		if !fs.ValidPath(name) || strings.ContainsAny(name, "\\:*?\"<>|\x00\n") || strings.HasSuffix(name, ".") || seen[strings.ToLower(name)] {
			t.Errorf("unsafe or repeated name %q", name)
		}
		seen[strings.ToLower(name)] = true
	}
	for _, s := range d.Submissions {
		checkPath(s.Name)
		if strings.Contains(s.Name, "/") || s.Problem != "" && len(s.Files) > 0 {
			t.Errorf("got %+v", s)
		}
		for _, f := range s.Files {
			checkPath(s.Name + "/" + f.Name)
			if !utf8.ValidString(f.Text) {
				t.Errorf("%s is not UTF-8", f.Name)
			}
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for _, size := range []int{60, 1000} {
		class := lmstest.MadeUp(size, func(_ int, name string) files { return work(strings.Repeat(name+" wrote this line\n", 200)) })
		for name, target := range map[string]string{"zips": class.Dir(b, lmstest.Zips), "canvas": class.Zip(b, lmstest.Canvas)} {
			b.Run(fmt.Sprint(name, size), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					mustRead(b, target, mouse)
				}
			})
		}
	}
}
