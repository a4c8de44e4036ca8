package run

import (
	"context"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A parrot gives each source back, and notes how it was asked. Its batch fails at
// the source "fail", and never gets past the source "stuck".
type parrot struct{ log []string }

func (e *parrot) Do(_ context.Context, req adapter.Request) (adapter.Reply, error) {
	e.log = append(e.log, "alone:"+req.Source)
	return adapter.Reply{Output: req.Source}, nil
}

func (e *parrot) DoAll(ctx context.Context, reqs []adapter.Request, answered func(int, adapter.Reply)) {
	for i, req := range reqs {
		switch req.Source {
		case "stuck":
			<-ctx.Done()
			return
		case "fail":
			return
		}
		e.log = append(e.log, "ahead:"+req.Source)
		answered(i, adapter.Reply{Output: req.Source})
	}
}

func (*parrot) Close() error { return nil }

func TestARoundIsAskedWhatTheLastOneWas(t *testing.T) {
	var last []question
	for _, round := range []struct {
		asks   string
		broken bool
		want   string
	}{
		{"a b a", false, "alone:a alone:b"},
		{"b a fail c", false, "ahead:a ahead:b alone:fail alone:c"},
		{"c fail a stuck", false, "ahead:b ahead:a alone:c alone:fail alone:stuck"},
		{"a stuck", true, ""},
		{"a", false, "ahead:a"},
	} {
		var e parrot
		build := &adapter.Build{Runner: &e, Broken: map[adapter.Op]string{}}
		if round.broken {
			build.Broken[adapter.Lex] = "it does not compile"
		}
		m := newMemo(build, nil, "", "")
		if busy := m.lookAhead(t.Context(), last, func(asked []question) { last = asked }); busy[adapter.Lex] != strings.Contains(round.want, "ahead") {
			t.Errorf("%s: the busy stages are %v", round.asks, busy)
		}
		for source := range strings.FieldsSeq(round.asks) {
			reply, err := m.Do(t.Context(), adapter.Request{Op: adapter.Lex, Source: source})
			if err != nil || (reply.Output == source) == round.broken {
				t.Errorf("%s: got %+v, %v", source, reply, err)
			}
		}
		m.Close()
		if got := strings.Join(e.log, " "); got != round.want {
			t.Errorf("%s: the runner heard %q, want %q", round.asks, got, round.want)
		}
	}
}
