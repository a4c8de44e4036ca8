package suite

import (
	"strings"

	"github.com/mousegrade/mousegrade/harness/adapter"
	"github.com/mousegrade/mousegrade/harness/stage"
)

// maxShown bounds the text kept of a wrong result, in bytes.
const maxShown = 16 << 10

func judgeParse(t *trial) (*Proof, error) {
	got, err := t.parseSource(t.Student, t.program)
	if err != nil {
		return nil, err
	}
	if t.rejects {
		return t.judgeRejection(adapter.Parse, printTree(got.Tree, maxShown), got.Fault), nil
	}
	actual, err := t.judgedPart(got.Tree)
	if err != nil || got.Fault == nil && normalisers["lines"](actual) == normalisers["lines"](t.want) {
		return nil, err
	}
	proof := t.fail(adapter.Parse, t.want, actual, got.Fault)
	proof.Trees = got.Fault == nil
	if actual == "" && got.Fault == nil {
		proof.Actual = strings.TrimSuffix(printTree(got.Tree, maxShown), "\n")
		proof.Message = "the tree has no node with the label " + t.node
	}
	return proof, nil
}

// judgedPart prints the tree, or with -node, each node of that label with its
// direct children.
func (t *trial) judgedPart(tree *stage.Node) (string, error) {
	limit := len(t.want) + maxShown
	if t.node == "" || tree == nil {
		return printTree(tree, limit), nil
	}
	reference, err := t.referenceTree()
	if err != nil {
		return "", err
	}
	if reference.Lexeme.Label == t.node { // the root is judged whatever it is called
		return printTree(withChildren(tree), limit), nil
	}
	var b strings.Builder
	for _, node := range tree.All() {
		if node.Lexeme.Token != "" || node.Lexeme.Label != t.node {
			continue
		}
		if b.WriteString(printTree(withChildren(node), limit)); t.first || b.Len() > limit {
			break
		}
	}
	return b.String(), nil
}

// withChildren cuts off what lies below the inner children of node, which other
// parse methods built. What hangs from a leaf is this method's doing, and stays.
func withChildren(node *stage.Node) *stage.Node {
	cut := &stage.Node{Lexeme: node.Lexeme}
	for _, child := range node.Children {
		if child != nil && child.Lexeme.Token == "" {
			child = &stage.Node{Lexeme: child.Lexeme}
		}
		cut.Add(child)
	}
	return cut
}

// printTree stops soon after limit bytes.
func printTree(tree *stage.Node, limit int) string {
	var b strings.Builder
	for depth, node := range tree.All() {
		if b.Len() > limit {
			return b.String() + "…\n"
		}
		b.WriteString(strings.Repeat("\t", depth) + node.Lexeme.String() + "\n")
	}
	return b.String()
}
