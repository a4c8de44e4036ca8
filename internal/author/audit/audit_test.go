package audit_test

import (
	"testing"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/author/audit"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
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
	return audit.Audit{Assignment: a, Reference: a.RunConfig().BuiltIn, Programs: programs, Variants: a.Reference.Variants(), MaxPairs: 200}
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
