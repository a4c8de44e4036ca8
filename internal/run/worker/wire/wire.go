// Package wire holds the messages of docs/protocol.md.
//
// It is also compiled into Go workers by the instructor's toolchain, so it
// imports only stage and what the standard library had in Go 1.23.
package wire

import (
	"fmt"

	"github.com/mousegrade/mousegrade/harness/stage"
)

const (
	// Version is the protocol's version.
	Version = 1
	// MaxDepth is the greatest depth of a node in a reply.
	MaxDepth = 10000
)

// A Greeting is a worker's first message.
type Greeting struct {
	Protocol int `json:"protocol"`
}

// A Request always has every input field, so that a worker need not tell an
// empty one from an absent one.
type Request struct {
	ID       string   `json:"id"`
	Op       string   `json:"op"`
	Limits   Limits   `json:"limits"`
	Source   string   `json:"source"`
	Lexemes  []Lexeme `json:"lexemes"`
	LexError string   `json:"lex_error,omitempty"`
	Tree     []Node   `json:"tree"`
	Input    string   `json:"input"`
}

// Limits bound one request.
type Limits struct {
	Steps      int64 `json:"steps"`
	Allocation int64 `json:"allocation"`
	Output     int64 `json:"output"`
	Lexemes    int   `json:"lexemes"`
	Nodes      int   `json:"nodes"`
}

// A Reply answers the Request with the same ID.
type Reply struct {
	ID      string   `json:"id"`
	Lexemes []Lexeme `json:"lexemes,omitempty"`
	Tree    []Node   `json:"tree,omitempty"`
	Output  string   `json:"output,omitempty"`
	Fault   *Fault   `json:"fault,omitempty"`
	Restart bool     `json:"restart,omitempty"`
}

// A Fault is why a stage gave no result.
type Fault struct {
	Kind    string `json:"kind"`
	Message string `json:"message"`
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
}

// A Lexeme is a stage.Lexeme.
type Lexeme struct {
	Label  string `json:"label"`
	Token  string `json:"token,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
}

// A Node is one entry of a flat tree.
type Node struct {
	Lexeme
	Depth int `json:"depth"`
}

// FromLexeme gives the form of l that is sent.
func FromLexeme(l stage.Lexeme) Lexeme {
	return Lexeme{Label: l.Label, Token: string(l.Token), Line: l.Pos.Line, Column: l.Pos.Column}
}

// Stage undoes FromLexeme. Positions are optional, so a senseless one is dropped.
func (l Lexeme) Stage() stage.Lexeme {
	lexeme := stage.Lexeme{Label: l.Label, Token: stage.Token(l.Token)}
	if l.Line >= 0 && l.Column >= 0 {
		lexeme.Pos = stage.Position{Line: l.Line, Column: l.Column}
	}
	return lexeme
}

// Flatten lists a tree, parents first. It fails on more than most nodes and
// beyond MaxDepth, and so on a tree that contains itself.
func Flatten(tree *stage.Node, most int) ([]Node, error) {
	nodes := []Node{}
	for depth, node := range tree.All() {
		if err := CheckSize(len(nodes)+1, most, depth); err != nil {
			return nil, err
		}
		nodes = append(nodes, Node{FromLexeme(node.Lexeme), depth})
	}
	return nodes, nil
}

// CheckSize tells whether a tree of count nodes, one of them at depth, is too large.
func CheckSize(count, most, depth int) error {
	if count > most {
		return fmt.Errorf("the tree has more than %d nodes", most)
	}
	if depth > MaxDepth {
		return fmt.Errorf("the tree is more than %d levels deep", MaxDepth)
	}
	return nil
}

// Tree undoes Flatten. No nodes make a nil tree.
func Tree(nodes []Node) (*stage.Node, error) {
	var path []*stage.Node // from the root to the latest node
	for i, n := range nodes {
		if n.Depth < min(i, 1) || n.Depth > len(path) {
			return nil, fmt.Errorf("node %d of the tree cannot have depth %d", i+1, n.Depth)
		}
		node := &stage.Node{Lexeme: n.Stage()}
		if n.Depth > 0 {
			path[n.Depth-1].Add(node)
		}
		path = append(path[:n.Depth], node)
	}
	if len(path) == 0 {
		return nil, nil
	}
	return path[0], nil
}
