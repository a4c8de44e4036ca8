package run

import (
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// maxMemo bounds, in bytes, the replies kept for one stage, so that neither memory
// nor the cache entry of a stage that meets ever new requests grows for ever.
const maxMemo = 16 << 20

// A memo asks a runner each request once, also across runs, for as long as the
// code of the stage stays the same. It is safe for concurrent use.
type memo struct {
	build          *adapter.Build
	cache          *cache.Cache
	tools, content string

	turn   sync.Mutex // held during a request, unless the build is concurrent
	mu     sync.Mutex
	stages map[adapter.Op]*replies
	ahead  *lookahead // nil unless the submission is being watched
}

type replies struct {
	key     string
	known   map[string]adapter.Reply
	size    int
	changed bool
}

func newMemo(b *adapter.Build, c *cache.Cache, tools, content string) *memo {
	return &memo{build: b, cache: c, tools: tools, content: content, stages: map[adapter.Op]*replies{}}
}

func (m *memo) Do(ctx context.Context, req adapter.Request) (adapter.Reply, error) {
	req.Op = req.Op.Served()
	key, err := requestKey(req)
	if err != nil {
		return adapter.Reply{}, err
	}
	m.ahead.meet(question{req, key})
	if _, broken := m.build.Broken[req.Op]; broken {
		return adapter.Reply{Fault: &adapter.Fault{Kind: adapter.NotBuilt}}, nil
	}
	if reply, ok := m.recall(req.Op, key); ok {
		return reply, nil
	}
	if !m.build.Concurrent {
		m.turn.Lock()
		defer m.turn.Unlock()
		if reply, ok := m.recall(req.Op, key); ok { // it came during the wait
			return reply, nil
		}
	}
	reply, err := m.build.Runner.Do(ctx, req)
	if err == nil {
		m.remember(req.Op, key, reply)
	}
	return reply, err
}

// requestKey takes texts, lexemes and trees as they are. JSON would make all
// invalid UTF-8 alike, and would take longer than many a case does.
func requestKey(req adapter.Request) (string, error) {
	var lexemes, tree []byte
	for _, lexeme := range req.Lexemes {
		lexemes = appendLexeme(lexemes, lexeme)
	}
	for depth, node := range req.Tree.All() {
		tree = appendLexeme(binary.AppendUvarint(tree, uint64(depth)), node.Lexeme)
	}
	texts := []string{req.Source, req.Input, fmt.Sprintf("%q", req.Files), string(lexemes), string(tree)}
	req.Source, req.Input, req.Files, req.Lexemes, req.Tree = "", "", nil, nil, nil
	encoded, err := json.Marshal(req)
	return cache.Key(append(texts, string(encoded))...), err
}

func appendLexeme(b []byte, l stage.Lexeme) []byte {
	for _, n := range [...]int{len(l.Label), len(l.Token), l.Pos.Line, l.Pos.Column} {
		b = binary.AppendVarint(b, int64(n))
	}
	return append(append(b, l.Label...), l.Token...)
}

func (m *memo) recall(op adapter.Op, key string) (adapter.Reply, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	reply, ok := m.stage(op).known[key]
	return reply, ok
}

func (m *memo) remember(op adapter.Op, key string, reply adapter.Reply) {
	m.mu.Lock()
	defer m.mu.Unlock()
	r := m.stage(op)
	if size := sizeOf(reply); r.size+size <= maxMemo {
		r.known[key], r.changed = reply, true
		r.size += size
	}
}

// sizeOf estimates the bytes that a reply holds.
func sizeOf(reply adapter.Reply) int {
	const entry, lexeme = 1024, 64
	size := entry + len(reply.Output) + len(reply.Stderr) + lexeme*len(reply.Lexemes)
	for range reply.Tree.All() {
		size += 2 * lexeme
	}
	for _, text := range reply.Files {
		size += len(text)
	}
	return size
}

func (m *memo) stage(op adapter.Op) *replies {
	if m.stages[op] == nil {
		r := &replies{key: cache.Key("replies", m.tools, string(op), cmp.Or(m.build.Keys[op], m.content))}
		if !m.cache.Get(r.key, &r.known) || r.known == nil {
			r.known = map[string]adapter.Reply{}
		}
		for _, reply := range r.known {
			r.size += sizeOf(reply)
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
		m.mu.Lock()
		defer m.mu.Unlock()
		clear(m.stages)
	}
	return err
}

func (m *memo) Close() error {
	m.ahead.close()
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
