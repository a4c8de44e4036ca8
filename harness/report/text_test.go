package report

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestTextProvesEachLostPoint(t *testing.T) {
	text := rendered(t, classOf(flawed("ada")), "text")
	mustHold(t, text, "ada: 79/100", "✗ lexer        25/26", "✓ nck", "Penalty: names  -10", "empty name line", `
✗ lexer/ITEM0  0/1
  program  12 $$
  diff     - expected  + actual
           - LITERAL·12↵
           + LITERAL·1↵
                      ^
           + LITERAL·2↵
             EOP·$$↵
  hint     a literal can have several digits
  replay   mousegrade --only lexer/literal .
`, "input    7↵", "at       Lexer.scala:3", "student    reference  reference    2/6", "advisory/tabs: expected a·b, got a→ b", "enclosing folder")
	mustLack(t, text, "\x1b", "zed-twin")
}

func TestColourChangesNothingElse(t *testing.T) {
	r := classOf(flawed("ada"), ungraded("bob"))
	var b bytes.Buffer
	if err := Write(&b, r, "text", true); err != nil {
		t.Fatal(err)
	}
	mustHold(t, b.String(), "\x1b[")
	bare := regexp.MustCompile("\x1b\\[[0-9;]*m").ReplaceAllString(b.String(), "")
	if plain := rendered(t, r, "text"); bare != plain {
		t.Errorf("with colour:\n%s\nwithout:\n%s", bare, plain)
	}
}

func TestTextShowsDecisionsAndLateness(t *testing.T) {
	s := perfect("ada")
	s.Status, s.Score, s.OnTime, s.Computed = Late, new(0.0), new(99.5), new(99.0)
	s.Items[0].Score, s.Items[0].Computed = 0.5, new(0.0)
	s.Overrides = []Override{{Kind: "score", Change: "lexer/ITEM0 set to 0.5", Reason: "nearly right"}}
	mustHold(t, rendered(t, classOf(s), "text"), "0/100 (late)", "would have scored 99.5/100",
		"Computed score 99; final score 0", "set to 0.5 (nearly right)", "0.5/1 (computed 0)")
}

func TestOneCauseAndOneCompilerMessageAreShownOnce(t *testing.T) {
	const log = "Lexer.scala:3: error: not found: value x"
	s := perfect("ada")
	s.Unbuilt = []Unbuilt{{Stages: []string{"lexer"}, Message: log}, {Stages: []string{"parser"}, Message: log}}
	for i := range 31 {
		s = losing(s, i, Failure{Program: strings.Repeat("1 ", 31-i) + "$$", Message: "does not compile: " + log, Hint: fmt.Sprint(i)})
	}
	text := rendered(t, classOf(s), "text")
	mustHold(t, text, "lexer, parser", "31 items with one cause  0/56", "lexer/ITEM25", "program  1 $$")
	mustLack(t, text, "hint")
	if strings.Count(text, log) != 1 || strings.Count(text, "program ") != 1 {
		t.Errorf("something is repeated:\n%s", text)
	}
}

func TestItemsThatShareACauseKeepTheirOwnPrograms(t *testing.T) {
	s := perfect("ada")
	for item := range 3 {
		var failures []Failure
		for i := range 2 * otherProofs {
			failures = append(failures, Failure{
				Case: fmt.Sprint(item, "/", i), Program: fmt.Sprintf("own%d-%d $$", item, i), Input: "5\n2\n", Expected: "1", Cause: "one bug",
			})
		}
		s = losing(s, item, failures...)
	}
	outputs := everyOutput(t, classOf(s), digitBug)
	for _, name := range []string{"text", "gradescope", "students/ada.html"} {
		mustHold(t, outputs[name], "own0-0", "own1-0", "own2-0 $$  with input 5 2")
	}
	mustHold(t, openProofs(&s)["lexer/ITEM2"], "same cause as lexer/ITEM0", "program  own2-0")
}

func TestAnUnwrittenPartIsOneFinding(t *testing.T) {
	s := perfect("ada")
	for i := range 26 {
		if i == 25 && len(findings(&s)) != 25 {
			t.Error("different errors were joined in a part that earns points")
		}
		s = losing(s, i, Failure{Cause: fmt.Sprint("unknown symbol ", i), File: "Lexer.scala", Line: 3})
	}
	mustHold(t, rendered(t, classOf(s), "text"), "26 items with one cause", "lexer stops at Lexer.scala:3")
}

func TestAnItemWorthNothingIsAdvisory(t *testing.T) {
	s := losing(perfect("ada"), 0, digitBug)
	s.Items[0].Max = 0
	mustHold(t, rendered(t, classOf(s), "text"), "1 case failed, at no cost", digitBug.Case)
}

func TestTextStaysShortWhenEverythingFailsDifferently(t *testing.T) {
	s := perfect("ada")
	long := strings.Repeat("a long line\n", 5000)
	for i := range s.Items {
		s = losing(s, i, Failure{Program: long, Expected: long, Actual: "x", Cause: fmt.Sprint(i), Replay: "again"})
	}
	text := rendered(t, classOf(s), "text")
	if lines := strings.Count(text, "\n"); lines > 520 || strings.Count(text, "replay") != len(s.Items) {
		t.Errorf("%d lines, %d replay commands", lines, strings.Count(text, "replay"))
	}
}

func TestClassTextHasARowForEveryone(t *testing.T) {
	missing := Submission{Name: "cy", Status: Missing, Score: new(0.0), Max: 100}
	text := rendered(t, classOf(flawed("ada"), ungraded("bob"), missing, perfect("di")), "text")
	mustHold(t, text, `
ada      graded   79/100    25     24      32           8    names -10
bob      error    no score  -      -       -            -
cy       missing  0/100     -      -       -            -
di       graded   100/100   26     30      36           8
`, "ada: 79/100", "no Scala compiler")
	mustLack(t, text, "di: ")
}

func TestSummary(t *testing.T) {
	r := classOf(flawed("ada"), perfect("di"))
	for i := range 40 {
		r.Submissions = append(r.Submissions, ungraded(fmt.Sprint("e", i)))
	}
	r.Submissions[2].Review = []Flag{{"error", r.Submissions[2].Error}}
	r.Notes = []string{"stray.txt belongs to no one"}
	var b strings.Builder
	if err := Summary(&b, r, false); err != nil {
		t.Fatal(err)
	}
	mustHold(t, b.String(), "42 students: 2 graded, 40 error. Median 89.5/100.",
		"e0, e1, e2, e3, e4 and 35 more: no Scala compiler", "ada: identical", "stray.txt", "descends recursively")
	mustLack(t, b.String(), "e0: error")
}

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { return 0, errors.New("disk full") }

func TestWriteReportsTrouble(t *testing.T) {
	for _, format := range Formats() {
		if Write(brokenWriter{}, classOf(perfect("ada")), format, false) == nil {
			t.Errorf("%s hides a failed write", format)
		}
	}
	mustHold(t, fmt.Sprint(Write(brokenWriter{}, classOf(), "yaml", false)), `"yaml"`, "junit")
}

func diffText(expected, actual string) string {
	var b strings.Builder
	for _, l := range diffTexts(expected, actual) {
		fmt.Fprintf(&b, "%s%s[%s]%s\n", l.Sign(), l.Before, l.Marked, l.After)
	}
	return strings.ReplaceAll(b.String(), "[]", "")
}

func TestDiffShowsWhatLooksIdentical(t *testing.T) {
	x := strings.Repeat("x", 5000)
	for _, c := range [][3]string{
		{"7", "7 ", "-7\n+7[·]\n"},
		{"7", "7\n", "-7\n+7[↵]\n"},
		{"7\n", "7\r\n", "-7↵\n+7[\\r]↵\n"},
		{"a b", "a\u00a0b", "-a[·]b\n+a[\\u00a0]b\n"},
		{"a b", "a·b", "-a[·]b\n+a[\\u00b7]b\n"},
		{"é", "è", "-[é]\n+[è]\n"},
		{"a\nb", "a", " a\n-b\n"},
		{"a\nb", "a\n\nb", " a\n+↵\n b\n"},
		{"", "x", "-(nothing at all)\n+x\n"},
		{"x", "", "-x\n+(nothing at all)\n"},
		{x + "1" + x, x + "2" + x, "-…" + x[:36] + "[1]" + x[:35] + "…\n+…" + x[:36] + "[2]" + x[:35] + "…\n"},
		{strings.Repeat("=\n", 900) + "a", strings.Repeat("=\n", 900) + "b", " … 898 equal lines\n =\n =\n-[a]\n+[b]\n"},
	} {
		if got := diffText(c[0], c[1]); got != c[2] {
			t.Errorf("%.20q against %.20q:\n%s\nwant:\n%s", c[0], c[1], got, c[2])
		}
	}
}

func TestDiffIsBoundedAndNeverEmpty(t *testing.T) {
	text := rapid.Map(rapid.SliceOfN(rapid.SampledFrom([]string{"a", "é", "è", " ", "\n", "\n", "a\n", "\t"}), 0, 200),
		func(pieces []string) string { return strings.Join(pieces, "") })
	property := rapid.Custom(func(t *rapid.T) [2]string {
		start := text.Draw(t, "start")
		return [2]string{start + text.Draw(t, "expected"), start + text.Draw(t, "actual")}
	})
	for seed := range 2000 {
		pair := property.Example(seed)
		diff := diffText(pair[0], pair[1])
		changed := regexp.MustCompile(`(?m)^[-+]`).MatchString(diff)
		if changed != (pair[0] != pair[1]) || strings.Count(diff, "\n") > 30 || strings.Contains(diff, `\x`) {
			t.Fatalf("%q:\n%s", pair, diff)
		}
		compareTrees(pair[0], pair[1]) // must not panic on text that is no tree
	}
}

func TestTreesMarkTheFirstDifferingNode(t *testing.T) {
	for _, indent := range []string{"\t", "  ", "    "} {
		spaced := strings.NewReplacer("\t", indent).Replace
		rows := compareTrees(spaced(treeBug.Expected), spaced(treeBug.Actual))
		want := treeRow{Sides: [2]treeNode{{Guide: "│ │ │ │ ", Label: "["}, {Guide: "│ │ │ │ ", Label: "statement"}}, First: true}
		if len(rows) != 10 || rows[6] != want {
			t.Errorf("indented by %q: %+v", indent, rows)
		}
	}
	tall := strings.Repeat("node\n", 1000)
	rows := compareTrees(tall+tall, tall)
	if first := rows[treeBefore+1]; len(rows) > 30 || !first.First || first.Sides[1].Label != "no more nodes" {
		t.Errorf("a tree that ends early: %+v", rows)
	}
}
