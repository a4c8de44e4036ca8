package gradetest_test

import (
	"iter"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/gradetest"
	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/reference/mouse"
)

func TestReference(t *testing.T) {
	gradetest.Run(t, gradetest.Config{
		Lexer: mouse.Lexer{}, Parser: mouse.Parser{}, Interpreter: mouse.Interpreter{},
		Programs: map[string]string{"example9.mouse": "../../reference/mouse/example9.mouse"},
		Suites:   "../../suites",
	})
}

// flawedParser panics at ?, and fills memory on an open (.
type flawedParser struct{}

func (flawedParser) Parse(lexemes iter.Seq2[stage.Lexeme, error]) (*stage.Node, error) {
	tree, err := mouse.Parser{}.Parse(lexemes)
	if strings.Contains(tree.String(), "INPUT") {
		panic("no input, please")
	}
	if err != nil && strings.Contains(err.Error(), ") expected") {
		var hoard [][]byte
		for len(hoard) < 600 {
			hoard = append(hoard, make([]byte, 1<<20))
		}
		kept = hoard
		select {}
	}
	return tree, err
}

var kept any

// TestFlawedParser runs itself in a child, whose failures it reads.
func TestFlawedParser(t *testing.T) {
	if os.Getenv("GRADETEST_CHILD") != "" {
		gradetest.Run(t, gradetest.Config{Parser: flawedParser{}})
		return
	}
	child := exec.Command(os.Args[0], "-test.run=^TestFlawedParser$", "-test.v")
	child.Env = append(os.Environ(), "GRADETEST_CHILD=1")
	out, _ := child.CombinedOutput()
	var failed []string
	for _, m := range regexp.MustCompile(`--- FAIL: TestFlawedParser/(\S+)`).FindAllSubmatch(out, -1) {
		failed = append(failed, string(m[1]))
	}
	if want := []string{"parser/statement/input", "parser/while-errors/open"}; !slices.Equal(failed, want) {
		t.Errorf("failed: %q, want %q", failed, want)
	}
	for _, want := range []string{
		"panic: no input, please", "gradetest_test.go:", "ran out of memory",
		"--- PASS: TestFlawedParser/parser/if/nested", "--- SKIP: TestFlawedParser/advisory/parser/if-statements",
	} {
		if !strings.Contains(string(out), want) {
			t.Errorf("the output lacks %q", want)
		}
	}
	if strings.Contains(string(out), "TestFlawedParser/lexer/") {
		t.Error("cases ran for a stage that was not given")
	}
}
