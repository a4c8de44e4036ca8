package report

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

var fixtureParts = []struct {
	name  string
	items int
	each  float64
}{{"lexer", 26, 1}, {"parser", 5, 6}, {"interpreter", 9, 4}, {"nck", 2, 4}}

// perfect is a submission that earns all 100 points of 42 items.
func perfect(name string) Submission {
	s := Submission{Name: name, Status: Graded, Max: 100}
	for _, part := range fixtureParts {
		for i := range part.items {
			id := fmt.Sprintf("%s/ITEM%d", part.name, i)
			s.Items = append(s.Items, Item{ID: id, Part: part.name, Score: part.each, Max: part.each, Passed: 4, Cases: 4})
		}
	}
	s.Sources = []Source{{Name: "Lexer.scala", Text: "// by " + name + "\nclass Lexer {\n  def next = ???\n}\n"}}
	return totalled(s)
}

func totalled(s Submission) Submission {
	s.Parts = nil
	sum := -s.penaltyPoints()
	for _, spec := range fixtureParts {
		part := Part{Name: spec.name}
		for _, it := range s.Items {
			if it.Part == spec.name {
				part.Score, part.Max = part.Score+it.Score, part.Max+it.Max
			}
		}
		s.Parts, sum = append(s.Parts, part), sum+part.Score
	}
	s.Score, s.Computed = new(max(0, sum)), new(max(0, sum))
	return s
}

// losing takes all points of an item away.
func losing(s Submission, item int, failures ...Failure) Submission {
	it := &s.Items[item]
	it.Score, it.Passed, it.Failures = 0, it.Cases-len(failures), failures
	return totalled(s)
}

var (
	digitBug = Failure{
		Program: "12 $$", Expected: "LITERAL 12\nEOP $$\n", Actual: "LITERAL 1\nLITERAL 2\nEOP $$\n", Case: "lexer/literal/two-digits",
		Cause: "literals stop after one digit", Hint: "a literal can have several digits", Replay: "mousegrade --only lexer/literal .",
	}
	treeBug = Failure{
		Program: "1 [ 2 ! ] $$", Trees: true, Case: "parser/if/plain", Cause: "an if node lacks its brackets",
		Expected: "mouse\n\tline\n\t\tstatement\n\t\t\t1\n\t\tstatement\n\t\t\tif\n\t\t\t\t[\n\t\t\t\tstatement\n\t\t\t\t]\n\t$$\n",
		Actual:   "mouse\n\tline\n\t\tstatement\n\t\t\t1\n\t\tstatement\n\t\t\tif\n\t\t\t\tstatement\n\t$$\n",
	}
	crashBug = Failure{
		Program: "? ! $$", Input: "7\n", Expected: "7", Case: "interpreter/input/echo", Cause: "NotImplementedError",
		Message: "crashed: scala.NotImplementedError", File: "Lexer.scala", Line: 3,
	}
)

// flawed has one of everything that a report can show.
func flawed(name string) Submission {
	s := perfect(name)
	s.Penalties = []Penalty{{ID: "names", Points: 10, Reasons: []string{"Lexer.scala has an empty name line"}}}
	s.Notes = []string{"the enclosing folder was zipped"}
	s.Advisory = []Failure{{Case: "advisory/tabs", Program: "\t$$", Expected: "a b", Actual: "a\tb"}}
	s.Mixes = []Mix{
		{Lexer: "reference", Parser: "reference", Interpreter: "reference", Passed: 6, Cases: 6},
		{Lexer: "student", Parser: "reference", Interpreter: "reference", Passed: 2, Cases: 6, Failures: []Failure{digitBug}},
	}
	s.Review = []Flag{{Kind: "identical", Detail: "identical to the files of zed-twin"}}
	return losing(losing(losing(s, 0, digitBug), 29, treeBug), 31, crashBug)
}

func ungraded(name string) Submission {
	return Submission{Name: name, Status: Error, Max: 100, Error: "no Scala compiler was found"}
}

func classOf(submissions ...Submission) *Results {
	a := Assignment{Name: "mouse", Title: "Mouse", Max: 100, ByHand: []string{"The parser descends recursively."}}
	for _, it := range perfect("").Items {
		a.Items = append(a.Items, it.ID)
	}
	for _, part := range fixtureParts {
		a.Parts = append(a.Parts, part.name)
	}
	return &Results{Format: Format, Assignment: a, Submissions: submissions}
}

func largeClass(size int) *Results {
	random := rand.New(rand.NewPCG(1, 2))
	var all []Submission
	for i := range size {
		s := perfect(fmt.Sprintf("student-%04d", i))
		for range random.IntN(12) {
			item := random.IntN(len(s.Items))
			s = losing(s, item, []Failure{digitBug, treeBug, crashBug}[item%3])
			s.Items[item].Score = s.Items[item].Max * float64(random.IntN(2)) / 2
		}
		all = append(all, totalled(s))
	}
	return classOf(all...)
}

func rendered(t testing.TB, r *Results, format string) string {
	t.Helper()
	var b bytes.Buffer
	if err := Write(&b, r, format, false); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func mustHold(t testing.TB, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from:\n%s", want, clipEnd(text, 6000))
		}
	}
}

func mustLack(t testing.TB, text string, unwanted ...string) {
	t.Helper()
	for _, word := range unwanted {
		if i := strings.Index(text, word); i >= 0 {
			t.Errorf("%q must not be there: %q", word, clipStart(text[:i], 80)+clipEnd(text[i:], 80))
		}
	}
}
