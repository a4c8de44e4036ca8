package run

import (
	"context"
	"errors"
	"testing"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/reference/mouse"
)

// An echo adapter answers with the text of the submission's first file, and counts its answers.
type echo struct{ answers int }

func (*echo) Toolchain(context.Context, adapter.Source) (string, error) { return "echo", nil }
func (*echo) Close() error                                              { return nil }

func (e *echo) Build(_ context.Context, src adapter.Source) (*adapter.Build, error) {
	return &adapter.Build{
		Runner: echoRunner{e, src.Files[0].Text},
		Broken: map[adapter.Op]string{adapter.Parse: "no parser"},
		Keys:   map[adapter.Op]string{adapter.Lex: "the same lexer in every submission"},
	}, nil
}

type echoRunner struct {
	*echo
	text string
}

func (r echoRunner) Do(_ context.Context, req adapter.Request) (adapter.Reply, error) {
	r.answers++
	if req.Input == "fail" {
		return adapter.Reply{}, errors.New("the machine failed")
	}
	return adapter.Reply{Output: r.text}, nil
}

func newBuilder(t *testing.T) (*Builder, *echo) {
	t.Setenv("MOUSEGRADE_CACHE", t.TempDir())
	b, err := New(Config{
		Pipeline: adapter.ThreeStages,
		Forms:    map[string]adapter.Form{"echo": {Adapter: "echo"}},
		BuiltIn:  lang.Runner{Language: lang.Language{Lexer: mouse.Lexer{}}},
	}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	e := &echo{}
	b.adapters["echo"] = e
	return b, e
}

func submission(text string) *intake.Submission {
	return &intake.Submission{Name: text, Form: "echo", Files: []intake.File{{Name: "main", Text: text}}}
}

func ask(t *testing.T, b *Builder, work *intake.Submission, substitutes Substitutes, req adapter.Request) (adapter.Reply, error) {
	t.Helper()
	built, err := b.Open(t.Context(), work, substitutes)
	if err != nil {
		t.Fatal(err)
	}
	defer built.Runner.Close()
	return built.Runner.Do(t.Context(), req)
}

func TestRepliesAreReusedWhileAStagesCodeStaysTheSame(t *testing.T) {
	b, e := newBuilder(t)
	for i, c := range []struct {
		text    string
		req     adapter.Request
		answers int
	}{
		{"a", adapter.Request{Op: adapter.Run}, 1},
		{"a", adapter.Request{Op: adapter.Run}, 1},
		{"a", adapter.Request{Op: adapter.Run, Input: "1"}, 2},
		{"b", adapter.Request{Op: adapter.Run}, 3},
		{"a", adapter.Request{Op: adapter.Lex}, 4},
		{"b", adapter.Request{Op: adapter.Lex}, 4},
		{"a", adapter.Request{Op: adapter.Run, Input: "fail"}, 5},
		{"a", adapter.Request{Op: adapter.Run, Input: "fail"}, 6}, // a failure of the grader is never stored
	} {
		if _, err := ask(t, b, submission(c.text), nil, c.req); e.answers != c.answers || (err != nil) != (c.req.Input == "fail") {
			t.Fatalf("request %d: %d answers, want %d (%v)", i, e.answers, c.answers, err)
		}
	}
}

func TestEachStageComesFromItsSubstitute(t *testing.T) {
	b, _ := newBuilder(t)
	own, substitutes := submission("own"), Substitutes{adapter.Lex: nil, adapter.Run: submission("other")}
	if reply, _ := ask(t, b, own, substitutes, adapter.Request{Op: adapter.Lex, Source: "7"}); len(reply.Lexemes) != 2 {
		t.Errorf("the reference's lexer gave %+v", reply)
	}
	if reply, _ := ask(t, b, own, substitutes, adapter.Request{Op: adapter.Run}); reply.Output != "other" {
		t.Errorf("the other interpreter gave %+v", reply)
	}
	if reply, _ := ask(t, b, own, substitutes, adapter.Request{Op: adapter.Parse}); reply.Fault == nil || reply.Fault.Kind != adapter.NotBuilt {
		t.Errorf("the broken parser gave %+v", reply)
	}
	with, _ := b.Key(t.Context(), own, substitutes)
	if without, _ := b.Key(t.Context(), own, nil); with == without {
		t.Error("the key does not cover the substitutes")
	}
}
