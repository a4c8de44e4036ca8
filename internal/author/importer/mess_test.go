package importer

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

func needLinux(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs links, and file names that only Linux allows")
	}
}

func TestOtherEncodingsGiveTheSameScript(t *testing.T) {
	clean := files{"a.toy": "say é // expect: é\n", "b.toy": "read\n", "b.in": "ü\n", "b.out": "ü\nx\n"}
	want := importFiles(t, clean, Options{}).read("suites/main.txtar")
	for name, save := range map[string]func(string) (string, error){
		"CRLF":         func(s string) (string, error) { return strings.ReplaceAll(s, "\n", "\r\n"), nil },
		"a BOM":        unicode.UTF8BOM.NewEncoder().String,
		"UTF-16":       unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String,
		"Windows-1252": charmap.Windows1252.NewEncoder().String,
	} {
		saved := files{}
		for path, text := range clean {
			var err error
			saved[path], err = save(text)
			check(t, err)
		}
		im := importFiles(t, saved, Options{})
		if got := im.read("suites/main.txtar"); got != want || im.Recoded == 0 || (im.Guessed != nil) != (name == "Windows-1252") {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestOddAndClashingNames(t *testing.T) {
	needLinux(t)
	tests := files{}
	for i, name := range []string{
		"a", "A", "a b", "a_b", "a-2", "-x", "it's $HOME #1", "line\nend", "é", "e\u0301", "caf\xe9", "日本", "a.b", "a.want", "x.quoted",
		strings.Repeat("long", 55), "main/a", "Main/a", "my dir/a", "my_dir/a", "true/a", "1.5/a", "a: [b]/a", "nul/a", "x.txtar/a", "x/a", "x/main/a",
		"tests/a", "tests/b/a", strings.Repeat("d/", maxDepth) + "a",
	} {
		tests[name+".toy"] = fmt.Sprintf("ok %d\n", i)
		tests[name+".out"] = fmt.Sprintf("%d\n", i)
	}
	im := importFiles(t, tests, Options{})
	im.wantUnused(nil)
	if got := im.score(toy).RatString(); got != fmt.Sprint(len(tests)/2) {
		t.Errorf("%d tests earn %s points", len(tests)/2, got)
	}
	im.has("suites/main-3.txtar", `line_end.toy # was "line\nend.toy"`)
}

func TestTextsThatAScriptMustQuote(t *testing.T) {
	program, input := "ok -- a.want --\n-- b --\nno line end", "\x00\x01\xff"
	im := importFiles(t, files{"a.toy": program, "a.in": input, "a.out": "-- a.want --\n-- b --\nno line end"}, Options{})
	if req := im.request("main/a"); req.Source != program || req.Input != input || !im.passes("main/a", toy) {
		t.Errorf("got %+v", req)
	}
}

func TestIncludedFilesGoBesideTheProgram(t *testing.T) {
	im := importFiles(t, files{
		"x/a.toy":          "#include \"../common/my util.h\"\nimport lib.list\nread(\"data.txt\")\nsay \"b\" // expect: b\n",
		"x/b.toy":          "load \"Other\"\nload \"common/base.h\"\n// expect: 2\n",
		"x/other.toy":      "// expect: 3\nimport b\n// use a\n",
		"x/lib/list.toy":   "import \"node.toy\"\n",
		"x/lib/node.toy":   "import \"list.toy\"\n",
		"x/data.txt":       "1 2\n",
		"common/my util.h": "#include <base.h>\n",
		"common/base.h":    "base\n",
	}, Options{Skip: []string{"common"}})
	im.wantUnused(nil)
	a := im.request("x/a")
	want := map[string]string{
		"common/my_util.h": "#include <base.h>\n", "common/base.h": "base\n", "data.txt": "1 2\n",
		"lib/list.toy": "import \"node.toy\"\n", "lib/node.toy": "import \"list.toy\"\n",
	}
	if im.Cases != 3 || !maps.Equal(a.Files, want) || !strings.HasPrefix(a.Source, "#include \"common/my_util.h\"\nimport lib.list\n") {
		t.Errorf("got %d cases, and %q with %q", im.Cases, a.Source, a.Files)
	}
	wantIn(t, im.printed, "not tests themselves:\n  x/lib/list.toy\n  x/lib/node.toy\n", "included file in 1 test")
	b := im.request("x/b")
	if b.Files["Other.toy"] != "// ...\nimport b\n// use a\n" || len(b.Files) != 2 || b.Files["common/base.h"] != "base\n" {
		t.Errorf("got %q", b.Files)
	}
}

func TestLargeFoldersAreSplit(t *testing.T) {
	tests := files{"big/huge.toy": strings.Repeat("x", maxFile+1), "big/long.toy": "ok\n", "big/long.out": strings.Repeat("x", maxFile+1)}
	for i := range 3 {
		tests[fmt.Sprintf("big/%d.toy", i)] = "ok" + strings.Repeat(" ", 700_000-i) + "\n"
		tests[fmt.Sprintf("big/%d.out", i)] = strings.Repeat("y", 100_000)
	}
	im := importFiles(t, tests, Options{})
	im.wantUnused(files{"big/huge.toy": "1 MiB", "big/long.toy": ".out file was not read", "big/long.out": "1 MiB"})
	var ids []string
	for _, c := range im.Rubric.Items[0].Cases {
		ids = append(ids, c.ID)
	}
	if got := strings.Join(ids, " "); got != "big/part-001/2 big/part-001/1 big/part-002/0" || im.Rubric.Limits.Output < 200_000 {
		t.Errorf("got %s, with %d bytes of output allowed", got, im.Rubric.Limits.Output)
	}
}

func TestLinksAndDepth(t *testing.T) {
	needLinux(t)
	deep := strings.Repeat("d/", maxDepth+1)
	dir := files{"a.toy": "// expect: 1\n", deep + "a.toy": "// expect: 1\n", "../private.toy": "// expect: 2\n", "image.toy": "\x00\x01\x02\x00\x00\x00"}.write(t)
	for name, target := range map[string]string{"in.toy": "a.toy", "out.toy": "../private.toy", "loop": ".", "broken.toy": "none"} {
		check(t, os.Symlink(target, filepath.Join(dir, name)))
	}
	im := importFiles(t, nil, Options{From: dir})
	im.wantUnused(files{deep: "folders deep", "out.toy": "leads out", "loop": "folder", "broken.toy": "broken", "image.toy": "not text"})
}

func TestNothingIsOverwritten(t *testing.T) {
	dir := files{"notes.txt": "mine\n", "support/x": "mine\n"}.write(t)
	o := Options{Dir: dir, From: folderTests.write(t), Provided: files{"y": "y\n"}.write(t)}
	refused := func(name string) {
		if _, err := Import(t.Context(), o); err == nil || !strings.Contains(err.Error(), name+" is there already") {
			t.Errorf("got %v", err)
		}
	}
	refused("support")
	o.Provided = ""
	im := importFiles(t, nil, o)
	refused("rubric.yaml")
	im.has("notes.txt", "mine")
	im.has("support/x", "mine")
}

func TestWrongCalls(t *testing.T) {
	dir := folderTests.write(t)
	for message, o := range map[string]Options{
		"cannot read the tests":  {From: filepath.Join(dir, "none")},
		"is a file":              {From: filepath.Join(dir, "bad", "a.toy")},
		"found no test":          {From: t.TempDir()},
		"give --solution":        {From: files{"a.toy": "a\n"}.write(t)},
		"matches no file":        {Skip: []string{"goood"}},
		"--emits is one of":      {Emits: "jvm"},
		"not both":               {Emits: "c", Then: []string{"x"}},
		"there is no shell":      {Then: []string{"as FILE | ld"}},
		"--then needs a command": {Then: []string{" "}},
		"--link needs":           {Link: []string{"runtime.c"}},
		"--link: open":           {Link: []string{"none.c"}, Emits: "c"},
		"--provided needs":       {Provided: t.TempDir()},
		"--total is from":        {Total: -1},
		"--output needs a path":  {Output: "../x"},
		"nor a command on PATH":  {Solution: "no-such-solution"},
		"is a compiled program":  {Solution: filepath.Join(files{"built": "\x7fELF\x02"}.write(t), "built")},
		"holds no source code":   {Solution: files{"notes.md": "x\n"}.write(t)},
	} {
		if o.From == "" {
			o.From = dir
		}
		wantRefusal(t, nil, o, message)
	}
}

func TestACompilerThatReadsStandardInputAndWritesAFile(t *testing.T) {
	runtimeFile := filepath.Join(files{"rt.ll": "runtime\n"}.write(t), "rt.ll")
	im := importFiles(t, files{"good/a.toy": "ok a\n", "good/a.output": "a\n", "good/a.input": "in\n", "bad/b.toy": "no\n"},
		Options{Emits: "LLVM", Run: "PROGRAM -o 'a b.ll'", Output: "a b.ll", Link: []string{runtimeFile}})
	compiler := fake(func(req adapter.Request) adapter.Reply {
		switch {
		case req.Commands[0][0] == "llvm-link" && req.Source == "code" && req.Input == "in\n" && req.Files["rt.ll"] == "runtime\n":
			return adapter.Reply{Output: "a\n", Exit: 9}
		case req.Input == "ok a\n" && req.Commands[0][2] == "a b.ll":
			return adapter.Reply{Files: map[string]string{"a b.ll": "code"}}
		}
		return adapter.Reply{Exit: 1}
	})
	if full, none := im.score(compiler), im.score(always("", "", 1)); full.RatString() != "2" || none.Sign() != 0 {
		t.Errorf("got %v and %v points", full, none)
	}
}
