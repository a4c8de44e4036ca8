package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

const (
	shownAlways    = "visible"
	shownPublished = "after_published"
)

type gradescopeResults struct {
	Score        *float64         `json:"score,omitempty"` // overrides the sum of the tests
	Output       string           `json:"output"`
	OutputFormat string           `json:"output_format"`
	Visibility   string           `json:"visibility"`
	Stdout       string           `json:"stdout_visibility"`
	Tests        []gradescopeTest `json:"tests,omitempty"`
}

type gradescopeTest struct {
	Name         string   `json:"name"`
	Score        *float64 `json:"score,omitempty"`
	Max          *float64 `json:"max_score,omitempty"`
	Status       string   `json:"status,omitempty"`
	Output       string   `json:"output"`
	OutputFormat string   `json:"output_format"`
	Visibility   string   `json:"visibility"`
}

func newGradescopeTest(name string, passed bool, visibility, output string) gradescopeTest {
	status := "failed"
	if passed {
		status = "passed"
	}
	return gradescopeTest{Name: oneLine(name), Status: status, Output: output, OutputFormat: "text", Visibility: visibility}
}

func (t gradescopeTest) worth(score, most float64) gradescopeTest {
	t.Score, t.Max = &score, &most
	return t
}

func writeGradescope(w io.Writer, r *Results) error {
	s, err := soleSubmission(r, "gradescope")
	if err != nil {
		return err
	}
	out := gradescopeResults{
		Output:       plainText(func(p *printer) { p.overview(s); p.closing(s) }),
		OutputFormat: "text", Visibility: shownAlways, Stdout: "hidden",
	}
	if !s.scored() {
		// No tests either: Gradescope would add them up to a zero.
		return writeJSON(w, out)
	}
	out.Score = s.Score
	out.Tests = gradescopeItems(s)
	for _, penalty := range s.Penalties {
		reasons := printable(strings.Join(penalty.Reasons, "\n"))
		out.Tests = append(out.Tests, newGradescopeTest("Penalty: "+penalty.ID, false, shownAlways, reasons).worth(-penalty.Points, 0))
	}
	if slices.ContainsFunc(s.gradedItems(), Item.hasHidden) {
		// The totals would tell how the hidden cases went.
		out.Tests = append(out.Tests, newGradescopeTest("Summary", hundredths(*s.Score)+s.pendingHundredths() >= hundredths(s.Max), shownPublished, out.Output))
		out.Output = plainText(func(p *printer) { p.beforePublishing(s) })
	}
	return writeJSON(w, out)
}

func pendingText(it Item) string {
	return "The course staff score this item by hand, out of " + pointsText(it.Max) + "."
}

// pendingHundredths adds up the points that a person has yet to give, without extra credit.
func (s *Submission) pendingHundredths() (sum int64) {
	for _, it := range s.Items {
		if part, _ := s.part(it.Part); it.Pending && !part.Extra {
			sum += hundredths(it.Max)
		}
	}
	return sum
}

func (it Item) hasHidden() bool {
	n, _ := hiddenFailures(it.Failures)
	return it.Hidden+n > 0
}

// gradescopeItems makes a visible test of each item. If the item has hidden cases,
// its points go to a second test, shown once the grades are published.
func gradescopeItems(s *Submission) []gradescopeTest {
	proofs := openProofs(s)
	var tests []gradescopeTest
	for _, it := range s.gradedItems() {
		name, most := it.ID, it.Max
		if part, _ := s.part(it.Part); part.Extra {
			name, most = name+" (extra credit)", 0
		}
		if it.Pending {
			// It has no points here, since they belong to a question of Gradescope's manual grading.
			tests = append(tests, gradescopeTest{Name: oneLine(name), Output: pendingText(it) + "\n", OutputFormat: "text", Visibility: shownAlways})
			continue
		}
		if !it.hasHidden() {
			output := proofs[it.ID] + it.casesText() + "\n"
			if it.Computed != nil {
				output += "The instructor set this score: " + it.scoreText() + "\n"
			}
			tests = append(tests, newGradescopeTest(name, !it.lost(), shownAlways, output).worth(it.Score, most))
			continue
		}
		waiting := proofs[it.ID] + "This item also has hidden cases. Its points are shown once the grades are published.\n"
		outcome := plainText(func(p *printer) { p.hidden(it.Failures, "") }) + fmt.Sprintf("%s: %s\n", it.scoreText(), it.casesText())
		tests = append(tests,
			newGradescopeTest(name, s.proof(it) == nil, shownAlways, waiting),
			newGradescopeTest(name+" with hidden cases", !it.lost(), shownPublished, outcome).worth(it.Score, most))
	}
	return tests
}

// openProofs explains each item's failures, by its id, as if no case were hidden.
func openProofs(s *Submission) map[string]string {
	proofs := map[string]string{}
	for _, f := range findings(s) {
		if f.proof == nil {
			continue
		}
		for i, it := range f.items {
			f.items[i].Failures = openFailures(it.Failures)
			proofs[it.ID] = "This has the same cause as " + oneLine(f.items[0].ID) + ".\n"
			if !f.unbuilt() {
				proofs[it.ID] += plainText(func(p *printer) { p.failure(*s.proof(it)) })
			}
		}
		proofs[f.items[0].ID] = plainText(func(p *printer) { p.finding(f, true) })
	}
	return proofs
}

// beforePublishing writes what does not depend on hidden cases.
func (p *printer) beforePublishing(s *Submission) {
	p.say(plainStyle, "Some cases are hidden, so the score is shown once the grades are published.")
	if s.Status == Late {
		p.say(plainStyle, "Handed in late.")
	}
	p.buildLogs(s)
	p.closing(&Submission{Advisory: openFailures(s.costless()), Unbuilt: s.Unbuilt, Notes: s.Notes})
}
