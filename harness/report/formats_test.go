package report

import (
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
)

func decoded[T any](t *testing.T, text string) (v T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &v); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return v
}

func TestJSONKeepsItsContract(t *testing.T) {
	r := classOf(flawed("ada"), ungraded("bob"))
	r.Roster = &Roster{Rows: [][]string{{"name"}}}
	text := rendered(t, r, "json")
	compact := strings.Join(strings.Fields(text), "")
	mustHold(t, compact, `{"format":1,`, `{"name":"ada","status":"graded","score":79,"max":100,"items":[`,
		`{"id":"lexer/ITEM0","score":0,"max":1,"failures":[{"program":"12$$","expected":`,
		`{"id":"lexer/ITEM1","score":1,"max":1,"failures":[]`, `"penalties":[{"id":"names","points":10`,
		`{"name":"bob","status":"error","score":null,"max":100,"items":[],"penalties":[],"notes":[]`)
	mustLack(t, strings.Replace(compact, `"score":null`, "", 1), "null", `"sources"`, `"roster"`)
	mustHold(t, rendered(t, &Results{}, "json"), `"format": 1`, `"submissions": []`)
}

func TestJUnit(t *testing.T) {
	r, _ := hostile("<&\x00]]>")
	r.Submissions = append(r.Submissions, flawed("ada"), ungraded("bob"))
	var file junitFile
	if err := xml.Unmarshal([]byte(rendered(t, r, "junit")), &file); err != nil {
		t.Fatal(err)
	}
	ada, bob := file.Suites[1], file.Suites[2]
	if ada.junitCounts != (junitCounts{"ada", 43, 4, 0, 0}) || bob.junitCounts != (junitCounts{"bob", 1, 0, 1, 0}) || file.Tests != 87 {
		t.Errorf("counts: %v, %v of %v", ada.junitCounts, bob.junitCounts, file.junitCounts)
	}
	mustHold(t, ada.Cases[0].Failure.Text, "12 $$")
	mustHold(t, bob.Cases[0].Error.Text, "no Scala compiler")
}

func TestGradescopeCountsEachPointOnce(t *testing.T) {
	open := flawed("ada")
	withHidden := losing(flawed("ada"), 1, Failure{Hidden: true, Hint: "think of zero"})
	for _, s := range []Submission{open, withHidden} {
		got := decoded[gradescopeResults](t, rendered(t, classOf(s), "gradescope"))
		var score, most float64
		for _, test := range got.Tests {
			if test.Score != nil {
				score, most = score+*test.Score, most+*test.Max
			}
			if test.OutputFormat != "text" {
				t.Errorf("%s would be rendered as HTML", test.Name)
			}
		}
		if *got.Score != *s.Score || score != *s.Score || most != 100 || got.OutputFormat != "text" {
			t.Errorf("score %v, tests add up to %v/%v; want %v/100", *got.Score, score, most, *s.Score)
		}
		mustHold(t, fmt.Sprint(got.Tests), "12 $$", "Penalty: names", "empty name line")
	}
}

func TestGradescopeTellsNothingOfHiddenCasesUntilPublished(t *testing.T) {
	shown := func(s Submission) string {
		s.Items[0].Hidden, s.Items[1].Hidden = 1, 1
		got := decoded[gradescopeResults](t, rendered(t, classOf(s), "gradescope"))
		got.Score = nil // Gradescope withholds it while a test is
		got.Tests = slices.DeleteFunc(got.Tests, func(test gradescopeTest) bool { return test.Visibility == "after_published" })
		data, _ := json.Marshal(got)
		return string(data)
	}
	hidden := Failure{Hidden: true, Hint: "think of zero"}
	passing, failing := shown(flawed("ada")), shown(losing(losing(flawed("ada"), 1, hidden), 0, digitBug, hidden))
	if passing != failing {
		t.Errorf("hidden cases passed:\n%s\nfailed:\n%s", passing, failing)
	}
	mustHold(t, failing, "12 $$", "lexer/ITEM1")
}

func TestAutolabScoresAddUpToTheFinalScore(t *testing.T) {
	late, thirds := flawed("ada"), perfect("ada")
	late.Status, late.Score = Late, new(0.0)
	thirds.Parts, thirds.Score = []Part{{Name: "a:b", Score: 0.1}, {Name: "lexer", Score: 0.2}}, new(0.3)
	for _, c := range []struct {
		s    Submission
		want map[string]float64
	}{
		{flawed("ada"), map[string]float64{"lexer": 25, "parser": 24, "interpreter": 32, "nck": 8, "penalties": -10}},
		{late, map[string]float64{"lexer": 25, "parser": 24, "interpreter": 32, "nck": 8, "penalties": -89}},
		{thirds, map[string]float64{"a-b": 0.1, "lexer": 0.2, "parser": 0, "interpreter": 0, "nck": 0, "penalties": 0}},
	} {
		lines := slices.Collect(strings.Lines(rendered(t, classOf(c.s), "autolab")))
		got := decoded[map[string]map[string]float64](t, lines[len(lines)-1])
		if !maps.Equal(got["scores"], c.want) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}

func TestAnItemThatAwaitsAPersonIsNeitherPassedNorFailed(t *testing.T) {
	s := perfect("ada")
	s.Parts = append(s.Parts, Part{Name: "style", Max: 5})
	s.Items = append(s.Items, Item{ID: "style/names", Part: "style", Max: 5, Pending: true})
	r := classOf(s)
	r.Assignment.Parts = append(r.Assignment.Parts, "style")
	tests := decoded[gradescopeResults](t, rendered(t, r, "gradescope")).Tests
	if last := tests[len(tests)-1]; last.Name != "style/names" || last.Score != nil || last.Max != nil || last.Status != "" {
		t.Errorf("Gradescope gets %+v", last)
	}
	if text := rendered(t, r, "autolab"); strings.Contains(text, `"style"`) || !strings.Contains(text, `"penalties":0`) {
		t.Errorf("Autolab gets %s", text)
	}
	mustHold(t, rendered(t, r, "junit"), `failures="0" errors="0" skipped="1"`, "by hand, out of 5")
}

func TestAGraderFailureIsNoScoreOnAnyPlatform(t *testing.T) {
	s := ungraded("bob")
	s.Items, s.Notes = perfect("").Items, []string{"x\n" + `{"scores":{"lexer":26}}`}
	got := decoded[map[string]any](t, rendered(t, classOf(s), "gradescope"))
	if _, has := got["score"]; has || got["tests"] != nil {
		t.Errorf("Gradescope would record a score: %v", got)
	}
	mustHold(t, fmt.Sprint(got["output"]), "no Scala compiler")
	if text := rendered(t, classOf(s), "autolab"); !strings.HasSuffix(text, "tell the course staff.\n") {
		t.Errorf("Autolab might record a score:\n%s", text)
	}
}

func TestPlatformsTakeOneSubmission(t *testing.T) {
	for _, format := range []string{"gradescope", "autolab"} {
		mustHold(t, fmt.Sprint(Write(io.Discard, largeClass(2), format, false)), format, "one submission", "there are 2")
		mustHold(t, fmt.Sprint(Write(io.Discard, classOf(), format, false)), "there are 0")
	}
}

func TestGradesCSV(t *testing.T) {
	s := flawed("=1+1")
	s.Items[1].Score, s.Score = 3.0000000000000004, new(81.0)
	var b strings.Builder
	if err := writeGrades(&b, classOf(s, ungraded("zoë"))); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(b.String())).ReadAll()
	if err != nil || len(rows) != 3 || len(rows[0]) != 52 {
		t.Fatalf("%v in\n%s", err, b.String())
	}
	mustHold(t, b.String(), "\ufeffname,status,score,computed,", ",email,lexer/ITEM0,",
		"\n'=1+1,graded,81,79,,100,10,,,,0,3,1,", "\nzoë,error,,,,100"+strings.Repeat(",", 46)+"\n")
}
