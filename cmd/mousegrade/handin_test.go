package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

const helloRubric = `format: 1
name: hello
total: 10
penalties: {packaging: 1}
parts: [{name: hello, points: 10, items: [{id: says, points: 10, cases: [says]}]}]
submission:
  archive: hello.zip
  forms:
    - {name: c, adapter: command, files: [hello.c], build: [[cc, -o, hello, hello.c]], run: [./hello]}
    - {name: python, adapter: command, files: [main.py], also: ["lib/*.jar"], run: [python, main.py]}
    - {name: any, adapter: command, files: [mousegrade.yaml], also: ["*"]}
`

// zipInOrder packs pairs of name and content, each a minute newer than the one before.
func zipInOrder(t *testing.T, pairs ...string) []byte {
	var buf bytes.Buffer
	z := zip.NewWriter(&buf)
	for i := 0; i < len(pairs); i += 2 {
		w, err := z.CreateHeader(&zip.FileHeader{Name: pairs[i], Modified: time.Date(2030, 1, 1, 0, i, 0, 0, time.UTC)})
		check(t, err)
		_, err = w.Write([]byte(pairs[i+1]))
		check(t, err)
	}
	check(t, z.Close())
	return buf.Bytes()
}

func TestWorkIsBuiltAsItWasSent(t *testing.T) {
	testkit.Long(t)
	fixture.NeedPython(t)
	for _, tool := range []string{"make", "cc"} {
		_, err := exec.LookPath(tool)
		testkit.Need(t, err)
	}
	const inC = "#include <stdio.h>\nint main(void) { puts(\"hello\"); return 0; }\n"
	jar := string(lmstest.Zip(lmstest.Files{"word": []byte("hello")}))
	class, want := lmstest.Files{}, map[string]float64{}
	for name, c := range map[string]struct {
		score float64
		files []string
	}{
		"jar":      {10, []string{"lib/word.jar", jar, "main.py", "import zipfile\nprint(zipfile.ZipFile('lib/word.jar').read('word').decode())"}},
		"folder":   {10, []string{"obj/", "", "src/a.c", inC, "tests/main.py", "", "Makefile", "hello:\n\tcc -c -o obj/a.o src/a.c\n\tcc -o hello obj/a.o\n"}},
		"coding":   {10, []string{"main.py", "# coding: cp1252\n# \xcdo\nprint('hello' if len('\xcd') == 1 else 'recoded')"}},
		"misnamed": {9, []string{"main.c", inC}},
		"stale": {10, []string{
			"Makefile", "out.py: in.txt\n\tcp in.txt out.py\n", "out.py", "print('stale')", "in.txt", "print('hello')",
			"mousegrade.yaml", "format: 1\nbuild: make\nrun: python out.py\n",
		}},
	} {
		class[name+"/hello.zip"], want[name] = zipInOrder(t, c.files...), c.score
	}
	dir := lmstest.Write(t, lmstest.Files{
		"rubric.yaml": []byte(helloRubric), "suites/says.txtar": []byte("command a.txt\n-- a.txt --\nx\n-- a.want --\nhello\n"),
	})
	rows := grade(t, filepath.Join(dir, "suites"), lmstest.Write(t, class))
	for name, score := range want {
		if row := rows[name]; row.Score == nil || *row.Score != score {
			t.Errorf("%s should get %v: %+v", name, score, row)
		}
	}
	if got := fmt.Sprint(rows["misnamed"].Penalties); !strings.Contains(got, "lacks hello.c") {
		t.Errorf("the penalty is %s", got)
	}
}
