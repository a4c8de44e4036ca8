package worker

import (
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

func TestABatchGivesOnlyWhatAskingInTurnWould(t *testing.T) {
	for _, tc := range []struct{ inputs, answered, next string }{
		{"", "", "1"},
		{"ok ok ok", "1 2 3", "4"},
		{"ok restart ok", "1 2", "1"},
		{"ok exit ok", "1", "1"},
		{"poison ok", "1", "1"},
		{"ok forge ok", "1", "1"},
		{"twice ok", "1", "1"},
		{"ok spin ok", "1", "1"},
		{"ok sleep ok", "1", "1"},
	} {
		t.Run(tc.inputs, func(t *testing.T) {
			p, _ := newFake(t, true, good)
			var reqs []adapter.Request
			for input := range strings.FieldsSeq(tc.inputs) {
				reqs = append(reqs, request(input))
			}
			var got []string
			p.(adapter.BatchRunner).DoAll(t.Context(), reqs, func(i int, reply adapter.Reply) {
				if i != len(got) || reply.Fault != nil {
					t.Errorf("reply %d came as number %d, with the fault %v", i, len(got), reply.Fault)
				}
				got = append(got, reply.Output)
			})
			if next := outcome(t, p, "ok"); strings.Join(got, " ") != tc.answered || next != tc.next {
				t.Errorf("got %q and then %s, want %q and then %s", got, next, tc.answered, tc.next)
			}
		})
	}
}

func TestAStudentsOwnWorkerGetsOneRequestAtATime(t *testing.T) {
	p, _ := newFake(t, false, good)
	if _, ok := p.(adapter.BatchRunner); ok {
		t.Error("it takes batches")
	}
}
