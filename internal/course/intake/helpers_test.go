package intake

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

type files = lmstest.Files

var (
	under = lmstest.Under
	pack  = lmstest.Zip

	mouse = Expect{Archive: "mouse.zip", Forms: []Form{
		{Name: "scala", Files: []string{"Lexer.scala", "Parser.scala", "Interpreter.scala", "example9.mouse"}},
		{Name: "go", Files: []string{"lexer.go", "parser.go", "interpreter.go", "example9.mouse"}, Also: []string{"go.mod"}},
		{Name: "any", Files: []string{"mousegrade.yaml", "example9.mouse"}, Also: []string{"*"}},
	}}
)

// work is a full Scala submission whose text tells whose it is.
func work(who string) files {
	f := files{}
	for _, name := range mouse.Forms[0].Files {
		f[name] = []byte("// " + who + "\n" + name + " é\n")
	}
	return f
}

func texts(pairs ...string) files {
	f := files{}
	for i := 0; i < len(pairs); i += 2 {
		f[pairs[i]] = []byte(pairs[i+1])
	}
	return f
}

func join(all ...files) files {
	joined := files{}
	for _, f := range all {
		maps.Copy(joined, f)
	}
	return joined
}

func without(f files, names ...string) files {
	maps.DeleteFunc(f, func(name string, _ []byte) bool { return slices.Contains(names, name) })
	return f
}

func zipped(name string, f ...files) files { return files{name: pack(join(f...))} }

func tarGz(f files, more ...*tar.Header) []byte {
	var buf bytes.Buffer
	gz := gzip.NewWriter(&buf)
	w := tar.NewWriter(gz)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		_ = w.WriteHeader(&tar.Header{Name: name, Size: int64(len(f[name])), Mode: 0o644})
		_, _ = w.Write(f[name])
	}
	for _, h := range more {
		_ = w.WriteHeader(h)
	}
	w.Close()
	gz.Close()
	return buf.Bytes()
}

// rawZip packs files, stored, after edit has changed their headers.
func rawZip(f files, edit func(*zip.FileHeader)) []byte {
	var buf bytes.Buffer
	w := zip.NewWriter(&buf)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		h := &zip.FileHeader{Name: name}
		edit(h)
		out, _ := w.CreateHeader(h)
		_, _ = out.Write(f[name])
	}
	w.Close()
	return buf.Bytes()
}

func mustRead(t testing.TB, target string, expect Expect) *Download {
	t.Helper()
	d, err := Read(target, expect)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func readFolder(t *testing.T, f ...files) *Download {
	t.Helper()
	return mustRead(t, lmstest.Write(t, join(f...)), mouse)
}

func readFile(t *testing.T, name string, data []byte, expect Expect) *Download {
	t.Helper()
	return mustRead(t, filepath.Join(lmstest.Write(t, files{name: data}), name), expect)
}

func only(t *testing.T, d *Download) Submission {
	t.Helper()
	if len(d.Submissions) != 1 {
		t.Fatalf("got the submissions %q, want one", rows(d))
	}
	return d.Submissions[0]
}

func rows(d *Download) string {
	var names []string
	for _, s := range d.Submissions {
		names = append(names, s.Name)
	}
	return strings.Join(names, " ")
}

func wantFiles(t *testing.T, s Submission, want files) {
	t.Helper()
	got := files{}
	for _, f := range s.Files {
		got[f.Name] = []byte(f.Text)
	}
	if !maps.EqualFunc(got, want, bytes.Equal) {
		t.Errorf("%s: got files %q, want %q (problem %q)", s.Name, got, want, s.Problem)
	}
}

// wantSaid checks that messages mention part, or that there are none if part is empty.
func wantSaid(t *testing.T, what, part string, messages ...string) {
	t.Helper()
	if all := strings.Join(messages, "\n"); !strings.Contains(all, part) || part == "" && all != "" {
		t.Errorf("%s: got %q, want %q", what, all, part)
	}
}
