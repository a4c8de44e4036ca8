package worker

import (
	"bufio"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

func smallRequest(op adapter.Op) wire.Request {
	return wire.Request{ID: "id", Op: string(op), Limits: wire.Limits{Output: 4, Lexemes: 2, Nodes: 3}}
}

var replyCases = []struct {
	op         adapter.Op
	line, want string
}{
	{adapter.Lex, `{"id":"id","lexemes":[{"label":"a","token":"T","line":1,"column":2}],"other":1}`, "[Lexeme(a, T)]"},
	{adapter.Lex, `{"id":"id","lexemes":[{"label":"a"}],"fault":{"kind":"error"}}`, "[Lexeme(a)] error"},
	{adapter.Lex, `{"id":"id","lexemes":[{},{},{}]}`, "[Lexeme() Lexeme()] output"},
	{adapter.Lex, `{"id":"id","output":"x","tree":[{}]}`, ""},
	{adapter.Lex, `{"id":"id","lexemes":[{"label":12}]}`, "protocol"},
	{adapter.Lex, `{"id":"other"}`, "protocol"},
	{adapter.Lex, `{"id":"id"} {}`, "protocol"},
	{adapter.Lex, `null`, "protocol"},
	{adapter.Lex, ``, "protocol"},
	{adapter.Lex, `{"id":"id","x":` + strings.Repeat("[", 100000), "protocol"},
	{adapter.Lex, `{"id":"id","fault":{"kind":"build"}}`, "protocol"},
	{adapter.Parse, `{"id":"id","tree":[{"label":"r"},{"label":"a","depth":1},{"label":"b","depth":1}]}`, "Lexeme(r)\n\tLexeme(a)\n\tLexeme(b)"},
	{adapter.Parse, `{"id":"id","tree":[{}],"fault":{"kind":"error"}}`, "error"},
	{adapter.Parse, `{"id":"id"}`, "crash"},
	{adapter.Parse, `{"id":"id","tree":[{"depth":1}]}`, "protocol"},
	{adapter.Parse, `{"id":"id","tree":[{},{}]}`, "protocol"},
	{adapter.Parse, `{"id":"id","tree":[{},{"depth":2}]}`, "protocol"},
	{adapter.Parse, `{"id":"id","tree":[{"depth":-1}]}`, "protocol"},
	{adapter.Parse, `{"id":"id","tree":[{},{"depth":1},{"depth":1},{"depth":1}]}`, "output"},
	{adapter.Run, "{\"id\":\"id\",\"output\":\"abcd\"}\r", "abcd"},
	{adapter.Run, `{"id":"id","output":"abcde"}`, "abcd output"},
	{adapter.Run, `{"id":"id","fault":{"kind":"hang","line":-1,"message":"` + strings.Repeat("é", 5000) + `"}}`, "hang"},
}

func read(t *testing.T, req wire.Request, text string) adapter.Reply {
	reply, after, err := readReply(bufio.NewReader(strings.NewReader(text+"\n")), req)
	if err != nil {
		t.Fatal(err)
	}
	nodes, err := wire.Flatten(reply.Tree, req.Limits.Nodes)
	if err != nil || len(reply.Lexemes) > req.Limits.Lexemes || utf8.RuneCountInString(reply.Output) > int(req.Limits.Output) {
		t.Errorf("beyond the limits: %+v", reply)
	}
	f := reply.Fault
	if f == nil {
		if after == broken || (req.Op == "parse") != (len(nodes) > 0) {
			t.Errorf("no fault, yet state %d and %d nodes", after, len(nodes))
		}
		return reply
	}
	known := slices.Contains(workerKinds, f.Kind) || f.Kind == adapter.Garbled && after == broken
	if !known || len(f.Message) > maxMessage+3 || !utf8.ValidString(f.Message) || f.Line < 0 {
		t.Errorf("unsound fault %+v", f)
	}
	return reply
}

func TestReadReply(t *testing.T) {
	for _, tc := range replyCases {
		reply := read(t, smallRequest(tc.op), tc.line)
		got := reply.Tree.String() + reply.Output
		if reply.Lexemes != nil {
			got += fmt.Sprint(reply.Lexemes)
		}
		if reply.Fault != nil {
			got += " " + string(reply.Fault.Kind)
		}
		if got = strings.TrimSpace(got); got != tc.want {
			t.Errorf("%.100s: got %q, want %q", tc.line, got, tc.want)
		}
	}
}

func TestDepthLimit(t *testing.T) {
	req := smallRequest(adapter.Parse)
	req.Limits.Nodes = 2 * wire.MaxDepth
	for _, deepest := range []int{wire.MaxDepth, wire.MaxDepth + 1} {
		var nodes []string
		for depth := range deepest + 1 {
			nodes = append(nodes, fmt.Sprintf(`{"depth":%d}`, depth))
		}
		reply := read(t, req, `{"id":"id","tree":[`+strings.Join(nodes, ",")+`]}`)
		if (reply.Fault != nil) != (deepest > wire.MaxDepth) {
			t.Errorf("depth %d: fault %v", deepest, reply.Fault)
		}
	}
}

func FuzzReadReply(f *testing.F) {
	for _, tc := range replyCases {
		if len(tc.line) < 1000 {
			f.Add(tc.line)
		}
	}
	f.Fuzz(func(t *testing.T, line string) {
		for _, op := range []adapter.Op{adapter.Lex, adapter.Parse, adapter.Run} {
			read(t, smallRequest(op), line)
		}
	})
}
