package run

import (
	"cmp"
	"context"
	"encoding/json"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// maxMemo bounds the replies kept for one stage, so that the cache entry for a
// stage that meets ever new requests does not grow for ever.
const maxMemo = 2000

// A memo asks a built program each request once, also across runs, for as long
// as the code of the stage stays the same.
type memo struct {
	build          *adapter.Build
	cache          *cache.Cache
	tools, content string
	stages         map[adapter.Op]*replies
}

type replies struct {
	key     string
	known   map[string]adapter.Reply
	changed bool
}

func newMemo(b *adapter.Build, c *cache.Cache, tools, content string) *memo {
	return &memo{build: b, cache: c, tools: tools, content: content, stages: map[adapter.Op]*replies{}}
}

func (m *memo) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	if _, broken := m.build.Broken[req.Op]; broken {
		return adapter.Reply{Fault: &adapter.Fault{Kind: adapter.NotBuilt}}, nil
	}
	encoded, err := json.Marshal(req)
	if err != nil {
		return adapter.Reply{}, err
	}
	stage, key := m.stage(req.Op), cache.Key(string(encoded))
	if reply, ok := stage.known[key]; ok {
		return reply, nil
	}
	reply, err := m.build.Runner.Do(ctx, req)
	if err == nil && len(stage.known) < maxMemo {
		stage.known[key], stage.changed = reply, true
	}
	return reply, err
}

func (m *memo) stage(op adapter.Op) *replies {
	if m.stages[op] == nil {
		r := &replies{key: cache.Key("replies", m.tools, string(op), cmp.Or(m.build.Keys[op], m.content))}
		if !m.cache.Get(r.key, &r.known) || r.known == nil {
			r.known = map[string]adapter.Reply{}
		}
		m.stages[op] = r
	}
	return m.stages[op]
}

// prove forgets this run's replies if the tools turn out not to work.
func (m *memo) prove(ctx context.Context) error {
	if m.build.Prove == nil {
		return nil
	}
	err := m.build.Prove(ctx)
	if err != nil {
		clear(m.stages)
	}
	return err
}

func (m *memo) Close() error {
	for _, r := range m.stages {
		if r.changed {
			m.cache.Put(r.key, r.known)
		}
	}
	if m.build.Runner == nil {
		return nil
	}
	return m.build.Runner.Close()
}
