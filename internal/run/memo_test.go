package run

import (
	"testing"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

func TestRequestsThatDifferHaveDifferentKeys(t *testing.T) {
	node := func(label string, children ...*stage.Node) *stage.Node {
		return &stage.Node{Lexeme: stage.Lexeme{Label: label}, Children: children}
	}
	seen := map[string]string{}
	for name, req := range map[string]adapter.Request{
		"nothing":         {},
		"source":          {Source: "\xfe"},
		"other bytes":     {Source: "\xff"},
		"input":           {Input: "\xff"},
		"limits":          {Limits: adapter.Limits{Steps: 1}},
		"empty lexeme":    {Lexemes: []stage.Lexeme{{}}},
		"label":           {Lexemes: []stage.Lexeme{{Label: "ab"}}},
		"label and token": {Lexemes: []stage.Lexeme{{Label: "a", Token: "b"}}},
		"two lexemes":     {Lexemes: []stage.Lexeme{{Label: "a"}, {Label: "b"}}},
		"line":            {Lexemes: []stage.Lexeme{{Pos: stage.Position{Line: 1}}}},
		"column":          {Lexemes: []stage.Lexeme{{Pos: stage.Position{Column: 1}}}},
		"leaf":            {Tree: node("")},
		"wide":            {Tree: node("a", node("b"), node("\xff"))},
		"deep":            {Tree: node("a", node("b", node("\xff")))},
		"other label":     {Tree: node("a", node("b", node("\xfe")))},
	} {
		key, err := requestKey(req)
		if other, ok := seen[key]; ok || err != nil {
			t.Errorf("%s has the key of %s (%v)", name, other, err)
		}
		seen[key] = name
	}
}
