package overrides

import (
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

func read(t *testing.T, text string) (*File, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "o.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path, Rubric{Items: map[string]*big.Rat{"lexer/A": big.NewRat(3, 2)}, Penalties: []string{"names"}})
}

func TestScoresAreExactAndKeysKeepTheirZeros(t *testing.T) {
	f, err := read(t, "\ufeffFormat: '1'\r\nstudents:\r\n  007:\r\n    - {item: LEXER/a, score: 0.1, reason: r}\r\n")
	if err != nil {
		t.Fatal(err)
	}
	students := f.Students
	if d := students[0].Decisions[0]; students[0].Key != "007" || d.Value != "lexer/A" || d.Points.Cmp(big.NewRat(1, 10)) != 0 {
		t.Errorf("got %+v", students)
	}
}

func TestReasonsInALegacyCodePage(t *testing.T) {
	const reason = "Согласовано по почте"
	data, err := textfile.Encode("format: 1\nstudents:\n  a: [{waive: names, reason: "+reason+"}]\n", "cp1251")
	if err != nil {
		t.Fatal(err)
	}
	if f, err := read(t, string(data)); err != nil || f.Students[0].Decisions[0].Reason != reason {
		t.Errorf("got %+v, %v", f, err)
	}
}

func TestCommandsBecomeAManifest(t *testing.T) {
	f, err := read(t, `format: 1
everyone: [{release: Common-Failure, reason: r}]
students:
  a:
    - build: &steps # only for me
        - [cc, -c, a.c]
        - make all
      run: ./a FILE
      reason: r
  b: [{build: *steps, run: [./a, "two words"], worker: true, reason: r}]
`)
	if err != nil {
		t.Fatal(err)
	}
	const build = "format: 1\nbuild:\n    - [cc, -c, a.c]\n    - make all\n"
	a, b := f.Students[0].Decisions[0], f.Students[1].Decisions[0]
	if a.Manifest != build+"run: ./a FILE\n" || b.Manifest != build+"run: [./a, \"two words\"]\nworker: true\n" {
		t.Errorf("got\n%s\n%s", a.Manifest, b.Manifest)
	}
	if a.Value != "built with `[[cc, -c, a.c], make all]`, and run with `./a FILE`" || f.Released[0] != "common failure" {
		t.Errorf("got %s, %q", a.Value, f.Released)
	}
}

func TestRefusals(t *testing.T) {
	const top = "format: 1\nstudents:\n  jdoe:\n"
	cases := map[string]string{
		"students: {}\n": ":1: the file must start with",
		"format: 2\n":    ":1: this is format 2",
		"format: 1\neveryone: [{release: true, reason: r}]\n": ":2: for everyone, name the doubt",
		"format: 1\neveryone: [{waive: names, reason: r}]\n":  ":2: `everyone:` takes only",
		top: `:3: "jdoe" has no decision`,
		top + "  - {comment: a, reason: r}\n  jdoe: []\n": `:5: mapping key "jdoe" already defined`,
	}
	for entries, want := range map[string]string{
		"{waive: names}":                                               ":4: this decision needs a `reason:`",
		"{wave: names, reason: r}":                                     `:4: unknown key "wave"`,
		"{waive: late, reason: r}":                                     `:4: the rubric has no penalty "late"`,
		"{waive: names, comment: c, reason: r}":                        ":4: each entry",
		"{release: false, reason: r}":                                  ":4: release is true, or one of by hand, cause,",
		"{days-late: 0, reason: r}":                                    ":4: days-late must be from 1",
		"{run: {a: b}, reason: r}":                                     ":4: each entry",
		"{comment: c, worker: true, reason: r}":                        ":4: `worker:` goes with",
		"{reason: r}":                                                  ":4: each entry",
		"{accept-late: false, reason: r}":                              ":4: accept-late can only be true",
		"{item: lexer/B, score: 1, reason: r}":                         `:4: the rubric has no item "lexer/B"`,
		"{item: lexer/A, reason: r}":                                   ":4: `item:` and `score:` go together",
		"item: lexer/A\n    score: 1.51\n    reason: r":                `:5: the score "1.51" must be a decimal number from 0 to 1.5`,
		"{item: lexer/A, score: -1, reason: r}":                        `:4: the score "-1"`,
		"{item: lexer/A, score: 1e999999999, reason: r}":               `:4: the score "1e999999999"`,
		"{waive: names, reason: r}\n  - {waive: Names, reason: r}":     `:5: "jdoe" already has a decision on the penalty`,
		"{accept-late: yes, reason: r}\n  - {extension: x, reason: r}": `:5: "jdoe" already has a decision on lateness`,
	} {
		cases[top+"  - "+entries+"\n"] = want
	}
	for text, want := range cases {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), "o.yaml"+want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
