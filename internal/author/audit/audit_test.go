package audit_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/author/audit"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
	"github.com/mousegrade/mousegrade/internal/lang/wrap"
	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

func builtIn(t *testing.T, name string) audit.Audit {
	t.Helper()
	a, err := assignment.Load(assignment.Where{Name: name})
	if err != nil {
		t.Fatal(err)
	}
	programs, err := a.ModelPrograms()
	if err != nil {
		t.Fatal(err)
	}
	return audit.Audit{Assignment: a, Reference: a.RunConfig().BuiltIn, Programs: programs, Variants: a.Reference.Variants(), MaxPairs: 100}
}

func TestShippedSuitesPassTheAudit(t *testing.T) {
	for _, name := range builtin.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			check := builtIn(t, name)
			if count := len(check.Variants); count < 30 || name == "mouse" && count < 150 {
				t.Errorf("there are only %d variants", count)
			}
			if findings, err := check.Run(t.Context()); err != nil || !findings.OK() {
				t.Errorf("got %+v, %v", findings, err)
			}
		})
	}
}

func TestNoPairOfFaultsRaisesAShippedScore(t *testing.T) {
	testkit.Long(t)
	for _, name := range builtin.Names() {
		check := builtIn(t, name)
		check.MaxPairs = 0
		if findings, err := check.Run(t.Context()); err != nil || len(findings.Raised)+len(findings.Warnings) > 0 || findings.Pairs < 2000 {
			t.Errorf("%s: got %+v, %v", name, findings, err)
		}
	}
}

func TestNeedsThatLetASecondBugPayAreFound(t *testing.T) {
	dir := lmstest.Write(t, lmstest.Files{
		"rubric.yaml": []byte(`{format: 1, name: sums, reference: {language: mouse},
  submission: {forms: [{name: any, adapter: command, files: [mousegrade.yaml]}]},
  total: 11, parts: [{name: all, points: 11, items: [
  {id: add, points: 10, scoring: proportional, cases: [s/add, s/both]}, {id: times, points: 1, cases: [s/times]}]}]}`),
		"suites/s.txtar": []byte("run add.m\nrun times.m\nneeds s/times\nrun both.m\n" +
			"-- add.m --\n2 2 + ! $$\n-- add.want --\n4\n-- times.m --\n2 3 * ! $$\n-- times.want --\n6\n-- both.m --\n2 3 * 1 + ! $$\n-- both.want --\n7\n"),
	})
	a, err := assignment.Load(assignment.Where{Suites: filepath.Join(dir, "suites")})
	if err != nil {
		t.Fatal(err)
	}
	findings, err := audit.Audit{Assignment: a, Reference: a.RunConfig().BuiltIn, Variants: []lang.Variant{
		wrap.Variant("add", "7 is wrong", wrap.Output("7", "0")), wrap.Variant("times", "6 is wrong", wrap.Output("6", "0")),
	}}.Run(t.Context())
	if err != nil || !slices.Equal(findings.Raised, []string{"7 is wrong scores 6.00, and 10.00 once 6 is wrong"}) {
		t.Errorf("got %+v, %v", findings, err)
	}
	if len(findings.Warnings) != 1 || !strings.HasSuffix(findings.Warnings[0], "s.txtar:4: failing s/both scores 6.00, and failing s/times too scores 10.00") {
		t.Errorf("the warnings are %q", findings.Warnings)
	}
}
