package stage

import (
	"iter"
	"strings"
)

// A Node is a node of a parse tree.
type Node struct {
	Lexeme   Lexeme
	Children []*Node
}

// Add appends children to n and returns n.
func (n *Node) Add(children ...*Node) *Node {
	n.Children = append(n.Children, children...)
	return n
}

// All yields n and the nodes below it, parents first, each after its depth.
// The depth of n is 0.
func (n *Node) All() iter.Seq2[int, *Node] {
	return func(yield func(int, *Node) bool) { n.walk(0, yield) }
}

func (n *Node) walk(depth int, yield func(int, *Node) bool) bool {
	if n == nil {
		return true
	}
	if !yield(depth, n) {
		return false
	}
	for _, child := range n.Children {
		if !child.walk(depth+1, yield) {
			return false
		}
	}
	return true
}

// Lines yields the printed tree line by line, without line ends. Each line is
// one node, indented by one tab a level.
func (n *Node) Lines() iter.Seq[string] {
	return func(yield func(string) bool) {
		for depth, node := range n.All() {
			if !yield(strings.Repeat("\t", depth) + node.Lexeme.String()) {
				return
			}
		}
	}
}

// String gives the tree's Lines, each with a line end.
func (n *Node) String() string {
	var b strings.Builder
	for line := range n.Lines() {
		b.WriteString(line + "\n")
	}
	return b.String()
}
