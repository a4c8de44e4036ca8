package exce_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
)

// handoutItems returns what a pattern captures between two marks in the handout.
func handoutItems(t *testing.T, from, to, pattern string, count int) []string {
	t.Helper()
	handout, err := os.ReadFile(filepath.Join(testkit.Handouts(t), "handouts", "exce.md"))
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(handout), from)
	section, _, _ = strings.Cut(section, to)
	var items []string
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(section, -1) {
		items = append(items, match[1])
	}
	if len(items) != count {
		t.Fatalf("found %d examples after %q, want %d", len(items), from, count)
	}
	return items
}

func TestHandoutPrograms(t *testing.T) {
	const fenced = "(?s)```txt\n(.*?)```"
	want := []string{
		// 808 is beyond the range that the handout gives for SHORT: ranges are not checked.
		"{ varOne: [ 'SHORT', 808 ], varTwo: [ 'VENTI', 404 ], varThree: [ 'SHORT', 6 ] }",
		"{ varOne: [ 'GRANDE', 52 ], varTwo: [ 'GRANDE', 104 ], iter_i: [ 'SHORT', 5 ] }",
	}
	for i, source := range handoutItems(t, "### Working", "\n## ", fenced, 2) {
		if got := run(t.Context(), t, source); got != want[i] {
			t.Errorf("working program %d: got %s, want %s", i+1, got, want[i])
		}
	}
	for i, source := range handoutItems(t, "### Failing", "### Working", fenced, 2) {
		if got := run(t.Context(), t, source); !strings.HasPrefix(got, "Error") {
			t.Errorf("failing program %d: got %s", i+1, got)
		}
	}
}

func TestHandoutExpressions(t *testing.T) {
	const bullet = `(?m)^- (.+)$`
	for valid, expressions := range map[bool][]string{
		true:  handoutItems(t, "Valid expression:", "Invalid expression:", bullet, 3),
		false: handoutItems(t, "Invalid expression:", "\n## ", bullet, 2),
	} {
		for _, expression := range expressions {
			if _, err := parse("begin result = " + expression + "; end"); (err == nil) != valid {
				t.Errorf("%s: valid is %v, but the error is %v", expression, valid, err)
			}
		}
	}
}
