package command

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	wt "github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

func TestManifests(t *testing.T) {
	const f = "format: 1\n"
	for text, want := range map[string]string{
		f + `run: python "my file.py" -x'a b' FILE`: `["python" "my file.py" "-xa b" "FILE"]`,
		f + "run: [./p, 12, '']\nworker: true":      `["./p" "12" ""] worker`,
		f + "run: p\nbuild: make all":               `["make" "all"]["p"]`,
		f + "run: p\nbuild: [cc, 'a b.c']":          `["cc" "a b.c"]["p"]`,
		f + "run: p\nbuild: [[cc, a.c], make]":      `["cc" "a.c"]["make"]["p"]`,
		f + "run: p\nbuild:\n- make\n- make all":    `["make"]["make" "all"]["p"]`,
		f + "run: sh -c 'a | b'\nbuild:":            `["sh" "-c" "a | b"]`,
		"":                                          "mousegrade.yaml:1: the file is empty",
		"run: p":                                    `mousegrade.yaml:1: "format" must be 1`,
		f:                                           `mousegrade.yaml:1: "run" must be a command`,
		"run: p\nformat: 2":                         `mousegrade.yaml:2: "format" must be 1`,
		f + "run: p\nrun: q":                        `mousegrade.yaml:3: mapping key "run" already defined`,
		f + "run: p\nread: /":                       `mousegrade.yaml:3: unknown key "read"`,
		f + "run: p\nworker: maybe":                 `mousegrade.yaml:3: true or false is expected`,
		f + "run: p\n\tbuild: q":                    "mousegrade.yaml:3: this line is indented with a tab",
		f + "run:":                                  `mousegrade.yaml:2: "run" must be a command`,
		f + "run: &a [*a]":                          `mousegrade.yaml:2: "run" must be a command`,
		f + `run: "p \0"`:                           `mousegrade.yaml:2: "run" must be a command`,
		f + "run: p 'a":                             `mousegrade.yaml:2: "run" has a quote`,
		f + "run: p\nbuild: cc a.c && strip a.out":  `mousegrade.yaml:3: "build" has "&&", but there is no shell`,
		f + "run: /home/prof/solution":              `mousegrade.yaml:2: "run" must start with`,
		f + "run: ./../../bin/sh":                   `mousegrade.yaml:2: "run" must start with`,
		f + "run: p\n#" + strings.Repeat("x", maxManifest): "mousegrade.yaml:1: is larger than",
	} {
		r, err := readRecipe(adapter.Source{Files: wt.Files("Mousegrade.YAML", text)})
		got := ""
		if errors.As(err, new(studentsFault)) {
			got = err.Error()
		} else {
			for _, l := range append(r.build, r.run) {
				got += fmt.Sprintf("%q", l.words)
			}
			if r.worker {
				got += " worker"
			}
		}
		if got != want && (want[0] == '[' || !strings.HasPrefix(got, want)) {
			t.Errorf("%.80q: got %s, want %s", text, got, want)
		}
	}
}

func TestRubricComesFirst(t *testing.T) {
	src := manifest("nonsense")
	src.Run = []string{"p"}
	if r, err := readRecipe(src); err != nil || r.run.words[0] != "p" {
		t.Errorf("got %v, %v", r, err)
	}
	if _, err := readRecipe(adapter.Source{}); !errors.As(err, new(studentsFault)) || !strings.Contains(err.Error(), "mousegrade.yaml is missing") {
		t.Errorf("got %v", err)
	}
}
