package rubric

import (
	"math/big"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

const sound = `format: 1
name: tiny
reference: {language: mouse}
total: 1.3
parts:
  - name: all
    points: 1.3
    items:
      - {id: whole, points: 0.1, cases: [a]}
      - id: split
        points: 1.2
        scoring: proportional
        shares:
          - {points: 1, cases: [b]}
          - {points: 1/5, cases: [c]}
submission:
  forms:
    - {name: go, adapter: go, files: [x.go]}
limits: {output: 2 KiB, cpu: 1s}
`

func load(text string) (*Rubric, error) {
	first := &suite.Case{ID: "a/1"}
	r, err := Parse("r.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	return r, r.Bind([]*suite.Case{
		first, {ID: "a/2", Place: "a.txtar:2"},
		{ID: "b/1"}, {ID: "b/2"}, {ID: "b/3", Needs: []*suite.Case{first}}, {ID: "c/1", Rejects: true},
	})
}

func TestBadRubricsAreRefusedWithFileAndLine(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"format: 1", "format: 2", `r.yaml:1: this mousegrade reads rubrics with the line "format: 1"`},
		{"scoring:", "scorring:", `r.yaml:12: unknown key "scorring"; the keys here are cases, id, points, scoring, shares`},
		{"proportional", "partial", "r.yaml:12: scoring is all or proportional"},
		{"limits:", "slips: [banner]\nlimits:", "r.yaml:19: say what slips cost"},
		{"limits:", "penalties: {slips: 1}\nslips: [typo]\nlimits:", "r.yaml:20: slips is banner or"},
		{"limits:", "toolchain: {env: {A B: c}}\nlimits:", `r.yaml:19: "A B" cannot name`},
		{"limits:", "stages: [{name: a, run: [x]}]\nlimits:", "r.yaml:19: stages of your own need a solution"},
		{"reference: {language: mouse}", "stages: [{name: a}]", "r.yaml:3: the stage a needs a command"},
		{"reference: {language: mouse}", "stages: [{name: a, run: [x]}, {name: A, run: [x]}]", "r.yaml:3: each stage needs a name of its own"},
		{"reference: {language: mouse}", "stages: [{name: a, run: [x], from: a}]", `r.yaml:3: "a" is neither source nor an earlier stage`},
		{"reference: {language: mouse}", "stages: [{name: a, run: [x], output: ../x}]", `r.yaml:3: "../x" is not the path`},
		{"reference: {language: mouse}", "stages: [{name: a, run: [x]}]", "r.yaml:18: the rubric's stages are commands"},
		{"total: 1.3", "total: 2", "r.yaml:4: the parts add up to 1.3 points, not 2"},
		{"points: 0.1", "points: 0.2", "r.yaml:7: the items of all add up to 1.4 points, not 1.3"},
		{"1/5", "1/4", "r.yaml:11: the shares of split add up to 1.25 points, not 1.2"},
		{"points: 0.1", "points: -1", `r.yaml:9: "-1" is not a number of points`},
		{"points: 0.1, ", "", "r.yaml:9: the item whole has no points"},
		{", cases: [a]", "", "r.yaml:9: the item whole has no case"},
		{"[a]", "[a, z]", `r.yaml:9: the item whole: the suites have no case in "z"`},
		{"[a]", "[a/1]", "a.txtar:2: the rubric lists the case a/2 neither in an item nor as advisory"},
		{"[a]", "a", "r.yaml:9: a list is expected here"},
		{"[b]", "[b, a/1]", "r.yaml:14: the case a/1 already belongs to the item whole"},
		{"id: split", "id: whole", "r.yaml:10: there already is the item whole"},
		{"name: tiny", "name: tiny\nNAME: twice", `r.yaml:3: mapping key "name" already defined`},
		{"2 KiB", "much", `r.yaml:19: "much" is not a limit`},
		{"1s", "1", `r.yaml:19: "1" is not a time`},
		{"adapter: go", "adapter: rust", "r.yaml:18: adapter is scala or go or command"},
		{"x.go", "../x.go", `r.yaml:18: "../x.go" is not a path inside a submission`},
		{"{language: mouse}", "{}", "r.yaml:3: the reference needs either a language or a solution"},
		{"limits:", "---\nlimits:", "r.yaml:19: a second document starts here"},
		{"    items:", "\titems:", "r.yaml:8: this line is indented with a tab"},
		{"name: tiny", "name: \xcc\xfb\xf8\xfc", "r.yaml:2: this is neither Unicode nor Western European text"},
	} {
		if _, err := load(strings.Replace(sound, c.old, c.new, 1)); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("with %q:\ngot  %v\nwant %s", c.new, err, c.want)
		}
	}
}

func TestErrorCasesAloneEarnOnlyIfTheirStageAcceptsSomething(t *testing.T) {
	bind := func(validOp adapter.Op) (*Rubric, error) {
		r, err := Parse("r.yaml", []byte(sound))
		if err != nil {
			t.Fatal(err)
		}
		return r, r.Bind([]*suite.Case{
			{ID: "a/1", Op: adapter.Parse, Rejects: true}, {ID: "b/1", Op: validOp}, {ID: "c/1", Op: validOp},
		})
	}
	if _, err := bind(adapter.Lex); err == nil || !strings.HasPrefix(err.Error(), "r.yaml:9: the item whole has only error cases") {
		t.Errorf("with no valid program for the parser: %v", err)
	}
	r, err := bind(adapter.Parse)
	if err != nil {
		t.Fatal(err)
	}
	failed := suite.Result{Failure: &report.Failure{}}
	for want, valid := range map[string]suite.Result{"0": failed, "1/10": {}, "2/20": {Failure: failed.Failure, Accepted: true}} {
		points, _ := new(big.Rat).SetString(want)
		if got := r.Items[0].Score(Results{"a/1": {}, "b/1": failed, "c/1": valid}).Points; got.Cmp(points) != 0 {
			t.Errorf("beside %+v: got %v, want %s", valid, got, want)
		}
	}
}

func TestEncodingAndLetterCaseDoNotMatter(t *testing.T) {
	r, err := load("\ufeff" + strings.NewReplacer("\n", "\r\n", "output: ", "Output:\u00a0", "format: 1", `format: "1"`, "adapter: go", "ADAPTER: Go").Replace(sound))
	if err != nil || r.Limits.Output != 2048 || r.Forms["go"].Adapter != "go" {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestJavaCommandsHaveTheirOwnLimitOnSteps(t *testing.T) {
	for key, want := range map[string]int64{"steps": 0, "java-steps": 2048} {
		if r, err := load(strings.Replace(sound, "output: ", key+": ", 1)); err != nil || r.Limits.JavaSteps != want {
			t.Errorf("%s: got %+v, %v", key, r, err)
		}
	}
}

func TestScores(t *testing.T) {
	r, err := load(sound)
	if err != nil {
		t.Fatal(err)
	}
	for failing, want := range map[string]string{
		"":                "1/10 6/5",
		"a/2":             "0 6/5",      // all or nothing
		"b/3":             "1/10 13/15", // exactly two thirds of a share
		"a/1 b/3":         "0 6/5",      // b/3 is excused
		"a/1 b/2 b/3":     "0 7/10",     // and leaves the count
		"c/1":             "1/10 1",
		"b/1 b/2 b/3":     "1/10 0", // rejecting everything earns nothing
		"a/1 b/1 b/2 b/3": "0 0",
	} {
		var list []suite.Result
		for _, id := range strings.Fields("a/1 a/2 b/1 b/2 b/3 c/1") {
			list = append(list, suite.Result{Case: id})
			if strings.Contains(failing, id) {
				list[len(list)-1].Failure = &report.Failure{}
			}
		}
		results := Index(list)
		if got := r.Items[0].Score(results).Points.RatString() + " " + r.Items[1].Score(results).Points.RatString(); got != want {
			t.Errorf("failing %q: got %s, want %s", failing, got, want)
		}
	}
}
