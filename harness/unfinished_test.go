package harness_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness"
	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

// gradeEdited grades a part of the Python sample, with each pair of old and new text applied.
func gradeEdited(t *testing.T, only string, pairs ...string) report.Submission {
	t.Helper()
	fixture.NeedPython(t)
	var edits []string
	for i := 0; i < len(pairs); i += 2 {
		edits = append(edits, "mouse.py", pairs[i], pairs[i+1])
	}
	dir := lmstest.Write(t, fixture.Edited(t, fixture.Python, edits...))
	results := grade(t, dir, harness.Options{Only: strings.Fields(only)})
	return rowOf(t, results, results.Submissions[0].Name)
}

func causesOf(row report.Submission) map[string]bool {
	causes := map[string]bool{}
	for _, item := range row.Items {
		for _, f := range item.Failures {
			causes[f.Cause] = true
		}
	}
	return causes
}

const addsALine = `children.append(Node(Lexeme("line"), [child]))`

func TestASlipCostsItsShare(t *testing.T) {
	for name, c := range map[string]struct {
		only  string
		score float64
		edits []string
	}{
		"the character after a name is dropped": {"lexer/IDENTIFIER", 0.8, []string{"[A-Za-z0-9_]*)", "[A-Za-z0-9_]*)[^\\n]?"}},
		"no leaf for an opening bracket":        {"parser/if parser/while", 17, []string{"[first], ", "[], "}},
		"a line holds only comments":            {"parser/line", 5, []string{"[child]))", "[child] if child is leaf else []))"}},
		"bare nodes":                            {"parser", 0, []string{`self.block("mouse", [], "$$")`, `Node(Lexeme("mouse"), [])`}},
	} {
		if row := gradeEdited(t, c.only, c.edits...); *row.Score != c.score {
			t.Errorf("%s: scored %v, want %v", name, *row.Score, c.score)
		}
	}
}

func TestASecondBugLowersTheScore(t *testing.T) {
	first := []string{addsALine, `if rule == "mouse": ` + addsALine}
	second := append(first[:2:2], `"statement"), [first])`, `"statement"), [] if first.lexeme.token == "LITERAL" else [first])`)
	if one, two := *gradeEdited(t, "parser", first...).Score, *gradeEdited(t, "parser", second...).Score; two >= one || one >= 50 {
		t.Errorf("one bug scores %v, and two score %v", one, two)
	}
}

func TestNeedingBlanksIsOneCause(t *testing.T) {
	row := gradeEdited(t, "lexer", `if token == "unknown":`, `if token == "unknown" or source[:match.start()][-1:].strip():`)
	if *row.Score < 20 || *row.Score > 21 || len(causesOf(row)) != 1 {
		t.Errorf("scored %v, for the causes %v", *row.Score, causesOf(row))
	}
}

func TestAWrongTokenIsNotHiddenBehindAnotherCause(t *testing.T) {
	row := gradeEdited(t, "lexer", `"$$": "EO_PRG", `, "", `"!": "OUTPUT", "?": "INPUT"`, `"!": "INPUT", "?": "OUTPUT"`)
	wantTexts(t, fixture.Text(t, row), "unrecognized symbol $", "Lexeme(!,·INPUT)", "Lexeme(?,·OUTPUT)")
}

func TestThePlainestFailureLeads(t *testing.T) {
	out := fixture.Text(t, gradeEdited(t, "lexer/STRING", `r'"(?P<STRING>[^"]*)"',`, ""))
	if _, hint, _ := strings.Cut(out, "hint"); !strings.Contains(strings.SplitN(hint, "\n", 2)[0], "without the quotes") {
		t.Errorf("the first hint is not that of the plainest case:\n%s", out)
	}
}

func TestFullMarksWithNoWorkingProgramAreFlagged(t *testing.T) {
	row := gradeEdited(t, "", "while not any(map(self.breaks, node.children)):", "if any(map(self.breaks, node.children)):")
	if *row.Score != 100 {
		t.Errorf("scored %v", *row.Score)
	}
	wantTexts(t, fmt.Sprint(row.Review), "the interpreter has full marks, but every whole program fails on it")
}

func TestEndlessOutputIsCut(t *testing.T) {
	row := gradeEdited(t, "interpreter", "self.write(label)", "while True: self.write(label * 500)")
	stored, err := json.Marshal(row)
	if err != nil || len(stored) > 100_000 || !strings.Contains(string(stored), `"cut":true`) {
		t.Errorf("the row has %d bytes (%v)", len(stored), err)
	}
}

func TestNckMayPrintASpecialCaseAsText(t *testing.T) {
	fixture.NeedPython(t)
	files := fixture.ReadTree(t, fixture.Python)
	files[fixture.ChooseFile] = []byte(`; Author: Fay Pemberly
n ? = k ? = c 1 = i 0 = ( i. k. == ^ c c. n. i. - * i. 1 + / = i i. 1 + = ) c. 1 == [ "just 1" ] c. 1 > [ c. ! ] $$`)
	if row := grade(t, lmstest.Write(t, files), harness.Options{Only: []string{"nck"}}).Submissions[0]; *row.Score != 15 {
		t.Errorf("scored %v", *row.Score)
	}
}
