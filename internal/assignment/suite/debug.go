package suite

import (
	"regexp"
	"strings"
)

// hasDebugText reports whether output would be right without some text that ends
// its lines, or fills them. To count as a debug print and not as a wrong result, each
// such text has to start with a word that neither the program nor any expected result has.
func (t *trial) hasDebugText(output string) bool {
	want := withoutSpace(t.want.text)
	if !t.want.isLiteral() || want == "" || len(output) > 1<<16 {
		return false
	}
	isForeign := func(text string) bool {
		first := letters.FindString(text)
		return len(first) > 1 && !t.suite.words()[first] && !strings.Contains(t.program, first)
	}
	reached := map[int]bool{0: true} // how much of want the lines so far can have printed
	for line := range strings.Lines(output) {
		next := map[int]bool{}
		for at := range reached {
			rest := strings.TrimSpace(line)
			for ; rest != ""; at++ {
				if isForeign(rest) && !strings.HasPrefix(want[at:], withoutSpace(rest)) {
					next[at] = true
				}
				if at == len(want) || rest[0] != want[at] {
					break
				}
				rest = strings.TrimSpace(rest[1:])
			}
			if rest == "" {
				next[at] = true
			}
		}
		reached = next
	}
	return reached[len(want)] && withoutSpace(output) != want
}

var letters = regexp.MustCompile(`\pL+`)

func (s *Suite) expectedWords() map[string]bool {
	words := map[string]bool{}
	for _, c := range s.checks {
		for _, w := range letters.FindAllString(c.want.text, -1) {
			words[w] = true
		}
	}
	return words
}
